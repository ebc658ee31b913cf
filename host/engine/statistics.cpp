#include "host/engine/statistics.hpp"

#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>

#include "host/base/real.hpp"

namespace rarenet {

Scaled unmet_mass(const std::vector<Witness>& witnesses, double replications) {
  Scaled mass;
  for (const Witness& witness : witnesses) {
    if (replications * witness.chance > 30) break;
    mass = mass + witness.mass * std::exp(-replications * witness.chance);
  }
  return mass;
}

double error_floor(const Tally& tally, const Plan& plan) {
  return std::max(plan.unseen_outcome, (plan.unseen_value / tally.mean()).value()) /
         static_cast<double>(tally.count);
}

Estimate summarize(const Tally& tally, const Plan& plan) {
  if (plan.rests_on_bounds) return {plan.offset, plan.bounds->relative_half_gap()};
  if (!plan.sampler && tally.count == 0) return {plan.offset, 0.0, 0.0};
  if (tally.sum == 0) return {plan.offset};
  const Scaled sampled = plan.factor * tally.mean();
  const Scaled mean = plan.offset + sampled;
  if (tally.count < 2) return {mean};
  const auto n = static_cast<double>(tally.count);
  const double variance = std::max(0.0, n / effective_hits(tally) - 1) * n / (n - 1);
  const double part = (sampled / mean).value();
  const double error =
      std::max(std::sqrt(variance / n), error_floor(tally, plan)) +
      (unmet_mass(plan.witnesses, n) / tally.mean()).value() +
      (plan.witnesses.empty() || has_stable_variance(tally) ? 0 : tally.largest / tally.sum);
  // Nor is a sampled result ever called better than the rounding in what it is made of.
  return {mean, std::max(part * error, 1e-9), part * part * variance};
}

double replications_needed(const Tally& tally, const Plan& plan, double rel_error) {
  const Estimate estimate = summarize(tally, plan);
  if (!estimate.relative_variance) return std::numeric_limits<double>::infinity();
  const double part = (plan.factor * tally.mean() / estimate.mean).value();
  return std::max({*estimate.relative_variance / (rel_error * rel_error),
                   static_cast<double>(tally.count) * part * error_floor(tally, plan) / rel_error,
                   static_cast<double>(tally.count) * kFewestEffectiveHits / effective_hits(tally),
                   static_cast<double>(plan.fewest_replications)});
}

double effective_hits(const Tally& tally) {
  return tally.sum == 0 ? 0 : tally.sum * tally.sum / tally.squares;
}

Bounds confidence_interval(const Tally& tally, const Plan& plan, const Bounds& certain,
                           double confidence) {
  if (plan.rests_on_bounds) return *plan.bounds;
  const Estimate estimate = summarize(tally, plan);
  const auto n = static_cast<double>(tally.count);
  if (estimate.relative_error == 0.0 && tally.count == 0) return {estimate.mean, estimate.mean};
  if (estimate.relative_error) {
    const double quantile = boost::math::quantile(boost::math::complement(
        boost::math::students_t(std::min(n - 1, 1e9)), (1 - confidence) / 2));
    const double half_width = quantile * *estimate.relative_error;
    return {estimate.mean * (1 - half_width),
            std::min(estimate.mean * (1 + half_width), std::max(estimate.mean, Scaled::of(1)))};
  }
  Scaled high = certain.high;
  if (tally.count > 0 && tally.sum == 0 && !plan.weighted) {
    // Values are at most 1, so the mean is at most the chance of a hit, which n misses limit.
    high = std::clamp(plan.offset + plan.factor * -std::expm1(std::log1p(-confidence) / n),
                      certain.low, certain.high);
  }
  return {std::min(certain.low, estimate.mean), std::max(high, estimate.mean)};
}

Interval to_interval(const Bounds& bounds) {
  return {to_magnitude(bounds.low), to_magnitude(bounds.high)};
}

double normal_quantile(double probability) {
  return boost::math::quantile(boost::math::normal(), probability);
}

}  // namespace rarenet
