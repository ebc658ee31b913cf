#include "host/criteria/list_bound.hpp"

namespace rarenet {

Scaled bound_from_list(const Shocks& model, const LikelyCuts& search) {
  if (search.unlisted().is_zero()) return std::min(to_scaled(search.total()), Scaled::of(1));
  const double weight = -search.unlisted().ln() * (1 - 1e-6);
  std::vector<double> rates(model.shocks.size());
  std::ranges::transform(model.shocks, rates.begin(), &Shock::repair_rate);
  const auto sum_of_powers = [&](double power) {
    double sum = 0;
    for (const double rate : rates) sum += std::exp(-rate * power);
    return sum;
  };
  // Such a set has at least k members, and P(k or more shocks) <= (sum q)^k / k!.
  const double members = std::ceil(weight / std::ranges::max(rates));
  double log_bound = members * std::log(sum_of_powers(1)) - std::lgamma(members + 1);
  // And for any t in (0, 1), the sum of such sets' probabilities is at most threshold^t prod (1 +
  // q^(1 - t)).
  for (int tenths = 1; tenths < 10; ++tenths)
    log_bound = std::min(log_bound, sum_of_powers(1 - tenths / 10.0) - weight * tenths / 10);
  return std::min(to_scaled(search.total()) + Scaled::from_log(log_bound), Scaled::of(1));
}

}  // namespace rarenet
