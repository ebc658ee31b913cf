#include "host/methods/permutation/cross_entropy.hpp"

#include <algorithm>

#include "host/base/disjoint_sets.hpp"
#include "host/engine/thread_sampler.hpp"
#include "host/methods/permutation/clock.hpp"
#include "host/methods/permutation/plan.hpp"
#include "kernels/criteria/connectivity.hpp"
#include "kernels/thread/crude.hpp"
#include "kernels/thread/repair.hpp"

namespace rarenet {
namespace {

/// The iteration: each round draws samples at the current rates, and moves each mean time toward
/// the samples' weighted mean.
class Tuner {
 public:
  Tuner(const Model& model, const Context& context, int samples)
      : context_(context.aside(Purpose::kTuning)),
        true_rates_(rates_of(model, Direction::kRepair)),
        tilted_(true_rates_, true_rates_),
        samples_(std::clamp(4'000'000 / model.shock_count(), 200, samples)) {}

  const Context& context() const { return context_; }
  const TiltedRates& tilted() const { return tilted_; }
  size_t samples() const { return samples_; }
  uint64_t number_of(size_t sample) const { return drawn_ + sample; }

  /// The unit exponentials that the kernels make for a sample.
  std::vector<float> unit_times(size_t sample) const {
    const int shocks = count_of(true_rates_);
    std::vector<uint32_t> words(divide_up(shocks, kWordsPerRefill) * kWordsPerRefill);
    fill_words(context_.key().at(number_of(sample)), 0, words.data(), count_of(words));
    std::vector<float> times(shocks);
    fill_exponentials(words.data(), times.data(), shocks);
    return times;
  }

  /// No mean goes below `least_ratio` times the true one: at a half, the variance is infinite.
  void update(const std::vector<Scaled>& weights, double smoothing, double least_ratio) {
    const Scaled largest = *std::max_element(weights.begin(), weights.end());
    std::vector<double> sums(true_rates_.size());
    double total = 0;
    for (size_t sample = 0; sample < weights.size(); ++sample) {
      const double weight = (weights[sample] / largest).value();
      if (weight < 1e-9) continue;
      total += weight;
      const std::vector<float> times = unit_times(sample);
      for (size_t shock = 0; shock < sums.size(); ++shock) sums[shock] += weight * times[shock];
    }
    std::vector<double> rates = tilted_.rates;
    for (size_t shock = 0; shock < rates.size() && total > 0; ++shock) {
      const double mean = std::lerp(1.0, sums[shock] / total, smoothing) / rates[shock];
      // Single precision, so that the kernels sample at just the rates that the ratio assumes.
      rates[shock] = static_cast<float>(std::min(1 / mean, true_rates_[shock] / least_ratio));
    }
    tilted_ = TiltedRates(true_rates_, rates);
    drawn_ += samples_;
  }

 private:
  Context context_;
  std::vector<double> true_rates_;
  TiltedRates tilted_;
  size_t samples_;
  uint64_t drawn_ = 0;
};

/// When the terminals connect, given when each anti-shock comes.
double repair_time(const Model& model, const std::vector<double>& times) {
  std::vector<std::pair<double, LinkId>> links;
  for (LinkId link = 0; link < model.link_count(); ++link) {
    double up = 0;
    for (const ShockId shock : model.shocks_of[link]) up = std::max(up, times[shock]);
    links.emplace_back(up, link);
  }
  std::sort(links.begin(), links.end());
  DisjointSets joined(model.nodes);
  int parts = model.terminals;
  for (const auto& [time, link] : links) {
    const NodeId a = joined.find(model.ends[link].a);
    const NodeId b = joined.find(model.ends[link].b);
    if (joined.unite(a, b) && std::max(a, b) < model.terminals && --parts == 1) return time;
  }
  return links.back().first;
}

/// Multilevel: each round fits the samples that took longest to repair, until those reach time 1.
TiltedRates tune_crude(const Model& model, const Context& context) {
  constexpr size_t kSamplesPerElite = 20;
  constexpr int kMostRounds = 40;
  Tuner tuner(model, context, 10'000);
  for (int round = 0, rounds_at_one = 0; round < kMostRounds && rounds_at_one < 3; ++round) {
    const TiltedRates& tilted = tuner.tilted();
    std::vector<double> repaired(tuner.samples());
    std::vector<Scaled> weights(tuner.samples());
    parallel_for(tuner.context(), repaired.size(), [&](size_t sample, int) {
      const std::vector<float> units = tuner.unit_times(sample);
      std::vector<double> times(units.size());
      for (size_t shock = 0; shock < times.size(); ++shock)
        times[shock] = units[shock] / tilted.rates[shock];
      repaired[sample] = repair_time(model, times);
      weights[sample] = Scaled::from_log(tilted.offset - std::inner_product(tilted.slopes.begin(),
                                                                            tilted.slopes.end(),
                                                                            units.begin(), 0.0));
    });
    std::vector<double> ranked = repaired;
    const auto elite = ranked.end() - static_cast<ptrdiff_t>(ranked.size() / kSamplesPerElite);
    std::nth_element(ranked.begin(), elite, ranked.end());
    if (*elite >= 1) ++rounds_at_one;
    for (size_t sample = 0; sample < weights.size(); ++sample) {
      if (repaired[sample] < std::min(*elite, 1.0)) weights[sample] = {};
    }

    tuner.update(weights, context.options.smoothing.value_or(0.7), 1);
  }
  return tuner.tilted();
}

Plan plan_ce_repair(const Model& model, const Context& context, bool turnip) {
  constexpr int kRounds = 10;
  // Short enough for the time limit to be seen between blocks.
  const size_t block_size = std::clamp(100'000 / model.shock_count(), 1, 50);
  Tuner tuner(model, context, 5000);
  const auto bind_current = [&] {
    return [&model, turnip, tilted = tuner.tilted()](Memory& memory) {
      return RepairKernel{memory.put(model), bind_tilted_clock(memory, model, tilted), turnip};
    };
  };
  for (int round = 0; round < kRounds; ++round) {
    HostMemory memory;
    const RepairKernel kernel = bind_current()(memory);
    std::vector<Scaled> values(tuner.samples());
    const ReplicationRange all{tuner.number_of(0), values.size()};
    parallel_for(tuner.context(), divide_up(values.size(), block_size), [&](size_t block, int) {
      KernelWorker<RepairKernel>(kernel, tuner.context().key())(
          all.slice(block * block_size, block_size), &values[block * block_size]);
    });
    tuner.update(values, context.options.smoothing.value_or(0.1), 0.6);
  }
  return {.sampler = make_thread_sampler(context, linear_work(model), bind_current()),
          .weighted = true};
}

}  // namespace

Plan plan_ce_crude(const Model& model, const Context& context) {
  const TiltedRates tilted = tune_crude(model, context);
  const auto bind = [&model, tilted](Memory& memory) {
    return TiltedCrudeKernel<ConnectivityTest>{
        memory.put(model), memory.put(std::vector<float>(tilted.rates.begin(), tilted.rates.end())),
        tilted.bind(memory)};
  };
  return {.sampler = make_thread_sampler(context, linear_work(model), bind), .weighted = true};
}

Plan plan_ce_pmc(const Model& model, const Context& context) {
  return plan_ce_repair(model, context, false);
}

Plan plan_ce_turnip(const Model& model, const Context& context) {
  return plan_ce_repair(model, context, true);
}

}  // namespace rarenet
