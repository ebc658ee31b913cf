// A model's shocks sorted by what they strike: one link, one node, or a group.
#pragma once

#include <vector>

#include "host/model/model.hpp"

namespace rarenet {

struct Causes {
  explicit Causes(const Model& model);

  /// Each list has its most probable shock first.
  Lists<ShockId> of_link;
  Lists<ShockId> of_node;      ///< Those that take down just the node's links, two or more.
  Lists<ShockId> groups_over;  ///< By link: the shocks that are neither.
  std::vector<ShockId> groups;
};

/// The node whose links are just those of the shock, or -1.
NodeId node_struck_by(const Model& model, ShockId shock);

/// The probability that any of the shocks is present.
Real any_of(const Shocks& model, Range<ShockId> shocks);

}  // namespace rarenet
