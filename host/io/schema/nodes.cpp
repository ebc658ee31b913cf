#include "host/io/schema/nodes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <numeric>

#include "host/base/strings.hpp"
#include "host/io/schema/amounts.hpp"
#include "host/io/schema/failure_data.hpp"
#include "host/io/schema/other_rows.hpp"
#include "host/io/schema/positions.hpp"
#include "host/io/schema/service.hpp"

namespace rarenet {
namespace {

using enum Role;

std::optional<size_t> as_index(std::string_view text) {
  size_t index = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), index);
  return error == std::errc() && end == text.end() ? std::optional(index) : std::nullopt;
}

}  // namespace

NodeTable::NodeTable(const Document& document, const Roles& node_roles, const Roles& link_roles,
                     const ModelOptions& options, Reading& reading)
    : options_(options),
      reading_(reading),
      records_(document.nodes),
      link_roles_(link_roles),
      nodes_(reading.network.nodes),
      names_(nodes_),
      declared_(document.nodes.size() > 0 && !document.nodes_are_partial),
      ends_are_positions_(document.ends_may_be_positions),
      minds_letter_case_(document.is_table && options.letter_case != "keep"),
      is_table_(document.is_table) {
  const Records& records = document.nodes;
  if (!declared_) {
    if (records.size() > 0) add_table(document, node_roles);
    return;
  }
  nodes_.reserve(records.size());
  for (size_t row = 0; row < records.size(); ++row) {
    const std::string_view label = node_roles.cell(row, kLabel);
    std::string id(node_roles.cell(row, kId));
    if (!node_roles[kId]) id = label.empty() || names_.find_id(label) ? std::to_string(row) : label;
    if (id.empty()) records.fail(row, "this node has no id; give it one");
    if (const auto twin = names_.find_id(id)) {
      records.fail(row,
                   fmt::format("node {} is already declared at {}; give each node an id of its own",
                               in_quotes(id), records.place(*twin)));
    }
    // Where ids are numbers, a number in a link is an id.
    if ((node_roles[kId] || (document.ends_are_quoted && id == label)) && as_index(id))
      ends_are_positions_ = false;
    nodes_[names_.add(id)].q = options.node_q.value_or(0);
  }
  std::vector<size_t> node_of_row(records.size());
  std::iota(node_of_row.begin(), node_of_row.end(), 0);
  read_attributes(document, node_roles, node_of_row);
}

void NodeTable::add_table(const Document& document, const Roles& roles) {
  const Records& records = roles.records();
  if (!roles[kId]) {
    records.fail_at_header(fmt::format(
        "cannot tell which column names the node; give --column node=NAME (the columns are {})",
        roles.listing()));
  }
  std::vector<size_t> node_of_row;
  std::unordered_map<size_t, size_t> row_of_node;
  for (size_t row = 0; row < records.size(); ++row) {
    const std::string_view name = without_point_zero(roles.cell(row, kId));
    if (document.is_table && is_row_of_totals(records, row, name)) {
      reading_.warnings.push_back(totals_warning(records, row));
      node_of_row.push_back(kSkippedRow);
      continue;
    }
    if (name.empty()) records.fail(row, "this row names no node; fill it in, or remove the row");
    const std::optional<size_t> known =
        declared_ ? names_.resolve(name, [&] { return records.place(row); }) : names_.find_id(name);
    const size_t node = known ? *known : add_undeclared(name, records, row);
    if (const auto [earlier, is_new] = row_of_node.emplace(node, row); !is_new) {
      records.fail(row, fmt::format("node {} is already listed at {}; keep one row for each node",
                                    in_quotes(name), records.place(earlier->second)));
    }
    if (!declared_) table_rows_.emplace(node, std::pair(&records, row));
    node_of_row.push_back(node);
  }
  read_attributes(document, roles, node_of_row);
}

/// A site may well be called Total, but then the network has it too.
bool NodeTable::is_row_of_totals(const Records& records, size_t row, std::string_view name) {
  if (!seems_totals(records, row, name)) return false;
  if (name.empty()) return true;
  if (declared_) return !names_.knows(name);
  if (!linked_) {
    linked_.emplace();
    for (size_t link = 0; link < link_roles_.records().size(); ++link) {
      const std::string_view source = link_roles_.cell(link, kSource);
      const std::string_view target = link_roles_.cell(link, kTarget);
      if (!target.empty())
        linked_->insert(
            {lowercase(without_point_zero(source)), lowercase(without_point_zero(target))});
    }
  }
  return !linked_->contains(lowercase(name));
}

void NodeTable::read_attributes(const Document& document, const Roles& roles,
                                const std::vector<size_t>& node_of_row) {
  const FailureData data(roles, document, options_);
  Amounts amounts(roles, document, options_, reading_);
  ServiceStatus status(roles, options_.out_of_service, reading_.warnings);
  for (size_t row = 0; row < node_of_row.size(); ++row) {
    if (node_of_row[row] == kSkippedRow) continue;
    Node& node = nodes_[node_of_row[row]];
    if (const std::string_view label = roles.cell(row, kLabel); !label.empty()) node.label = label;
    node.q = data.probability(row, node.q > 0).value_or(node.q);
    if (const auto hours = data.repair_time(row)) node.mttr = hours;
    amounts.read_node(row, node);
    if (!status.is_in_service(row)) set_out(node_of_row[row]);
  }
  read_positions(roles, data, node_of_row, reading_);
  names_.forget_labels();
}

void NodeTable::set_out(size_t node) {
  is_out_.resize(std::max(is_out_.size(), node + 1));
  is_out_[node] = 1;
}

void NodeTable::place_ends(const Link& link, const Drawing& drawing) {
  if (!drawing.kilometres) return;
  for (const int end : {0, 1}) {
    std::optional<Position>& position = nodes_[end == 0 ? link.source : link.target].position;
    if (!position) position = drawing.ends[end];
  }
  reading_.network.geographic = true;
}

/// In a table, any slip makes a new node.
void NodeTable::warn_of_stray_marks() {
  for (const Node& node : nodes_) {
    const std::string_view bare =
        std::string_view(node.id).substr(0, node.id.find_last_not_of(".,;:") + 1);
    if (bare.size() == node.id.size() || !names_.find_id(bare)) continue;
    reading_.warnings.push_back(
        fmt::format("{}: {} and {} are taken as two nodes; if they are one, spell it one way",
                    link_roles_.records().header_place(), in_quotes(node.id), in_quotes(bare)));
    return;
  }
}

void NodeTable::review(const std::vector<char>& is_named) {
  if (is_table_) warn_of_stray_marks();
  const std::vector<std::string>& columns = records_.columns();
  const auto box = std::ranges::find(columns, "isGroup");
  std::vector<size_t> strays;
  for (size_t node = 0; node < nodes_.size(); ++node) {
    if (is_named[node] != 0 || is_out(node)) continue;
    if (declared_ && box != columns.end() &&
        records_.cell(node, static_cast<int>(box - columns.begin())) == "1") {
      set_out(node);
    } else if (table_rows_.contains(node)) {
      strays.push_back(node);
    }
  }
  if (strays.empty()) return;
  std::vector<std::string_view> linked;
  for (size_t node = 0; node < nodes_.size(); ++node) {
    if (is_named[node] != 0) linked.push_back(nodes_[node].id);
  }
  reading_.warnings.push_back(
      fmt::format("{}: no link names node {}{}; correct the name, or remove the row.{}",
                  place_of(strays[0]), in_quotes(nodes_[strays[0]].id),
                  strays.size() > 1 ? fmt::format(" or {} more", strays.size() - 1) : "",
                  suggestions(nodes_[strays[0]].id, linked)));
}

std::string NodeTable::place_of(size_t node) const {
  if (declared_) return records_.place(node);
  const auto row = table_rows_.find(node);
  return row == table_rows_.end() ? "" : row->second.first->place(row->second.second);
}

std::optional<size_t> NodeTable::node_drawn_at(Position position, bool on_earth) {
  if (!places_) {
    places_.emplace(on_earth);
    for (size_t node = 0; node < nodes_.size(); ++node) {
      if (nodes_[node].position && table_rows_.contains(node))
        places_->add({*nodes_[node].position, nodes_[node].id, true});
    }
  }
  const Places::Place* const place = places_->nearest(position);
  return place == nullptr ? std::nullopt : names_.find_id(place->name);
}

size_t NodeTable::end_of(const Roles& link_roles, size_t row, Role end, const Drawing* drawing) {
  const size_t side = end == kSource ? 0 : 1;
  if (drawing != nullptr && drawing->is_nameless[side] && !options_.nodes.empty()) {
    if (const auto node = node_drawn_at(drawing->ends[side], drawing->kilometres.has_value()))
      return *node;
  }
  const Records& links = link_roles.records();
  if (row + 4 < links.size()) names_.prefetch(link_roles.cell(row + 4, end));
  std::string_view name = link_roles.cell(row, end);
  // A column of numbers with one gap comes out of a spreadsheet or pandas as "7.0": that is node 7.
  if (const std::string_view whole = without_point_zero(name);
      whole != name && !names_.find_id(name))
    name = whole;
  if (name.empty() || (name == "-" && !declared_))
    links.fail(row,
               fmt::format("this link has no {}; fill it in, or remove the row", name_of(end)));
  if (const auto position = ends_are_positions_ ? as_index(name) : std::nullopt;
      position && declared_ && *position < nodes_.size()) {
    return *position;
  }
  if (const auto node = names_.find_id(name)) return *node;
  if (!declared_) return add_undeclared(name, links, row);
  links.fail(row,
             fmt::format("the {} {} is not a declared node; declare it, or correct the link.{}",
                         name_of(end), in_quotes(name), names_.nearest(name)));
}

std::optional<size_t> NodeTable::find_in_other_width(std::string_view name) const {
  if (!is_table_ || (widened_.empty() && !may_have_wide_forms(name))) return std::nullopt;
  const std::string narrow = with_narrow_forms(name);
  const auto found = widened_.find(narrow);
  return found != widened_.end() ? found->second : names_.find_id(narrow);
}

size_t NodeTable::add_undeclared(std::string_view name, const Records& links, size_t row) {
  if (const auto twin = find_in_other_width(name)) return *twin;
  if (minds_letter_case_) {
    std::string folded = lowercase(name);
    const auto found = capitalised_.find(folded);
    const std::optional<size_t> twin =
        found != capitalised_.end() ? found->second : names_.find_id(folded);
    if (twin && options_.letter_case == "ignore") return *twin;
    if (twin) {
      links.fail(row, fmt::format("{} and {} differ only in letter case; give --letter-case ignore "
                                  "if they are one node, or --letter-case keep if two",
                                  in_quotes(name), in_quotes(nodes_[*twin].id)));
    }
    if (folded != name) capitalised_.emplace(std::move(folded), nodes_.size());
  }
  const size_t node = names_.add(name);
  if (may_have_wide_forms(name)) widened_.emplace(with_narrow_forms(name), node);
  nodes_[node].q = options_.node_q.value_or(0);
  return node;
}

}  // namespace rarenet
