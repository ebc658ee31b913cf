#include "host/graph/reduce.hpp"

#include <algorithm>

#include "host/graph/blocks.hpp"
#include "host/model/disjoint_sets.hpp"

namespace rarenet {
namespace {

/// The shocks that take down all the links by which some joint is attached to some block.
std::vector<ShockId> fatal_shocks(const Model& model, const Blocks& blocks) {
  std::vector<ShockId> fatal;
  std::vector<std::pair<int, LinkId>> around;
  for (NodeId node = 0; node < model.nodes; ++node) {
    if (blocks.is_joint[node] == 0) continue;
    around.clear();
    for (const Arc arc : model.arcs[node]) {
      if (blocks.of_link[arc.link] != Blocks::kIrrelevant)
        around.emplace_back(blocks.of_link[arc.link], arc.link);
    }
    std::ranges::sort(around);
    for (auto first = around.begin(), last = first; first != around.end(); first = last) {
      last = std::find_if(first, around.end(),
                          [&](const auto& entry) { return entry.first != first->first; });
      for (const ShockId shock : model.shocks_of[first->second]) {
        const auto is_hit = [&](const auto& entry) {
          return std::ranges::binary_search(model.shocks_of[entry.second], shock);
        };
        if (std::all_of(first, last, is_hit)) fatal.push_back(shock);
      }
    }
  }
  return fatal;
}

void prune(Reduction& reduction) {
  const Model& model = reduction.model;
  const Blocks blocks(model);
  const std::vector<ShockId> fatal = fatal_shocks(model, blocks);
  if (fatal.empty() && std::ranges::count(blocks.of_link, Blocks::kIrrelevant) == 0) return;
  Draft draft = to_draft(model);
  for (const ShockId shock : fatal) reduction.add_fatal(std::exchange(draft.shocks[shock].q, 0));
  for (LinkId link = 0; link < model.link_count(); ++link) {
    if (blocks.of_link[link] == Blocks::kIrrelevant) draft.ends[link] = {0, 0};
  }
  reduction.model = settle(draft);
}

/// One link of each chain takes over the chain's shocks. The others, now perfect, are contracted.
void merge_series(Model& model) {
  DisjointSets chains(model.link_count());
  bool found = false;
  for (NodeId node = model.terminals; node < model.nodes; ++node) {
    if (model.arcs[node].size() == 2)
      found |= chains.unite(model.arcs[node][0].link, model.arcs[node][1].link);
  }
  if (!found) return;
  Draft draft = to_draft(model);
  for (LinkId& link : draft.links_of.items) link = chains.find(link);
  model = settle(draft);
}

/// Each link's own shocks become one. Parallel links that have the same shared shocks become one
/// link, which fails on its own when all of them do.
void merge_parallel(Model& model) {
  std::vector<Real> own(model.link_count());
  Lists<ShockId> shared;
  bool found = false;
  for (LinkId link = 0; link < model.link_count(); ++link) {
    for (const ShockId shock : model.shocks_of[link]) {
      if (model.links_of[shock].size() > 1) {
        shared.items.push_back(shock);
      } else {
        found = found || own[link] > 0;
        own[link] = either(own[link], model.shocks[shock].q);
      }
    }
    shared.close();
  }
  Draft draft{model.nodes, indices(model.terminals), model.ends, {}, {}};
  std::vector<Arc> onward;
  for (NodeId node = 0; node < model.nodes; ++node) {
    onward.clear();
    std::ranges::copy_if(model.arcs[node], std::back_inserter(onward),
                         [&](Arc arc) { return arc.to > node; });
    const auto before = [&](Arc a, Arc b) {
      return a.to != b.to ? a.to < b.to
                          : std::ranges::lexicographical_compare(shared[a.link], shared[b.link]);
    };
    std::ranges::sort(onward, before);
    for (size_t i = onward.size(); i-- > 1;) {
      const Real both = own[onward[i - 1].link] * own[onward[i].link];
      const bool underflows =
          both < 1e-4000L && own[onward[i - 1].link] > 0 && own[onward[i].link] > 0;
      if (before(onward[i - 1], onward[i]) || underflows) continue;
      own[onward[i - 1].link] = both;
      draft.ends[onward[i].link] = {0, 0};
      found = true;
    }
  }
  if (!found) return;
  for (LinkId link = 0; link < model.link_count(); ++link) {
    draft.shocks.push_back({own[link]});
    draft.links_of.items.push_back(link);
    draft.links_of.close();
  }
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    if (model.links_of[shock].size() == 1) continue;
    draft.shocks.push_back(model.shocks[shock]);
    draft.links_of.append(model.links_of[shock]);
  }
  model = settle(draft);
}

}  // namespace

Draft to_draft(const Model& model) {
  return {model.nodes, indices(model.terminals), model.ends, model.shocks, model.links_of};
}

Reduction reduce(Model model) {
  // A round takes linear time, and a ladder loses one rung a round. Large graphs stop early.
  constexpr int kSmallGraph = 1000;
  Reduction reduction{0, 1, std::move(model)};
  Model& left = reduction.model;
  const auto size = [&] { return left.link_count() + left.shock_count(); };
  for (bool worthwhile = true; worthwhile && !left.certain;) {
    const int before = size();
    prune(reduction);
    if (!left.certain) merge_series(left);
    if (!left.certain) merge_parallel(left);
    worthwhile = before - size() > (left.link_count() > kSmallGraph ? before / 200 : 0);
  }
  if (left.certain == 1) {
    reduction.add_fatal(1);
    left.certain = 0;
  }
  return reduction;
}

}  // namespace rarenet
