#include "host/criteria/connectivity/blocks.hpp"

#include "host/base/disjoint_sets.hpp"

namespace rarenet {

// Hopcroft and Tarjan's depth-first search, with a stack of its own since paths can be long.
Blocks::Blocks(const Model& model)
    : of_link(model.link_count(), kIrrelevant), is_joint(model.nodes) {
  struct Visit {
    NodeId node;
    LinkId through;
    int low;
    bool terminal_below;
    int next_arc = 0;
  };
  std::fill_n(is_joint.begin(), model.terminals, 1);
  std::vector<int> depth(model.nodes, -1);
  std::vector<Visit> path{{0, -1, depth[0] = 0, true}};
  std::vector<LinkId> open_links;
  while (path.size() > 1 || path[0].next_arc < model.arcs[0].size()) {
    Visit& visit = path.back();
    if (visit.next_arc < model.arcs[visit.node].size()) {
      const Arc arc = model.arcs[visit.node][visit.next_arc++];
      if (arc.link == visit.through || depth[arc.to] > depth[visit.node]) continue;
      open_links.push_back(arc.link);
      if (depth[arc.to] >= 0) {
        visit.low = std::min(visit.low, depth[arc.to]);
      } else {
        depth[arc.to] = count_of(path);
        path.push_back({arc.to, arc.link, depth[arc.to], arc.to < model.terminals});
      }
      continue;
    }
    const Visit child = visit;
    path.pop_back();
    Visit& parent = path.back();
    parent.low = std::min(parent.low, child.low);
    parent.terminal_below = parent.terminal_below || child.terminal_below;
    if (child.low < depth[parent.node]) continue;
    for (LinkId link = -1; link != child.through; open_links.pop_back()) {
      link = open_links.back();
      if (child.terminal_below) of_link[link] = count_of(top);
    }
    if (!child.terminal_below) continue;
    top.push_back(parent.node);
    is_joint[parent.node] = 1;
  }
}

// Blocks that share a shock stay together. Each must connect its own joints whatever the others do,
// so they can all hang from one node: node 0 of their piece.
std::vector<Model> independent_pieces(const Model& model) {
  const Blocks blocks(model);
  DisjointSets tied(count_of(blocks.top));
  std::vector<int> block_of_shock(model.shock_count(), Blocks::kIrrelevant);
  for (LinkId link = 0; link < model.link_count(); ++link) {
    const int block = blocks.of_link[link];
    if (block == Blocks::kIrrelevant) continue;
    for (const ShockId shock : model.shocks_of[link]) {
      if (block_of_shock[shock] != Blocks::kIrrelevant) tied.unite(block_of_shock[shock], block);
      block_of_shock[shock] = block;
    }
  }
  std::vector<Draft> drafts(blocks.top.size());
  std::vector<NodeId> new_node(model.nodes, -1);
  std::vector<LinkId> new_link(model.link_count(), -1);
  for (LinkId link = 0; link < model.link_count(); ++link) {
    const int block = blocks.of_link[link];
    if (block == Blocks::kIrrelevant) continue;
    Draft& draft = drafts[tied.find(block)];
    if (draft.nodes == 0) draft.terminals.push_back(draft.nodes++);
    const auto place = [&](NodeId node) {
      if (node == blocks.top[block]) return 0;
      if (new_node[node] < 0 && blocks.is_joint[node] != 0) draft.terminals.push_back(draft.nodes);
      return new_node[node] < 0 ? new_node[node] = draft.nodes++ : new_node[node];
    };
    new_link[link] = count_of(draft.ends);
    draft.ends.push_back({place(model.ends[link].a), place(model.ends[link].b)});
  }
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    if (block_of_shock[shock] == Blocks::kIrrelevant) continue;
    Draft& draft = drafts[tied.find(block_of_shock[shock])];
    draft.shocks.push_back(model.shocks[shock]);
    for (const LinkId link : model.links_of[shock]) {
      if (new_link[link] >= 0) draft.links_of.items.push_back(new_link[link]);
    }
    draft.links_of.close();
  }
  std::vector<Model> pieces;
  for (const Draft& draft : drafts) {
    if (draft.nodes > 0) pieces.push_back(settle(draft));
  }
  return pieces;
}

Model join_pieces(const std::vector<Model>& pieces) {
  Draft draft;
  draft.terminals.push_back(draft.nodes++);
  for (const Model& piece : pieces) {
    const auto place = [shift = draft.nodes - 1](NodeId node) {
      return node == 0 ? 0 : node + shift;
    };
    for (NodeId terminal = 1; terminal < piece.terminals; ++terminal)
      draft.terminals.push_back(place(terminal));
    for (ShockId shock = 0; shock < piece.shock_count(); ++shock) {
      draft.shocks.push_back(piece.shocks[shock]);
      for (const LinkId link : piece.links_of[shock])
        draft.links_of.items.push_back(link + count_of(draft.ends));
      draft.links_of.close();
    }
    for (const LinkEnds link : piece.ends) draft.ends.push_back({place(link.a), place(link.b)});
    draft.nodes += piece.nodes - 1;
  }
  return settle(draft);
}

}  // namespace rarenet
