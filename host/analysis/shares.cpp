#include "host/analysis/shares.hpp"

#include <map>
#include <mutex>

#include "host/criteria/criterion.hpp"
#include "host/engine/cpu/cpu_sampler.hpp"
#include "host/engine/run.hpp"

namespace rarenet {
namespace {

/// A share is P(the shock is present, and the network would work without it) / u: a ratio of two
/// means over the same replications, with the error of such a ratio.
struct Sums {
  Real sum = 0;
  Real squares = 0;
  Real products = 0;  ///< With the replication's value.

  void add(const Sums& other) {
    sum += other.sum;
    squares += other.squares;
    products += other.products;
  }
};

/// By shock, with the replications' values under kWhole.
using SparseSums = std::map<ShockId, Sums>;
constexpr ShockId kWhole = -1;

class ShareTally final : public VectorTally {
 public:
  ShareTally(const Plan& plan, const Model& model, double error)
      : plan_(plan), model_(model), error_(error), sums_(model.shock_count()) {}

  Worker make_worker() {
    return with_criterion(model_, [&](auto criterion) { return make_worker(criterion); });
  }

  template <class Criterion>
  Worker make_worker(Criterion /*criterion*/) {
    return [this, replay = plan_.make_replayer(),
            finder = std::make_shared<typename Criterion::Pivots>(model_)](ReplicationRange range) {
      Tally tally;
      SparseSums chunk;
      for (uint64_t number = range.first; number < range.end(); ++number) {
        std::map<ShockId, Real> parts;
        Scaled value;
        replay(number, [&](const uint8_t* present, Scaled weight) {
          value = value + weight;
          for (const ShockId shock : finder->pivots(present)) parts[shock] += to_real(weight);
        });
        tally.add(value);
        const Real whole = parts[kWhole] = to_real(value);
        for (const auto& [shock, part] : parts) chunk[shock].add({part, part * part, part * whole});
      }
      const std::scoped_lock lock(mutex_);
      waiting_[range.first] = std::move(chunk);
      return tally;
    };
  }

  void merge_chunk(uint64_t first) override {
    const auto chunk = waiting_.extract(first);
    for (const auto& [shock, sums] : chunk.mapped()) {
      if (shock != kWhole && sums_[shock].sum == 0) seen_.push_back(shock);
      (shock == kWhole ? whole_ : sums_[shock]).add(sums);
    }
  }

  bool is_settled(const Tally& tally) const override {
    return std::ranges::all_of(
        seen_, [&](ShockId shock) { return share_of(shock, tally).error <= error_; });
  }

  ShockShare share_of(ShockId shock, const Tally& tally) const {
    const Sums& own = sums_[shock];
    if (own.sum == 0 || whole_.squares == 0) return {};
    const Real share = own.sum / whole_.sum;
    const Real spread = own.squares - 2 * share * own.products + share * share * whole_.squares;
    return {static_cast<double>(share),
            std::max(static_cast<double>(std::sqrt(std::max<Real>(spread, 0)) / whole_.sum),
                     error_floor(tally, plan_))};
  }

 private:
  const Plan& plan_;
  const Model& model_;
  double error_;
  std::mutex mutex_;
  std::map<uint64_t, SparseSums> waiting_;
  Sums whole_;
  std::vector<Sums> sums_;
  std::vector<ShockId> seen_;
};

}  // namespace

SampledShares replay_for_shares(const Plan& plan, const Model& model, double error,
                                const Context& context) {
  ShareTally shares(plan, model, error);
  const Plan replay{.sampler = make_cpu_sampler(context, plan.sampler->chunk_size(),
                                                [&] { return shares.make_worker(); }),
                    .unseen_outcome = plan.unseen_outcome,
                    .unseen_value = plan.unseen_value,
                    .fewest_replications = plan.fewest_replications};
  const Run run =
      run_plan(replay, {.rel_error = 2 * error, .vector = &shares}, context.cancellation);
  SampledShares result{{}, run.state.tally, run.stopped_by == StopReason::kError};
  for (ShockId shock = 0; shock < model.shock_count(); ++shock)
    result.by_shock.push_back(shares.share_of(shock, run.state.tally));
  return result;
}

}  // namespace rarenet
