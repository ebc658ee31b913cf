// From node records to nodes, and from the ends of links to those nodes.
#pragma once

#include <unordered_set>

#include "host/io/schema/node_names.hpp"
#include "host/io/schema/places.hpp"
#include "host/io/schema/roles.hpp"
#include "rarenet/read.hpp"

namespace rarenet {

class NodeTable {
 public:
  /// Adds the nodes that the document declares to `reading.network`.
  NodeTable(const Document& document, const Roles& node_roles, const Roles& link_roles,
            const ModelOptions& options, Reading& reading);

  /// Lays a table with one row for each node over the nodes so far. Where nodes are not declared, a
  /// new name makes a new node.
  void add_table(const Document& document, const Roles& roles);

  /// The node at one end of a link. Where nodes are not declared, a new name makes a new node.
  /// An end that is only drawn takes any node that a table has put there.
  size_t end_of(const Roles& link_roles, size_t row, Role end, const Drawing* drawing);

  /// Gives the link's ends a position if they have none.
  void place_ends(const Link& link, const Drawing& drawing);

  bool is_out(size_t node) const { return node < is_out_.size() && is_out_[node] != 0; }
  bool has_nodes_out() const { return !is_out_.empty(); }

  /// Once the links are known: sets aside the boxes that a drawing groups its nodes in, and warns
  /// of rows that no link names. `is_named` flags the nodes that some link names.
  void review(const std::vector<char>& is_named);

  /// Where the node has a record, or else nothing.
  std::string place_of(size_t node) const;

  NodeNames& names() { return names_; }

 private:
  void set_out(size_t node);
  void warn_of_stray_marks();
  bool is_row_of_totals(const Records& records, size_t row, std::string_view name);
  std::optional<size_t> node_drawn_at(Position position, bool on_earth);
  std::optional<size_t> find_in_other_width(std::string_view name) const;
  void read_attributes(const Document& document, const Roles& roles,
                       const std::vector<size_t>& node_of_row);
  size_t add_undeclared(std::string_view name, const Records& links, size_t row);

  const ModelOptions& options_;
  Reading& reading_;
  const Records& records_;
  const Roles& link_roles_;
  std::vector<char> is_out_;
  std::unordered_map<size_t, std::pair<const Records*, size_t>> table_rows_;  // By node.
  std::vector<Node>& nodes_;
  NodeNames names_;
  bool declared_;
  bool ends_are_positions_;
  bool minds_letter_case_;
  /// Only the ids that have capitals, by their lower-case form.
  std::unordered_map<std::string, size_t> capitalised_;
  bool is_table_;
  /// Only the ids that have full-width forms, by their narrow form.
  std::unordered_map<std::string, size_t> widened_;
  std::optional<std::unordered_set<std::string>> linked_;  // The names at the ends of links.
  std::optional<Places> places_;                           // Of the nodes of --nodes.
};

}  // namespace rarenet
