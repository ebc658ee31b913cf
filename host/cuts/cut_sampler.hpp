// `cuts`: our estimator for wide, reliable networks. u = P(a known event holds) + P(the network is
// down and none does). The first term comes from Karp and Luby's estimator, whose relative error is
// bounded. The second is counted by splitting, which is noisy but sees every way of failing, and
// which has little left to count. The events are fixed beforehand, so the sum is unbiased.
#pragma once

#include "host/cuts/survey.hpp"
#include "host/splitting/trajectory.hpp"

namespace rarenet {

class CutSampler {
 public:
  /// Draws from the known events in one replication. They are cheap beside its splitting root.
  static constexpr int kDraws = 8;

  /// `ladder` is on the survey's terrain.
  CutSampler(const Survey& survey, const Ladder& ladder, const Context& context)
      : survey_(survey),
        ladder_(ladder),
        trajectory_(ladder, context),
        present_(survey.terrain->model.shocks.size()) {}

  Scaled replicate(uint64_t number) {
    return replicate(number, [](const ShockList&, Scaled) {});
  }

  /// `visit` sees each failed state that counts, with its part of the replication's value.
  template <class Visit>
  Scaled replicate(uint64_t number, Visit visit) {
    const CutEvents& events = survey_.events;
    Scaled value;
    const auto count_in = [&](const ShockList& shocks, Scaled weight) {
      value = value + weight;
      visit(shocks, weight);
    };
    trajectory_.replicate(number, [&](const ShockChain& chain) {
      flag(chain.shocks, 1);
      const bool is_known = events.count(chain.shocks, present_.data()) > 0;
      flag(chain.shocks, 0);
      if (!is_known) count_in(chain.shocks, ladder_.unit);
    });
    GibbsMover& mover = trajectory_.mover();
    const Scaled total = to_scaled(events.total());
    for (int draw = 0; draw < kDraws && events.size() > 0; ++draw) {
      const std::span<const ShockId> drawn = mover.draw(ladder_.levels.back());
      state_.assign(drawn.begin(), drawn.end());
      flag(state_, 1);
      events.force_one(survey_.terrain->model, mover.random(), state_, present_.data());
      const int holding = events.count(state_, present_.data());
      flag(state_, 0);
      count_in(state_, total * (1.0 / (kDraws * holding)));
    }
    return value;
  }

 private:
  void flag(const ShockList& shocks, uint8_t value) {
    for (const ShockId shock : shocks) present_[shock] = value;
  }

  const Survey& survey_;
  const Ladder& ladder_;
  Trajectory<GibbsMover> trajectory_;
  std::vector<uint8_t> present_;
  ShockList state_;
};

}  // namespace rarenet
