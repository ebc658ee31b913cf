// The components that a set of links leaves, and the graph of the links between them.
#pragma once

#include "kernels/core/model_view.hpp"
#include "kernels/core/scratch.hpp"

namespace rarenet {

/// Islands that hold a terminal are numbered first.
class Islands {
 public:
  RARENET_HD Islands(const ModelView& model, Scratch& scratch)
      : island_(scratch.take<int>(model.nodes)),
        nodes_(scratch.take<NodeId>(model.nodes + 1)),
        stack_(scratch.take<NodeId>(model.nodes + 1)),
        first_node_(scratch.take<int>(model.nodes + 1)) {}

  /// Finds them all, unless `stop_if_joined` and the first turns out to hold every terminal. The
  /// search is depth first, and takes a node's last arc first.
  RARENET_HD void find(const ModelView& given, Array<uint8_t> link_down, bool stop_if_joined) {
    // Copies, which the compiler can keep in registers across the stores.
    const ModelView model = given;
    const Array<int> island_of = island_;
    const Array<NodeId> stack = stack_;
    island_of.fill(model.nodes, -1);
    int count = 0;
    int listed = 0;
    with_terminals_ = 0;
    for (NodeId start = 0; start < model.nodes; ++start) {
      if (island_of[start] >= 0) continue;
      with_terminals_ += static_cast<int>(start < model.terminals);
      int missing = stop_if_joined && start == 0 ? model.terminals - 1 : model.nodes;
      first_node_[count] = listed;
      island_of[start] = count++;
      stack[0] = start;
      for (int top = 1; top > 0 && missing > 0;) {
        const NodeId node = nodes_[listed++] = stack[--top];
        for (const Arc arc : model.arcs[node]) {
          // Branch-free, since whether an arc finds a new node is a coin toss.
          const int before = island_of[arc.to];
          const int fresh = (link_down[arc.link] ^ 1) & static_cast<int>(before < 0);
          island_of[arc.to] = before + (-fresh & count);
          stack[top] = arc.to;
          top += fresh;
          missing -= fresh & static_cast<int>(arc.to < model.terminals);
        }
      }
      if (missing <= 0) break;
    }
    first_node_[count_ = count] = listed;
  }

  RARENET_HD int count() const { return count_; }
  RARENET_HD int with_terminals() const { return with_terminals_; }
  RARENET_HD int of(NodeId node) const { return island_[node]; }
  RARENET_HD int size(int island) const { return first_node_[island + 1] - first_node_[island]; }
  RARENET_HD NodeId node(int island, int index) const {
    return nodes_[first_node_[island] + index];
  }

  /// The largest island with a terminal.
  RARENET_HD int mainland() const {
    int largest = 0;
    for (int island = 1; island < with_terminals_; ++island)
      largest = size(island) > size(largest) ? island : largest;
    return largest;
  }

 private:
  Array<int> island_;
  Array<NodeId> nodes_;  // Island by island.
  Array<NodeId> stack_;
  Array<int> first_node_;
  int count_ = 0;
  int with_terminals_ = 0;
};

/// Shortest paths from an island to the mainland, over the links that are down.
class Crossings {
 public:
  RARENET_HD Crossings(const ModelView& model, Scratch& scratch)
      : arcs_(scratch.take<Arc>(2 * model.links)),
        first_arc_(scratch.take<int>(model.nodes)),
        last_arc_(scratch.take<int>(model.nodes)),
        distance_(scratch.take<float>(model.nodes)),
        back_(scratch.take<Arc>(model.nodes)),
        waiting_(scratch.take<int>(model.nodes)),
        reached_(scratch.take<int>(model.nodes)) {}

  RARENET_HD void reset(const Islands& islands) {
    first_arc_.fill(islands.count(), -1);
    distance_.fill(islands.count(), kCertainRisk);
    arc_count_ = 0;
    mainland_ = islands.mainland();
  }

  RARENET_HD int mainland() const { return mainland_; }

  /// Dijkstra's method without a heap, since few islands are ever waiting. False if every way has
  /// a link whose length is kCertainRisk.
  template <class Length>
  RARENET_HD bool connect(const ModelView& model, const Islands& islands, int from, Length length) {
    int waiting = 1;
    int reached = 1;
    waiting_[0] = reached_[0] = from;
    distance_[from] = 0;
    while (waiting > 0) {
      int nearest = 0;
      for (int i = 1; i < waiting; ++i)
        nearest = distance_[waiting_[i]] < distance_[waiting_[nearest]] ? i : nearest;
      const int island = waiting_[nearest];
      if (distance_[island] >= distance_[mainland_]) break;
      waiting_[nearest] = waiting_[--waiting];
      if (first_arc_[island] < 0) list_arcs(model, islands, island);
      for (int i = first_arc_[island]; i < last_arc_[island]; ++i) {
        const Arc arc = arcs_[i];
        const float distance = distance_[island] + length(arc.link);
        if (distance >= smaller(distance_[arc.to], distance_[mainland_])) continue;
        if (distance_[arc.to] == kCertainRisk) waiting_[waiting++] = reached_[reached++] = arc.to;
        distance_[arc.to] = distance;
        back_[arc.to] = {island, arc.link};
      }
    }
    const bool connects = distance_[mainland_] < kCertainRisk;
    for (int i = 0; i < reached; ++i) distance_[reached_[i]] = kCertainRisk;
    return connects;
  }

  /// The links of the path that connect() has just found.
  template <class Visit>
  RARENET_HD void for_each_link(int from, Visit visit) const {
    for (int island = mainland_; island != from; island = back_[island].to)
      visit(back_[island].link);
  }

 private:
  RARENET_HD void list_arcs(const ModelView& model, const Islands& islands, int island) {
    first_arc_[island] = arc_count_;
    for (int i = 0; i < islands.size(island); ++i) {
      for (const Arc arc : model.arcs[islands.node(island, i)]) {
        if (islands.of(arc.to) != island) arcs_[arc_count_++] = {islands.of(arc.to), arc.link};
      }
    }
    last_arc_[island] = arc_count_;
  }

  Array<Arc> arcs_;  // To islands. An island's are listed when a search first leaves it.
  Array<int> first_arc_;
  Array<int> last_arc_;
  Array<float> distance_;
  Array<Arc> back_;
  Array<int> waiting_;
  Array<int> reached_;
  int arc_count_ = 0;
  int mainland_ = 0;
};

}  // namespace rarenet
