#include "host/model/model.hpp"

#include "host/base/disjoint_sets.hpp"

namespace rarenet {

std::vector<Fate> link_fates(const Draft& draft) {
  std::vector<Fate> fates(draft.ends.size(), Fate::kPerfect);
  for (ShockId shock = 0; shock < count_of(draft.shocks); ++shock) {
    const Real q = draft.shocks[shock].q;
    if (q <= 0) continue;
    for (const LinkId link : draft.links_of[shock]) {
      fates[link] = std::max(fates[link], q >= 1 ? Fate::kDown : Fate::kUncertain);
    }
  }
  return fates;
}

void copy_shocks(const Draft& draft, const std::vector<LinkId>& new_link, Model& model) {
  std::vector<ShockId> last_shock(model.ends.size(), -1);
  model.independent = true;
  for (ShockId shock = 0; shock < count_of(draft.shocks); ++shock) {
    if (draft.shocks[shock].q <= 0) continue;
    const size_t before = model.links_of.items.size();
    for (const LinkId old_link : draft.links_of[shock]) {
      const LinkId link = new_link[old_link];
      if (link < 0 || std::exchange(last_shock[link], shock) == shock) continue;
      model.links_of.items.push_back(link);
      model.independent = model.independent && link == model.shock_count();
    }
    if (model.links_of.items.size() == before) continue;
    model.links_of.close();
    model.shocks.push_back(draft.shocks[shock]);
  }
  model.shocks_of = transposed(model.links_of, model.link_count());
}

Model certainly(double unreliability) {
  Model model;
  model.certain = unreliability;
  return model;
}

Draft to_draft(const Model& model) {
  return {model.nodes, indices(model.terminals), model.ends, model.shocks, model.links_of};
}

Model settle(const Draft& draft) {
  const std::vector<Fate> fates = link_fates(draft);
  DisjointSets merged(draft.nodes);
  for (size_t link = 0; link < fates.size(); ++link) {
    if (fates[link] == Fate::kPerfect) merged.unite(draft.ends[link].a, draft.ends[link].b);
  }
  // Every link that no longer matters becomes a loop.
  std::vector<LinkEnds> ends(fates.size(), LinkEnds{0, 0});
  for (size_t link = 0; link < fates.size(); ++link) {
    if (fates[link] != Fate::kUncertain) continue;
    ends[link] = {merged.find(draft.ends[link].a), merged.find(draft.ends[link].b)};
  }

  Model model;
  std::vector<NodeId> new_node(draft.nodes, -1);
  for (const NodeId terminal : draft.terminals) {
    if (new_node[merged.find(terminal)] < 0) new_node[merged.find(terminal)] = model.terminals++;
  }
  if (model.terminals < 2) return certainly(0);
  model.nodes = model.terminals;
  const auto reached = breadth_first(arcs_of(draft.nodes, ends), merged.find(draft.terminals[0]));
  for (const NodeId node : reached) {
    if (new_node[node] < 0) new_node[node] = model.nodes++;
  }
  if (count_of(reached) < model.nodes) return certainly(1);

  std::vector<LinkId> new_link(ends.size(), -1);
  for (size_t link = 0; link < ends.size(); ++link) {
    if (ends[link].a == ends[link].b || new_node[ends[link].a] < 0) continue;
    new_link[link] = model.link_count();
    model.ends.push_back({new_node[ends[link].a], new_node[ends[link].b]});
  }
  model.arcs = arcs_of(model.nodes, model.ends);
  copy_shocks(draft, new_link, model);
  return model;
}

}  // namespace rarenet
