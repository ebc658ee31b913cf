// Generalized splitting with 512 chains in each step, through the criterion's gates. That costs the
// same at every level, while a lone chain gets cheaper as its shocks thin out. So a block of roots
// goes down the first levels abreast, and its survivors go on one by one.
#pragma once

#include "host/methods/splitting/gibbs.hpp"
#include "host/methods/splitting/slices.hpp"
#include "host/methods/splitting/trajectory.hpp"

namespace rarenet {

struct AbreastLadder {
  /// Enough to fill several slices at each level, although the population wanders.
  static constexpr int kRootsInABlock = 4096;

  struct Rule {
    BitLaw present;
    BitLaw dropped;  ///< On the way to the next level.
  };

  /// Goes abreast as far as level `reach`, which is at least 1.
  AbreastLadder(const Ladder& of, ChainGates with, int reach);

  /// Nothing if lone chains are the faster from the start.
  static std::optional<AbreastLadder> if_faster(const Ladder& ladder);

  int last_level() const { return count_of(rules) - 1; }

  const Ladder& ladder;
  ChainGates gates;
  std::vector<std::vector<Rule>> rules;  ///< By level and class.
  std::vector<int> class_starts;         ///< And the number of shocks.
};

/// The descendants of one block of roots, at the last level that is reached abreast. Each chain has
/// bits of its own, so the roots are independent although they share a stream.
class AbreastBlock {
 public:
  AbreastBlock(const AbreastLadder& plan, const Context& context);

  /// However large the population grows.
  static size_t bytes_for_a_level(int shocks) {
    return sizeof(Landing) + 3 * sizeof(Slice) * shocks;
  }

  /// Of replication `number`. Its whole block is run, unless that was done last.
  int descendants(uint64_t number);

  /// The shocks of each of those, if there are deeper levels.
  std::span<const ShockList> chains_of(uint64_t number) const {
    const size_t root = number % AbreastLadder::kRootsInABlock;
    return std::span(chains_[root]).first(counts_[root]);
  }

 private:
  struct Group {
    std::vector<Slice> absent;  ///< By shock.
    std::array<uint16_t, Slice::kChains> roots;
  };

  struct Landing {
    Group moving, waiting, overflow;
    int count = 0;  ///< Of those waiting.
    int moving_count = 0;
    int children_left = 0;
  };

  void run(uint64_t block);
  void draw(int level, BitLaw AbreastLadder::Rule::* law);
  void set_off(int level);
  void descend_from(int level);
  bool arrive(int level, const Group& parents, int count);
  void finish(const Group& parents, const Slice& down);

  const AbreastLadder& plan_;
  Context context_;
  int shocks_;
  BulkRandom random_;
  std::vector<Slice> slots_;
  std::vector<Slice> drawn_;
  std::vector<Landing> landings_;  // By level.
  std::optional<uint64_t> block_;
  std::vector<int> counts_;                     // By root.
  std::vector<std::vector<ShockList>> chains_;  // By root; those beyond its count are spare.
};

template <class Criterion>
class AbreastTrajectory {
 public:
  AbreastTrajectory(const AbreastLadder& plan, const Context& context)
      : plan_(plan), context_(context), block_(plan, context), alone_(plan.ladder, context) {}

  Scaled replicate(uint64_t number) {
    const int arrived = block_.descendants(number);
    const int level = plan_.last_level();
    if (arrived == 0 || level + 1 == count_of(plan_.ladder.levels))
      return plan_.ladder.unit * arrived;
    alone_.mover().random().restart(context_.key().at(number));
    double hits = 0;
    for (const ShockList& shocks : block_.chains_of(number)) {
      alone_.mover().adopt(shocks, alone_.chain_at(level));
      hits += alone_.descend_from(level, [](const ShockChain&) {});
    }
    return plan_.ladder.unit * hits;
  }

 private:
  const AbreastLadder& plan_;
  Context context_;
  AbreastBlock block_;
  Trajectory<GibbsMover<Criterion>> alone_;
};

}  // namespace rarenet
