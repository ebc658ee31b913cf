// Botev's chain: each shock has a standard normal variate, and is present if that is below its
// quantile for the level.
#pragma once

#include "host/methods/splitting/bulk_random.hpp"
#include "host/methods/splitting/levels.hpp"

namespace rarenet {

/// It has the members of GibbsMover.
template <class Criterion>
class HitAndRunMover {
 public:
  struct Chain {
    std::vector<float> point;
    Boundary cut;
  };

  explicit HitAndRunMover(const Terrain& terrain) : terrain_(terrain), judge_(terrain) {}

  BulkRandom& random() { return random_; }
  TerrainJudge<Criterion>& judge() { return judge_; }
  bool start(const Level& level, Chain& chain);
  void move(const Level& level, Chain& chain);
  bool promote(const Level& level, const Level& next, const Chain& chain, Chain& child);

 private:
  void draw_normals(std::vector<float>& values, int count);
  /// `cut` is one that held before, or empty; it is renewed if need be.
  bool fails(const Level& level, const std::vector<float>& point, Boundary& cut);

  const Terrain& terrain_;
  TerrainJudge<Criterion> judge_;
  BulkRandom random_;
  std::vector<float> direction_;
  std::vector<float> proposal_;
  ShockList present_;
};

}  // namespace rarenet
