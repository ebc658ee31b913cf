#include "host/methods/splitting/terrain.hpp"

#include <algorithm>

#include "host/base/stream.hpp"
#include "host/criteria/connectivity/paths.hpp"

namespace rarenet {
namespace {

std::vector<int> hops_from(const Model& model, NodeId start) {
  std::vector<int> hops(model.nodes, model.nodes);
  hops[start] = 0;
  for (const NodeId node : breadth_first(model.arcs, start)) {
    for (const Arc arc : model.arcs[node]) hops[arc.to] = std::min(hops[arc.to], hops[node] + 1);
  }
  return hops;
}

Lists<SearchArc> arcs_toward(const Model& model, const std::vector<int>& hops) {
  Lists<SearchArc> lists;
  for (NodeId node = 0; node < model.nodes; ++node) {
    for (const Arc arc : model.arcs[node]) {
      SearchArc& added = lists.items.emplace_back(SearchArc{arc.to, arc.link, {}});
      const Range<ShockId> shocks = model.shocks_of[arc.link];
      for (int i = 0; i < count_of(added.shocks); ++i)
        added.shocks[i] = i < shocks.size() ? shocks[i] : model.shock_count();
    }
    // Ties go by a scrambled number, so that a search does not hug one edge of a lattice.
    std::ranges::sort(lists.items.begin() + lists.starts.back(), lists.items.end(),
                      std::greater<>(), [&](const SearchArc& arc) {
                        return std::pair(hops[arc.to],
                                         static_cast<uint32_t>(arc.link) * 0x9E3779B9U);
                      });
    lists.close();
  }
  return lists;
}

/// Short trees that avoid each other: a shock costs more with each tree that has used it.
Lists<ShockId> varied_trees(const Model& model, const Context& context) {
  constexpr int kMostLinkVisits = 400'000;
  const int count =
      std::min({TreeSet::kMost, kMostLinkVisits / model.link_count(), 8 * model.link_count()});
  Stream stream({0, Purpose::kPaths});  // The trees change only the speed, so one seed serves.
  std::vector<double> uses(model.shock_count());
  std::vector<double> lengths(model.link_count());
  Lists<ShockId> trees;
  while (trees.size() < count) {
    context.cancellation.check();
    for (LinkId link = 0; link < model.link_count(); ++link) {
      double cost = 1;
      for (const ShockId shock : model.shocks_of[link]) cost += uses[shock];
      lengths[link] = cost * (0.1 + exponential(stream.next()));
    }
    trees.append(shocks_on(model, connecting_tree(model, lengths)));
    for (const ShockId shock : trees[trees.size() - 1]) ++uses[shock];
  }
  return trees;
}

}  // namespace

Terrain::Terrain(const Model& given, const Context& context)
    : model(given), original(indices(given.shock_count())) {
  std::ranges::stable_sort(original, std::greater<>(),
                           [&](ShockId shock) { return given.shocks[shock].q; });
  model.links_of = {};
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    model.shocks[shock] = given.shocks[original[shock]];
    model.links_of.append(given.links_of[original[shock]]);
    model.independent = model.independent && original[shock] == shock;
    if (class_q.empty() || class_q.back() != model.shocks[shock].q)
      class_q.push_back(model.shocks[shock].q);
    class_of.push_back(count_of(class_q) - 1);
  }
  for (const Real q : class_q) class_log_q.push_back(static_cast<double>(std::log(q)));
  model.shocks_of = transposed(model.links_of, model.link_count());
  for (LinkId link = 0; link < model.link_count(); ++link)
    has_crowded_links |= model.shocks_of[link].size() > 3;
  hops = {hops_from(model, 0), hops_from(model, 1)};
  arcs = {arcs_toward(model, hops[1]), arcs_toward(model, hops[0])};

  if (const auto paths = all_simple_paths(model, PathTable::kMostPaths))
    all_paths.emplace(*paths, model.shock_count());
  trees = varied_trees(model, context);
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
