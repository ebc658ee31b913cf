// From node records to nodes, and from the ends of links to those nodes.
#pragma once

#include "host/io/node_names.hpp"
#include "host/io/roles.hpp"
#include "rarenet/read.hpp"

namespace rarenet {

class NodeTable {
 public:
  /// Adds the nodes that the document declares to `reading.network`.
  NodeTable(const Document& document, const Roles& node_roles, const ModelOptions& options,
            Reading& reading);

  /// The node at one end of a link. Where nodes are not declared, a new name makes a new node.
  size_t end_of(const Roles& link_roles, size_t row, Role end);

  NodeNames& names() { return names_; }

 private:
  size_t add_undeclared(std::string_view name, const Records& links, size_t row);

  const ModelOptions& options_;
  std::vector<Node>& nodes_;
  NodeNames names_;
  bool declared_;
  bool ends_are_positions_;
  bool minds_letter_case_;
  /// Only the ids that have capitals, by their lower-case form.
  std::unordered_map<std::string, size_t> capitalised_;
};

/// Along the Earth's surface, in kilometres.
double great_circle_km(Position a, Position b);

}  // namespace rarenet
