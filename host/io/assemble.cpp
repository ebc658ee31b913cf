#include "host/io/assemble.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/schema/amounts.hpp"
#include "host/io/schema/doubts.hpp"
#include "host/io/schema/groups.hpp"
#include "host/io/schema/links.hpp"
#include "host/io/schema/parts.hpp"
#include "host/io/schema/shared_unit.hpp"
#include "host/io/schema/terminals.hpp"
#include "host/io/text/archives.hpp"
#include "host/model/supply.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

void check_options(const ModelOptions& options) {
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw InputError(message);
  };
  const auto is_probability = [](std::optional<double> q) {
    return !q || *q == 0 || (*q >= 1e-300 && *q <= 1);
  };
  const auto is_either = [](const std::string& word, const char* a, const char* b) {
    return word.empty() || word == a || word == b;
  };
  require(is_probability(options.link_q), "--link-q must be 0, or a probability from 1e-300 to 1");
  require(is_probability(options.node_q), "--node-q must be 0, or a probability from 1e-300 to 1");
  const double per_km = options.link_q_per_km.value_or(0);
  require(per_km >= 0 && std::isfinite(per_km),
          "--link-q-per-km must be a number that is not negative");
  require(is_either(options.opposite_arcs, "merge", "keep"),
          "--opposite-arcs must be merge or keep");
  require(options.link_capacity.value_or(0) >= 0,
          "--link-capacity must be a number from 0 up, or inf");
  require(options.mttr.value_or(1) > 0 && std::isfinite(options.mttr.value_or(1)),
          "--mttr must be a number of hours above 0");
  require(!options.for_outages || options.demand.empty(), kNoDemandForOutages);
  require(!options.directed || !options.undirected,
          "--directed and --undirected contradict each other; give one");
  require(is_either(options.decimal, "point", "comma"), "--decimal must be point or comma");
  require(is_either(options.letter_case, "keep", "ignore"), "--letter-case must be keep or ignore");
  require(options.length_unit.empty() || kilometres_in(options.length_unit),
          "--length-unit must be km, m, mi or ft");
}

/// Records which columns were used, and crosses the --column options that they satisfy off the
/// list.
void note_columns(const Roles& roles, const char* prefix, const ModelOptions& options,
                  ColumnChoices& unused, Reading& reading) {
  for (size_t index = 0; index + 1 < kRoleCount; ++index) {
    const auto role = static_cast<Role>(index);
    if (roles.chosen(role)) unused.erase(role);
    if (roles[role]) reading.columns[prefix + std::string(name_of(role))] = roles.header(role);
  }
  std::ranges::move(doubts_about(roles, options), std::back_inserter(reading.warnings));
}

/// Throws InputError for a --column that neither the network's tables nor the candidates can
/// satisfy.
void refuse_unused(ColumnChoices unused, const Roles& links, const ModelOptions& options) {
  for (const Role of_candidates : {Role::kName, Role::kCost}) unused.erase(of_candidates);
  // A pipe can be read only once.
  if (std::error_code absent;
      !unused.empty() && std::filesystem::is_regular_file(options.candidates, absent)) {
    const ColumnChoices choices = parse_choices(options.columns);
    const Document table = read_side_table(read_bytes(options.candidates), options.candidates,
                                           Subject::kCandidates, options.encoding, choices);
    const Roles roles(table.groups, Subject::kCandidates, choices, options);
    std::erase_if(unused, [&](const auto& choice) { return roles.chosen(choice.first); });
  }
  for (const auto& [role, name] : unused) {
    links.records().fail_at_header(
        fmt::format("--column {}: no column is called {}{}; the links' columns are {}",
                    name_of(role), in_quotes(name),
                    looks_numeric(name)
                        ? ", and a position counts only among the network's links, so give the name"
                        : "",
                    links.listing()));
  }
}

void absorb_remarks(const Document& document, Reading& reading) {
  for (const Text& text : document.texts) {
    if (!text.warning.empty()) reading.warnings.push_back(text.warning);
  }
  reading.notes.insert(reading.notes.end(), document.notes.begin(), document.notes.end());
  reading.warnings.insert(reading.warnings.end(), document.warnings.begin(),
                          document.warnings.end());
}

std::vector<char> named_by_links(const Network& network, const LinkRows& rows) {
  std::vector<char> is_named(network.nodes.size());
  for (const Link& link : network.links) is_named[link.source] = is_named[link.target] = 1;
  for (const DroppedLink& each : rows.dropped)
    is_named[each.link.source] = is_named[each.link.target] = 1;
  return is_named;
}

/// No link, terminal or source is at any of them.
void drop_nodes_that_are_out(const NodeTable& table, Reading& reading) {
  if (!table.has_nodes_out()) return;
  Network& network = reading.network;
  std::vector<size_t> new_index(network.nodes.size());
  size_t kept = 0;
  for (size_t node = 0; node < new_index.size(); ++node) {
    if (!table.is_out(node))
      std::swap(network.nodes[new_index[node] = kept++], network.nodes[node]);
  }
  reading.notes.push_back(fmt::format(
      "nodes out of service, or boxes of a drawing, and dropped: {}", new_index.size() - kept));
  network.nodes.resize(kept);
  const auto renumber = [&](std::vector<size_t>& nodes) {
    std::erase_if(nodes, [&](size_t node) { return table.is_out(node); });
    for (size_t& node : nodes) node = new_index[node];
  };
  for (Link& link : network.links) {
    link.source = new_index[link.source];
    link.target = new_index[link.target];
  }
  for (Group& group : network.groups) renumber(group.nodes);
  renumber(network.terminals);
  renumber(network.sources);
}

void fill_in_repair_times(Network& network, std::optional<double> hours) {
  const auto fill = [&](auto& components) {
    for (auto& component : components) component.mttr = component.mttr ? component.mttr : hours;
  };
  fill(network.nodes);
  fill(network.links);
  fill(network.groups);
}

/// A table that an option names, or an empty one.
Document side_table(const std::string& path, Subject subject, const ModelOptions& options,
                    const ColumnChoices& choices) {
  static const Text none{""};
  if (path.empty()) return {none, ""};
  return read_side_table(read_bytes(path), path, subject, options.encoding, choices);
}

}  // namespace

Reading assemble(const Text& text, const Document& document, const ModelOptions& options) {
  check_options(options);
  const ColumnChoices choices = parse_choices(options.columns);
  Reading reading;
  reading.network.directed = options.directed;
  reading.format = document.format;
  reading.encoding = text.encoding;
  if (!text.warning.empty()) reading.warnings.push_back(text.warning);
  const Document group_table = side_table(options.groups, Subject::kGroups, options, choices);
  const Document node_table = side_table(options.nodes, Subject::kNodes, options, choices);
  const Document link_table = side_table(options.links, Subject::kLinkData, options, choices);
  for (const Document* each : {&document, &group_table, &node_table, &link_table})
    absorb_remarks(*each, reading);
  add_caveats(document, options, reading);

  const Roles link_roles(document.links, Subject::kLinks, choices, options);
  Roles node_roles(document.nodes, Subject::kNodes, choices, options);
  if (document.nodes_are_partial) node_roles.find_id_of_table();
  Roles table_node_roles(node_table.nodes, Subject::kNodes, choices, options);
  table_node_roles.find_id_of_table();
  const Roles table_link_roles(link_table.links, Subject::kLinkData, choices, options,
                               link_roles[Role::kMttr].index >= 0);
  const Roles own_group_roles(document.groups, Subject::kGroups, choices, options);
  const Roles table_group_roles(group_table.groups, Subject::kGroups, choices, options);
  ColumnChoices unused = choices;
  note_columns(link_roles, "", options, unused, reading);
  note_columns(table_link_roles, "--links ", options, unused, reading);
  note_columns(node_roles, "node ", options, unused, reading);
  note_columns(table_node_roles, "node ", options, unused, reading);
  note_columns(own_group_roles, "group ", options, unused, reading);
  note_columns(table_group_roles, "group ", options, unused, reading);
  refuse_unused(unused, link_roles, options);
  settle_unit(
      document,
      std::array<const Roles*, 4>{&link_roles, &table_link_roles, &node_roles, &table_node_roles},
      options, reading);

  NodeTable nodes(document, node_roles, link_roles, options, reading);
  if (!options.nodes.empty() && node_table.nodes.size() == 0)
    reading.warnings.push_back(node_table.nodes.header_place() +
                               ": no nodes; list one in each row");
  if (!options.nodes.empty()) nodes.add_table(node_table, table_node_roles);
  add_injections(document, options, nodes.names(), reading);
  LinkRows rows =
      add_links({document, link_roles}, {link_table, table_link_roles}, options, nodes, reading);
  nodes.review(named_by_links(reading.network, rows));
  const LinkAliases aliases =
      settle_directions(document, link_roles, rows.of_link, options, reading);
  add_groups(document, own_group_roles, options, nodes.names(), aliases, rows.dropped, reading);
  add_groups(group_table, table_group_roles, options, nodes.names(), aliases, rows.dropped,
             reading);
  choose_terminals(text, document, options, nodes, reading);
  settle_unloaded(document, reading);
  if (!reading.network.demand && !options.for_outages)
    warn_if_parted(document.links, rows, nodes, reading);
  drop_nodes_that_are_out(nodes, reading);
  if (options.mttr) fill_in_repair_times(reading.network, options.mttr);
  return reading;
}

Reading parse_network(std::string bytes, const std::string& name, const ModelOptions& options) {
  const ColumnChoices choices = parse_choices(options.columns);
  bytes = gunzipped(std::move(bytes), name);
  if (is_zip(bytes)) {
    const Text workbook{name, "", "UTF-8"};
    return assemble(workbook, read_workbook(workbook, bytes, Subject::kLinks, choices), options);
  }
  const Text text = decode(std::move(bytes), name, options.encoding);
  return assemble(text, read_any_format(text, options, choices), options);
}

Reading read_network(const std::string& path, const ModelOptions& options) {
  if (std::error_code unreachable; std::filesystem::is_directory(path, unreachable)) {
    const Text folder{path, "", "UTF-8"};
    return assemble(folder, read_pypsa(folder, files_in(path, options.encoding)), options);
  }
  return parse_network(read_bytes(path), path == "-" ? "standard input" : path, options);
}

}  // namespace rarenet
