// One replication of generalized splitting on the CPU: a root and all its descendants.
#pragma once

#include <memory>

#include "host/methods/splitting/levels.hpp"

namespace rarenet {

/// A model with its levels.
struct Ladder {
  Ladder(std::shared_ptr<const Terrain> on, Timing timing, const std::vector<double>& depths,
         Move with, int children)
      : terrain(std::move(on)),
        levels(make_levels(*terrain, timing, depths, with)),
        move(with),
        split_factor(children) {
    for (size_t level = 1; level < depths.size(); ++level) unit = unit * (1.0 / split_factor);
  }

  /// In rough nanoseconds. On average a root makes one move at each level.
  double work_per_root() const {
    return count_of(levels) * (move == Move::kGibbs ? 1 : kHitAndRunSteps) *
           (200.0 + 3 * terrain->model.shock_count());
  }

  /// The value of a root that is not zero, over the mean: Kolmogorov's estimate for a critical
  /// branching process.
  double mean_surviving_root() const {
    return std::max(2.0, (split_factor - 1) * count_of(levels) / 2.0);
  }

  std::shared_ptr<const Terrain> terrain;
  std::vector<Level> levels;
  Move move;
  int split_factor;
  Scaled unit = Scaled::of(1);  ///< What one chain at the last level adds to the estimate.
};

/// Goes depth first, so memory is one chain for each level, however large the population grows.
template <class Mover>
class Trajectory {
 public:
  Trajectory(const Ladder& ladder, const Context& context)
      : ladder_(ladder),
        context_(context),
        mover_(*ladder.terrain),
        chains_(ladder.levels.size()),
        children_left_(ladder.levels.size()) {
    mover_.judge().stop_at(context.cancellation);
  }

  Mover& mover() { return mover_; }

  Scaled replicate(uint64_t number) {
    return replicate(number, [](const auto&) {});
  }

  /// `visit` sees each chain that reaches the last level.
  template <class Visit>
  Scaled replicate(uint64_t number, Visit visit) {
    mover_.random().restart(context_.key().at(number));
    if (!mover_.start(ladder_.levels[1], chains_[1])) return {};
    return ladder_.unit * descend_from(1, visit);
  }

  typename Mover::Chain& chain_at(int level) { return chains_[level]; }

  /// How many descendants the chain at level `top` has at the last level.
  template <class Visit>
  double descend_from(int top, Visit visit) {
    const std::vector<Level>& levels = ladder_.levels;
    double hits = 0;
    int level = top - 1;
    const auto arrive = [&] {
      const bool is_last = ++level + 1 == count_of(levels);
      children_left_[level] = is_last ? 0 : ladder_.split_factor;
      if (!is_last) return;
      ++hits;
      visit(chains_[level]);
    };
    arrive();
    for (unsigned moves = 1; level >= top;) {
      if (children_left_[level]-- == 0) {
        --level;
        continue;
      }
      if (++moves % 256 == 0) context_.cancellation.check();
      mover_.move(levels[level], chains_[level]);
      if (mover_.promote(levels[level], levels[level + 1], chains_[level], chains_[level + 1]))
        arrive();
    }
    return hits;
  }

 private:
  const Ladder& ladder_;
  Context context_;
  Mover mover_;
  std::vector<typename Mover::Chain> chains_;
  std::vector<int> children_left_;
};

}  // namespace rarenet
