// A union-find for links that come up.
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

}  // namespace rarenet
