#include "host/criteria/connectivity/reduce.hpp"

#include <algorithm>

#include "host/base/disjoint_sets.hpp"
#include "host/criteria/connectivity/blocks.hpp"
#include "host/criteria/connectivity/fatal.hpp"

namespace rarenet {
namespace {

void prune(Reduction& reduction) {
  const Model& model = reduction.model;
  const Blocks blocks(model);
  const std::vector<ShockId> fatal = fatal_shocks(model, blocks);
  if (fatal.empty() && std::ranges::count(blocks.of_link, Blocks::kIrrelevant) == 0) return;
  Draft draft = to_draft(model);
  for (const ShockId shock : fatal) {
    if (draft.shocks[shock].q > 0) reduction.add_fatal(draft.shocks[shock]);
    draft.shocks[shock].q = 0;
  }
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
void merge_parallel(Model& model, Lineage& lineage) {
  std::vector<Shock> own(model.link_count());
  Lists<ShockId> shared;
  bool found = false;
  for (LinkId link = 0; link < model.link_count(); ++link) {
    for (const ShockId shock : model.shocks_of[link]) {
      if (model.links_of[shock].size() > 1) {
        shared.items.push_back(shock);
      } else {
        found = found || own[link].q > 0;
        own[link] = lineage.either_of(own[link], model.shocks[shock]);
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
      Shock& first = own[onward[i - 1].link];
      const Shock& second = own[onward[i].link];
      const bool underflows = first.q * second.q < 1e-4000L && first.q > 0 && second.q > 0;
      if (before(onward[i - 1], onward[i]) || underflows) continue;
      first = lineage.both_of(first, second);
      draft.ends[onward[i].link] = {0, 0};
      found = true;
    }
  }
  if (!found) return;
  for (LinkId link = 0; link < model.link_count(); ++link) {
    draft.shocks.push_back(own[link]);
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

Reduction without_fatal_shocks(Model model) {
  Reduction reduction{0, 1, std::move(model)};
  reduction.lineage.begin_with(reduction.model);
  prune(reduction);
  return reduction;
}

Reduction reduce(Model model, bool with_lineage) {
  // A round takes linear time, and a ladder loses one rung a round. Large graphs stop early.
  constexpr int kSmallGraph = 1000;
  Reduction reduction{0, 1, std::move(model)};
  Model& left = reduction.model;
  if (with_lineage) reduction.lineage.begin_with(left);
  const auto size = [&] { return left.link_count() + left.shock_count(); };
  for (bool worthwhile = true; worthwhile && !left.certain;) {
    const int before = size();
    prune(reduction);
    if (!left.certain) merge_series(left);
    if (!left.certain) merge_parallel(left, reduction.lineage);
    worthwhile = before - size() > (left.link_count() > kSmallGraph ? before / 200 : 0);
  }
  if (left.certain == 1) {
    reduction.add_fatal(1);
    left.certain = 0;
  }
  return reduction;
}

}  // namespace rarenet
