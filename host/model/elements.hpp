// A model seen as links and nodes that fail independently, which is what flows and paths can weigh.
#pragma once

#include <vector>

#include "host/model/model.hpp"

namespace rarenet {

struct Element {
  bool is_node;
  int index;      ///< Of the link or node.
  Real q;         ///< Of all the shocks that amount to its failure.
  ShockId shock;  ///< The most probable of them.
};

struct Elements {
  explicit Elements(const Model& model);

  /// Puts the links in this order, with each node before its first link.
  void reorder(const Model& model, const std::vector<LinkId>& links);

  /// To begin with, breadth first from terminal 0.
  std::vector<Element> list;
  bool has_nodes = false;
  /// A shock that takes down several links, but not just those of one node. It is in no element.
  bool has_groups = false;
};

}  // namespace rarenet
