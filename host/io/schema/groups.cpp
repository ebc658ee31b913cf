#include "host/io/schema/groups.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/base/strings.hpp"
#include "host/io/schema/failure_data.hpp"
#include "host/io/schema/other_rows.hpp"

namespace rarenet {
namespace {

using enum Role;

/// Finds the links and nodes that a row names.
class MemberFinder {
 public:
  MemberFinder(const Roles& roles, NodeNames& node_names, const LinkAliases& aliases,
               const std::vector<DroppedLink>& dropped, Reading& reading)
      : roles_(roles),
        node_names_(node_names),
        reading_(reading),
        names_(link_names(reading.network)) {
    const std::vector<Link>& links = reading.network.links;
    for (size_t i = 0; i < links.size(); ++i) {
      by_ends_[std::minmax(links[i].source, links[i].target)].push_back(i);
      if (!links[i].id.empty()) by_name_[links[i].id].push_back(i);
      if (names_[i] != links[i].id) by_name_[names_[i]].push_back(i);
    }
    // A link with an id still answers to its ends.
    ends_names_.reserve(links.size());
    for (size_t i = 0; i < links.size() && roles[kLink]; ++i) {
      const std::vector<Node>& nodes = reading.network.nodes;
      if (by_ends_[std::minmax(links[i].source, links[i].target)].size() == 1 &&
          !links[i].id.empty())
        by_name_.try_emplace(
            ends_names_.emplace_back(nodes[links[i].source].id + "-" + nodes[links[i].target].id),
            1, i);
    }
    for (const auto& [id, link] : aliases) by_name_[id].push_back(link);
    // A link that is out of service may still be named, and adds nothing to its group.
    for (const DroppedLink& each : dropped) {
      by_name_.try_emplace(each.link.id);
      by_ends_.try_emplace(std::minmax(each.link.source, each.link.target));
    }
  }

  bool names_anything_known(size_t row) {
    return (!roles_.cell(row, kLink).empty() && by_name_.contains(roles_.cell(row, kLink))) ||
           node_names_.knows(roles_.cell(row, kNode)) ||
           (node_names_.knows(roles_.cell(row, kSource)) &&
            node_names_.knows(roles_.cell(row, kTarget)));
  }

  /// False if the row names no member.
  bool add_members(size_t row, Group& group) {
    const bool has_name = !roles_.cell(row, kLink).empty();
    const bool has_ends = !roles_.cell(row, kSource).empty() || !roles_.cell(row, kTarget).empty();
    if (has_name) {
      for (const size_t link : links_named(row)) group.links.push_back(link);
    } else if (has_ends) {
      for (const size_t link : links_between(row)) group.links.push_back(link);
    }
    if (!roles_.cell(row, kNode).empty()) group.nodes.push_back(node_in(row, kNode));
    return has_name || has_ends || !roles_.cell(row, kNode).empty();
  }

 private:
  size_t node_in(size_t row, Role role) {
    return node_names_.resolve(roles_.cell(row, role), [&] { return roles_.records().place(row); });
  }

  /// Several, if they are the circuits of one row.
  const std::vector<size_t>& links_named(size_t row) const {
    const std::string_view name = roles_.cell(row, kLink);
    const auto found = by_name_.find(name);
    if (found == by_name_.end()) {
      roles_.records().fail(row, fmt::format("no link is called {}.{}", in_quotes(name),
                                             suggestions(name, {names_.begin(), names_.end()})));
    }
    const auto ends_of = [&](size_t link) {
      return std::minmax(reading_.network.links[link].source, reading_.network.links[link].target);
    };
    if (std::ranges::any_of(found->second, [&](size_t link) {
          return ends_of(link) != ends_of(found->second[0]);
        })) {
      roles_.records().fail(row, fmt::format("{} links are called {}; give them different ids, or "
                                             "name this one by source and target",
                                             found->second.size(), in_quotes(name)));
    }
    return found->second;
  }

  const std::vector<size_t>& links_between(size_t row) {
    const size_t source = node_in(row, kSource);
    const size_t target = node_in(row, kTarget);
    const auto found = by_ends_.find(std::minmax(source, target));
    if (found == by_ends_.end()) {
      roles_.records().fail(
          row,
          fmt::format("no link joins {} and {}; correct the row, or add the link to the network",
                      in_quotes(roles_.cell(row, kSource)), in_quotes(roles_.cell(row, kTarget))));
    }
    const std::vector<size_t>& links = found->second;
    if (links.size() > 1 && !std::exchange(warned_, true)) {
      reading_.warnings.push_back(
          fmt::format("{}: all {} parallel links between these nodes join the group; to pick one, "
                      "name it in a link column, as {}",
                      roles_.records().place(row), links.size(), in_quotes(names_[links[0]])));
    }
    return links;
  }

  const Roles& roles_;
  NodeNames& node_names_;
  Reading& reading_;
  std::vector<std::string> names_;
  std::vector<std::string> ends_names_;
  std::unordered_map<std::string_view, std::vector<size_t>> by_name_;
  std::map<std::pair<size_t, size_t>, std::vector<size_t>> by_ends_;
  bool warned_ = false;
};

}  // namespace

void add_groups(const Document& document, const Roles& roles, const ModelOptions& options,
                NodeNames& node_names, const LinkAliases& aliases,
                const std::vector<DroppedLink>& dropped, Reading& reading) {
  const Records& records = document.groups;
  if (records.columns().empty()) return;
  if (!roles[kGroup] || records.size() == 0) {
    records.fail_at_header(
        "a group table needs a header with group, q, and link, node, or source and target, then "
        "one row for each member");
  }
  const FailureData data(roles, document, options);
  MemberFinder finder(roles, node_names, aliases, dropped, reading);
  std::vector<Group> groups;
  std::vector<size_t> first_rows;
  std::unordered_map<std::string, size_t> by_name;
  size_t current = 0;
  for (size_t row = 0; row < records.size(); ++row) {
    // A row with no name continues the group above, as under a spreadsheet's merged cell.
    const std::string_view name = roles.cell(row, kGroup);
    // Totals may count the members, and a count may happen to be a node's number.
    const bool is_last_total = row > 0 && row + 1 == records.size() &&
                               is_among(lowercase(name), "total totals") &&
                               !by_name.contains(lowercase(name));
    if (document.is_table && (is_last_total || (seems_totals(records, row, name) &&
                                                !finder.names_anything_known(row)))) {
      reading.warnings.push_back(totals_warning(records, row));
      continue;
    }
    if (name.empty() && groups.empty())
      records.fail(row, "this row has no group; fill in its name");
    if (!name.empty())
      current = document.is_table ? by_name.emplace(lowercase(name), groups.size()).first->second
                                  : groups.size();
    if (current == groups.size()) {
      groups.push_back({std::string(name), std::nan("")});
      first_rows.push_back(row);
    }
    Group& group = groups[current];
    if (const std::optional<double> q = data.probability(row, !std::isnan(group.q))) {
      if (std::abs(*q - group.q) > 1e-9 * *q) {
        records.fail(row, fmt::format("group {} has q = {} here, but {} above; give it one value",
                                      in_quotes(group.name), *q, group.q));
      }
      group.q = *q;
    }
    if (const std::optional<double> hours = data.repair_time(row)) {
      if (options.for_outages && group.mttr && group.mttr != hours) {
        records.fail(
            row, fmt::format(
                     "group {} has a repair time of {} h here, but {} h above; give it one value",
                     in_quotes(group.name), *hours, *group.mttr));
      }
      group.mttr = hours;
    }
    if (!finder.add_members(row, group) && document.is_table)
      records.fail(row, "this row names no member; fill in link, node, or source and target");
  }
  for (size_t i = 0; i < groups.size(); ++i) {
    if (std::isnan(groups[i].q)) {
      records.fail(
          first_rows[i],
          fmt::format(
              "group {} has no failure data; give it a q, or name the column with --column q=NAME",
              in_quotes(groups[i].name)));
    }
    if (groups[i].links.empty() && groups[i].nodes.empty()) {
      reading.warnings.push_back(fmt::format("{}: group {} has no links or nodes",
                                             records.place(first_rows[i]),
                                             in_quotes(groups[i].name)));
    }
    reading.network.groups.push_back(std::move(groups[i]));
  }
}

}  // namespace rarenet
