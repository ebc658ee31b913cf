#include "host/methods/permutation/clock.hpp"

#include <algorithm>
#include <numeric>

namespace rarenet {
namespace {

/// With equal rates the number of shocks present at time 1 is binomial, and the estimate for
/// critical number c is one of its tails.
std::vector<Scaled> binomial_tails(int shocks, Real q, Direction direction) {
  std::vector<Scaled> mass(shocks + 1);
  mass[0] = Scaled::from_log(static_cast<double>(shocks * std::log1p(-q)));
  const Scaled odds = to_scaled(q / (1 - q));
  for (int k = 1; k <= shocks; ++k) mass[k] = mass[k - 1] * odds * ((shocks - k + 1.0) / k);
  std::vector<Scaled> tails(shocks + 1);
  Scaled at_least;
  for (int k = shocks; k > 0; --k) {
    at_least = at_least + mass[k];
    tails[direction == Direction::kFailure ? k : shocks + 1 - k] =
        std::min(at_least, Scaled::of(1));
  }
  return tails;
}

std::vector<MeanTime> mean_times(const std::vector<double>& rates) {
  constexpr int kBias = 1100;  // Keeps the exponent of any double's reciprocal positive.
  std::vector<MeanTime> means;
  for (const double rate : rates) {
    const Scaled mean = Scaled::of(1) / Scaled::of(rate);
    means.push_back(
        {static_cast<float>(mean.mantissa), static_cast<int32_t>(mean.exponent + kBias)});
  }
  return means;
}

ClockView with_rates(Memory& memory, OrderKind kind, const std::vector<double>& rates) {
  ClockView clock{};
  clock.kind = kind;
  clock.shocks = count_of(rates);
  clock.horizon = 1;
  clock.rates = memory.put(rates);
  return clock;
}

}  // namespace

TiltedRates::TiltedRates(const std::vector<double>& true_rates, std::vector<double> sampled)
    : rates(std::move(sampled)) {
  for (size_t shock = 0; shock < rates.size(); ++shock) {
    const double ratio = true_rates[shock] / rates[shock];
    slopes.push_back(ratio - 1);
    offset += std::log(ratio);
  }
}

std::vector<double> rates_of(const Shocks& model, Direction direction) {
  std::vector<double> rates;
  rates.reserve(model.shocks.size());
  for (const Shock& shock : model.shocks) {
    rates.push_back(direction == Direction::kRepair ? shock.repair_rate() : shock.failure_rate());
  }
  return rates;
}

ClockView bind_clock(Memory& memory, const Shocks& model, Direction direction) {
  // Beyond this spread, rejection wastes more draws than a heap costs.
  constexpr double kMostRejectionSpread = 5;
  const std::vector<double> rates = rates_of(model, direction);
  const auto [slowest, fastest] = std::ranges::minmax(rates);
  if (slowest == fastest) {
    ClockView clock = with_rates(memory, OrderKind::kShuffle, std::vector<double>(rates.size(), 1));
    clock.horizon = fastest;
    clock.by_critical_number =
        memory.put(binomial_tails(clock.shocks, model.shocks[0].q, direction));
    std::vector<Scaled> decay(rates.size() + 1);
    std::vector<double> plain_decay(decay.size());
    for (int count = 0; count <= clock.shocks; ++count) {
      decay[count] = Scaled::from_log(-count * fastest);
      plain_decay[count] = decay[count].value();
    }
    clock.plain_decay = memory.put(plain_decay);
    clock.decay = memory.put(decay);
    return clock;
  }
  if (fastest > kMostRejectionSpread * slowest) {
    ClockView clock = with_rates(memory, OrderKind::kKeys, rates);
    clock.means = memory.put(mean_times(rates));
    return clock;
  }
  ClockView clock = with_rates(memory, OrderKind::kRejection, rates);
  std::vector<uint32_t> accept(rates.size());
  for (size_t shock = 0; shock < rates.size(); ++shock)
    accept[shock] = word_threshold(rates[shock] / fastest);
  clock.accept = memory.put(accept);
  return clock;
}

ClockView bind_tilted_clock(Memory& memory, const Shocks& model, const TiltedRates& tilted) {
  ClockView clock = with_rates(memory, OrderKind::kKeys, rates_of(model, Direction::kRepair));
  clock.means = memory.put(mean_times(tilted.rates));
  clock.tilt = tilted.bind(memory);
  return clock;
}

}  // namespace rarenet
