// A Gibbs step depends only on which shocks are present, and moving up a level keeps each with
// probability q(next) / q(current). So a chain is a set of shocks, with no times, and still has
// the papers' law exactly.
#pragma once

#include "host/methods/splitting/bulk_random.hpp"
#include "host/methods/splitting/levels.hpp"

namespace rarenet {

struct ShockChain {
  ShockList shocks;  ///< Sorted.
  Boundary cut;      ///< Shows that they part the terminals. Not kept if the terrain has all paths.
  bool is_minimal = false;  ///< Known to need every one of its shocks.
};

template <class Criterion>
class GibbsMover {
 public:
  using Chain = ShockChain;

  explicit GibbsMover(const Terrain& terrain);

  BulkRandom& random() { return random_; }
  TerrainJudge<Criterion>& judge() { return judge_; }

  /// Draws all shocks independently. False if the network is up.
  bool start(const Level& level, Chain& chain);

  /// Makes a chain of shocks that are known to leave the network down.
  void adopt(const ShockList& shocks, Chain& chain);

  /// One sweep, in the order of the shocks: each is drawn afresh, unless the network would come up.
  void move(const Level& level, Chain& chain);

  /// Thins the chain for the level after `level`. False if the network comes up.
  bool promote(const Level& level, const Level& next, const Chain& chain, Chain& child);

  /// An independent draw of all shocks, valid until the next call of any member. A number above
  /// every shock's follows it in memory.
  std::span<const ShockId> draw(const Level& level);

 private:
  ShockId* select(std::span<const ShockId> shocks, const Level& level,
                  uint32_t LevelRule::* threshold);
  void prepare_tree_tests(const ShockList& old);
  void sweep_by_search(const Level& level, std::span<const ShockId> drawn, Chain& chain);

  const Terrain& terrain_;
  TerrainJudge<Criterion> judge_;
  BulkRandom random_;
  ShockList every_shock_;
  ShockList drawn_;
  ShockList needed_;
  PathTable::Scratch table_scratch_;
  std::vector<TreeSet> hit_from_;  // By position in the old chain: the trees hit from there on.
};

}  // namespace rarenet
