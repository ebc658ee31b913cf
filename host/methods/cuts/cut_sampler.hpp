// `cuts-gs`: u = P(a listed event holds) + P(the network is down and none does). The first term
// comes from Karp and Luby's estimator. The second is counted by splitting, which is slow but
// copes with very many cuts on a network of any width.
#pragma once

#include "host/criteria/events.hpp"
#include "host/engine/sampler.hpp"
#include "host/methods/splitting/gibbs.hpp"
#include "host/methods/splitting/trajectory.hpp"

namespace rarenet {

template <class Criterion>
class SplittingCutSampler {
 public:
  /// The events number the shocks as the model that the ladder's terrain was made from.
  SplittingCutSampler(const CutEvents& events, const Ladder& ladder, const Context& context)
      : events_(events.bind(memory_)),
        ladder_(ladder),
        trajectory_(ladder, context),
        present_(ladder.terrain->original.size()),
        listed_(2 * present_.size()) {}

  Scaled replicate(uint64_t number) {
    return replicate(number, [](const uint8_t*, Scaled) {});
  }

  template <class Visit>
  Scaled replicate(uint64_t number, const Visit& visit) {
    const Array<uint8_t> present{present_.data(), 1};
    const Array<ShockId> listed{listed_.data(), 1};
    Scaled value;
    const auto count_in = [&](Scaled weight) {
      value = value + weight;
      visit(present_.data(), weight);
    };
    trajectory_.replicate(number, [&](const ShockChain& chain) {
      load(chain.shocks);
      if (events_.holding(listed, count_, present, 1) == 0) count_in(ladder_.unit);
    });
    if (events_.count == 0) return value;
    GibbsMover<Criterion>& mover = trajectory_.mover();
    load(mover.draw(ladder_.levels.back()));
    count_ = events_.force_one(mover.random(), listed, count_, present);
    count_in(events_.total * (1.0 / events_.holding(listed, count_, present, events_.count)));
    return value;
  }

 private:
  void load(std::span<const ShockId> shocks) {
    while (count_ > 0) present_[listed_[--count_]] = 0;
    for (const ShockId shock : shocks)
      present_[listed_[count_++] = ladder_.terrain->original[shock]] = 1;
  }

  HostMemory memory_;
  CutEventsView events_;
  const Ladder& ladder_;
  Trajectory<GibbsMover<Criterion>> trajectory_;
  std::vector<uint8_t> present_;
  std::vector<ShockId> listed_;
  int count_ = 0;
};

}  // namespace rarenet
