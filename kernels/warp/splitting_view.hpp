// What the splitting kernels read. Level t makes shock j present with probability q_j(t), which
// falls from 1 at level 0 to q_j at the last level. A chain at level t is a state in which the
// network is down, and it survives if the network is still down at level t + 1.
#pragma once

#include "kernels/core/cut_events.hpp"

namespace rarenet {

enum class Move : uint8_t { kGibbs, kHitAndRun };

/// Botev's beta: the hit-and-run steps from one child to the next.
inline constexpr int kHitAndRunSteps = 30;

/// For one level, and one class of shocks with equal q.
struct LevelRule {
  uint32_t present;  ///< q(t) * 2^32.
  uint32_t kept;     ///< q(t + 1) / q(t) * 2^32.
  float mean_gap;    ///< -1 / ln(1 - q(t)), for geometric jumps.
  float quantile;    ///< Hit-and-run: a shock is present if its normal variate is below this.
};

struct SplittingView {
  ModelView model;
  Move move;
  int levels;
  int split_factor;
  int classes;
  const int* class_of;     ///< By shock.
  const LevelRule* rules;  ///< By level, from 0 to `levels`, and by class.

  /// Ways to work, such as paths: the network is up if the present shocks miss one. Each shock has
  /// a word for each lane, with a bit for each way that it spoils. One more row has the spare bits.
  const uint32_t* ways;
  const uint8_t* ways_help;  ///< By level: whether a chain is likely to miss one.
  bool has_all_ways;         ///< Then it is down otherwise. Only with up to kMostTableShocks.
  int judge_words;           ///< The scratch of the criterion's search.

  /// For `cuts-gs`, with the place here of each shock as the events number it.
  CutEventsView events;
  const ShockId* place_of;

  static constexpr int kMostWays = 32 * kWarpSize;
  static constexpr int kMostTableShocks = 64;
  static constexpr int kTableRows = 16;

  /// Whether a chain is one 64-bit word in every lane, and needs neither a cut nor a search.
  RARENET_HD bool is_tabulated() const {
    return has_all_ways && move == Move::kGibbs && events.count == 0;
  }

  RARENET_HD const LevelRule& rule(int level, ShockId shock) const {
    return rules[static_cast<ptrdiff_t>(level) * classes + class_of[shock]];
  }
  RARENET_HD int children_at(int level) const { return level == 0 ? 1 : split_factor; }

  // A chain's record on the GPU: its root, its 64-bit stream number, a cut among its shocks as a
  // bit set, and its state: the present shocks as a bit set, or a normal variate for each shock.
  // A tabulated chain has no cut, and a flag after its state.
  static constexpr int kHeaderWords = 3;
  RARENET_HD int set_words() const { return (model.shocks + kWarpSize - 1) / kWarpSize; }
  RARENET_HD int state_words() const { return move == Move::kGibbs ? set_words() : model.shocks; }
  RARENET_HD int record_words() const {
    return kHeaderWords + (is_tabulated() ? 3 : set_words() + state_words());
  }

  /// For one warp: two cuts, two states and a set of shocks, and then the search's.
  RARENET_HD size_t scratch_words() const {
    return is_tabulated() ? kTableRows * kWarpSize
                          : 3 * set_words() + 2 * state_words() + judge_words;
  }
};

}  // namespace rarenet
