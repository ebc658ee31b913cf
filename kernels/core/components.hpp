// Connectivity: a union-find for links that come up, and a search for a fixed set of links.
#pragma once

#include "kernels/core/model_view.hpp"
#include "kernels/core/scratch.hpp"

namespace rarenet {

/// Weighted quick-find. A look-up is one load, and a union visits the nodes of the smaller
/// component, which is where the turnip methods look for links to discard.
class Components {
 public:
  RARENET_HD Components(const ModelView& model, Scratch& scratch)
      : label_(scratch.take<NodeId>(model.nodes)),
        next_(scratch.take<NodeId>(model.nodes)),
        weight_(scratch.take<int>(model.nodes)) {}

  RARENET_HD void reset(const ModelView& model) {
    for (NodeId node = 0; node < model.nodes; ++node) {
      label_[node] = node;
      next_[node] = node;
      weight_[node] = node < model.terminals ? 3 : 2;
    }
    terminal_parts_ = model.terminals;
  }

  RARENET_HD NodeId find(NodeId node) const { return label_[node]; }
  RARENET_HD bool terminals_joined() const { return terminal_parts_ == 1; }

  /// The components at the ends of a link, the smaller as `a`.
  RARENET_HD LinkEnds by_size(LinkEnds link) const {
    return smaller_first({label_[link.a], label_[link.b]});
  }

  RARENET_HD LinkEnds smaller_first(LinkEnds components) const {
    const auto [a, b] = components;
    const NodeId swap = (a ^ b) & -static_cast<int>(weight_[b] < weight_[a]);
    return {a ^ swap, b ^ swap};
  }

  template <class Visit>
  RARENET_HD void for_each_node(NodeId component, Visit visit) const {
    NodeId node = component;
    do {
      visit(node);
      node = next_[node];
    } while (node != component);
  }

  /// Moves component pair.a into pair.b, calling `visit` on each node just before it moves.
  template <class Visit>
  RARENET_HD void unite(LinkEnds pair, Visit visit) {
    for_each_node(pair.a, [&](NodeId node) {
      visit(node);
      label_[node] = pair.b;
    });
    const NodeId after = next_[pair.a];
    next_[pair.a] = next_[pair.b];
    next_[pair.b] = after;
    const int both = weight_[pair.a] & weight_[pair.b] & 1;
    terminal_parts_ -= both;
    weight_[pair.b] += weight_[pair.a] - both;
  }

  RARENET_HD void unite(LinkEnds pair) {
    unite(pair, [](NodeId) {});
  }

 private:
  Array<NodeId> label_;
  Array<NodeId> next_;  // Each component is a ring.
  Array<int> weight_;   // Twice the size, plus one if it holds a terminal.
  int terminal_parts_ = 0;
};

/// Breadth-first search from the first terminal.
class TerminalSearch {
 public:
  RARENET_HD TerminalSearch(const ModelView& model, Scratch& scratch)
      : seen_(scratch.take<uint8_t>(model.nodes)), queue_(scratch.take<NodeId>(model.nodes + 1)) {}

  template <class IsUp>
  RARENET_HD bool connected(const ModelView& model, IsUp is_up) const {
    seen_.fill(model.nodes, 0);
    seen_[0] = 1;
    queue_[0] = 0;
    int missing = model.terminals - 1;
    for (int head = 0, tail = 1; head < tail && missing > 0; ++head) {
      for (const Arc arc : model.arcs[queue_[head]]) {
        // Branch-free, since whether an arc finds a new node is a coin toss.
        const int fresh = static_cast<int>(is_up(arc.link)) & (seen_[arc.to] ^ 1);
        seen_[arc.to] |= fresh;
        queue_[tail] = arc.to;
        tail += fresh;
        missing -= fresh & static_cast<int>(arc.to < model.terminals);
      }
    }
    return missing == 0;
  }

 private:
  Array<uint8_t> seen_;
  Array<NodeId> queue_;
};

}  // namespace rarenet
