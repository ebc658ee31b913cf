#include "host/methods/splitting/levels.hpp"

#include <algorithm>

#include "host/engine/statistics.hpp"

namespace rarenet {
namespace {

std::vector<double> log_probabilities(const Terrain& terrain, Timing timing, double depth) {
  std::vector<double> logs(terrain.class_q.size());
  if (depth == 0) return logs;
  const Real rarest = terrain.class_q.back();
  const Real time = std::log1p(-std::pow(rarest, static_cast<Real>(depth))) / std::log1p(-rarest);
  for (size_t i = 0; i < logs.size(); ++i) {
    const Real q = terrain.class_q[i];
    logs[i] = timing == Timing::kAntiShocks
                  ? depth * terrain.class_log_q[i]
                  : static_cast<double>(std::log(-std::expm1(time * std::log1p(-q))));
  }
  return logs;
}

}  // namespace

Level::Level(const Terrain& terrain, Timing timing, double at_depth, double next_depth)
    : depth(at_depth) {
  constexpr double kSparse = 0.1;
  const std::vector<double> here = log_probabilities(terrain, timing, depth);
  const std::vector<double> next = log_probabilities(terrain, timing, next_depth);
  std::vector<double> hazards(here.size());
  int dense_classes = 0;
  for (size_t i = 0; i < here.size(); ++i) {
    const double q = std::exp(here[i]);
    hazards[i] = -std::log1p(-q);
    rules.push_back({word_threshold(q), word_threshold(std::exp(next[i] - here[i])),
                     static_cast<float>(std::min(1 / hazards[i], 1e30)), 0});
    dense_classes += q > kSparse ? 1 : 0;
  }
  first_sparse = static_cast<ShockId>(std::ranges::lower_bound(terrain.class_of, dense_classes) -
                                      terrain.class_of.begin());
  double expected_misses = 0;
  for (int tree = 0; tree < terrain.trees.size() && expected_misses < 1; ++tree) {
    double hazard = 0;
    for (const ShockId shock : terrain.trees[tree]) hazard += hazards[terrain.class_of[shock]];
    expected_misses += std::exp(-hazard);
  }
  // Where a chain's own cut is most of its shocks, even a lower chance pays.
  constexpr double kMostShocks = 400;
  double expected_shocks = 0;
  for (const int its_class : terrain.class_of)
    expected_shocks += rules[its_class].present * 0x1p-32;
  trees_help = expected_misses > 0.05 && expected_shocks < kMostShocks;
}

std::vector<Level> make_levels(const Terrain& terrain, Timing timing,
                               const std::vector<double>& depths, Move move) {
  std::vector<Level> levels;
  levels.reserve(depths.size() + 1);
  for (size_t level = 0; level <= depths.size(); ++level) {
    Level& added = levels.emplace_back(terrain, timing, level == 0 ? 0 : depths[level - 1],
                                       depths[std::min(level, depths.size() - 1)]);
    if (move != Move::kHitAndRun) continue;
    const std::vector<double> logs = log_probabilities(terrain, timing, added.depth);
    for (size_t i = 0; i < logs.size(); ++i) {
      added.rules[i].quantile =
          static_cast<float>(normal_quantile(std::clamp(std::exp(logs[i]), 1e-305, 1 - 1e-16)));
    }
  }
  return levels;
}

}  // namespace rarenet
