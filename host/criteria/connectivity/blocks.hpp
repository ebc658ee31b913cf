// The biconnected blocks that lie between terminals. The network works just when each of them
// connects its own joints.
#pragma once

#include <vector>

#include "host/model/model.hpp"

namespace rarenet {

struct Blocks {
  explicit Blocks(const Model& model);

  static constexpr int kIrrelevant = -1;

  std::vector<int> of_link;    ///< kIrrelevant for a link on no simple path between terminals.
  std::vector<NodeId> top;     ///< By block: its joint on the side of terminal 0.
  std::vector<char> is_joint;  ///< By node: a terminal, or a cut node between terminals.
};

/// The parts of a model that fail independently of each other. It fails when any of them does.
std::vector<Model> independent_pieces(const Model& model);

/// One model that fails when any of the pieces does.
Model join_pieces(const std::vector<Model>& pieces);

}  // namespace rarenet
