#include "host/methods/splitting/terrain.hpp"

#include <algorithm>

namespace rarenet {

Terrain::Terrain(const Model& given, const Context& context)
    : model(given), original(indices(given.shock_count())) {
  std::ranges::stable_sort(original, std::greater<>(),
                           [&](ShockId shock) { return given.shocks[shock].q; });
  model.links_of = {};
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    model.shocks[shock] = given.shocks[original[shock]];
    if (model.is_of_flow()) model.leaves[shock] = given.leaves[original[shock]];
    model.links_of.append(given.links_of[original[shock]]);
    model.independent = model.independent && original[shock] == shock;
    if (class_q.empty() || class_q.back() != model.shocks[shock].q)
      class_q.push_back(model.shocks[shock].q);
    class_of.push_back(count_of(class_q) - 1);
  }
  for (const Real q : class_q) class_log_q.push_back(static_cast<double>(std::log(q)));
  model.shocks_of = transposed(model.links_of, model.link_count());
  with_criterion(model, [&]<class Criterion>(Criterion) {
    map = std::make_shared<const typename Criterion::Map>(model);
    if (const auto ways = Criterion::all_ways_to_work(model, PathTable::kMostPaths))
      all_paths.emplace(*ways, model.shock_count());
    trees = Criterion::varied_ways_to_work(model, TreeSet::kMost, context.cancellation);
  });
  trees_hit.resize(model.shocks.size());
  for (int tree = 0; tree < TreeSet::kMost; ++tree) {
    if (tree >= trees.size()) {
      absent_trees.words[tree / 64] |= bit_at(tree % 64);
      continue;
    }
    for (const ShockId shock : trees[tree]) trees_hit[shock].words[tree / 64] |= bit_at(tree % 64);
  }
}

}  // namespace rarenet
