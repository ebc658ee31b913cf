#include "host/io/assemble.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "host/io/formats.hpp"
#include "host/io/groups.hpp"
#include "host/io/links.hpp"
#include "host/io/strings.hpp"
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
  require(is_either(options.decimal, "point", "comma"), "--decimal must be point or comma");
  require(is_either(options.letter_case, "keep", "ignore"), "--letter-case must be keep or ignore");
  require(options.length_unit.empty() || kilometres_in(options.length_unit),
          "--length-unit must be km, m, mi or ft");
}

/// Records which columns were used, and crosses the --column options that they satisfy off the
/// list.
void note_columns(const Roles& roles, const char* prefix, ColumnChoices& unused, Reading& reading) {
  for (size_t index = 0; index + 1 < kRoleCount; ++index) {
    const auto role = static_cast<Role>(index);
    if (roles.chosen(role)) unused.erase(role);
    if (roles[role]) reading.columns[prefix + std::string(name_of(role))] = roles.header(role);
  }
}

void drop_repeats(std::vector<size_t>& nodes) {
  std::set<size_t> seen;
  std::erase_if(nodes, [&](size_t node) { return !seen.insert(node).second; });
}

void choose_terminals(const Text& text, const Document& document, const ModelOptions& options,
                      NodeNames& names, Reading& reading) {
  Network& network = reading.network;
  const std::string file = printable(text.name);
  network.sources = options.sources.empty()
                        ? names.resolve_all(document.sources, file + ": sources")
                        : names.resolve_all(options.sources, file + ": --sources");
  drop_repeats(network.sources);
  const std::vector<std::string>& wanted =
      options.terminals.empty() ? document.terminals : options.terminals;
  if (wanted.size() == 1 && equal_ignoring_case(trimmed(wanted[0]), "all")) {
    const std::set<size_t> sources(network.sources.begin(), network.sources.end());
    for (size_t node = 0; node < network.nodes.size(); ++node) {
      if (!sources.contains(node)) network.terminals.push_back(node);
    }
  } else {
    network.terminals = names.resolve_all(
        wanted, file + (options.terminals.empty() ? ": terminals" : ": --terminals"));
    drop_repeats(network.terminals);
  }
  if (network.terminals.size() < (network.sources.empty() ? 2U : 1U)) {
    const std::string message = fmt::format(
        "{}: {}; give --terminals A,B or --terminals all, or one terminal with --sources", file,
        network.terminals.empty() ? "no terminals" : "only one terminal");
    if (!options.allow_incomplete) throw InputError(message);
    reading.warnings.push_back(message);
  }
  if (!options.perfect_terminals) return;
  for (const size_t terminal : network.terminals) network.nodes[terminal].q = 0;
}

void absorb_remarks(const Text& text, const Document& document, Reading& reading) {
  if (!text.warning.empty()) reading.warnings.push_back(text.warning);
  reading.notes.insert(reading.notes.end(), document.notes.begin(), document.notes.end());
  reading.warnings.insert(reading.warnings.end(), document.warnings.begin(),
                          document.warnings.end());
}

}  // namespace

Reading assemble(const Text& text, const Document& document, const ModelOptions& options) {
  check_options(options);
  const ColumnChoices choices = parse_choices(options.columns);
  Reading reading;
  reading.format = document.format;
  reading.encoding = text.encoding;
  absorb_remarks(text, document, reading);

  const bool has_group_table = !options.groups.empty();
  const Text group_text = has_group_table
                              ? decode(read_bytes(options.groups), options.groups, options.encoding)
                              : Text{""};
  const Document group_table = has_group_table ? read_table(group_text, Subject::kGroups, choices)
                                               : Document(group_text, "");
  absorb_remarks(group_text, group_table, reading);

  const Roles link_roles(document.links, Subject::kLinks, choices);
  const Roles node_roles(document.nodes, Subject::kNodes, choices);
  const Roles own_group_roles(document.groups, Subject::kGroups, choices);
  const Roles table_group_roles(group_table.groups, Subject::kGroups, choices);
  ColumnChoices unused = choices;
  note_columns(link_roles, "", unused, reading);
  note_columns(node_roles, "node ", unused, reading);
  note_columns(own_group_roles, "group ", unused, reading);
  note_columns(table_group_roles, "group ", unused, reading);
  for (const auto& [role, name] : unused) {
    document.links.fail_at_header(
        fmt::format("--column {}: no column is called {}; the links' columns are {}", name_of(role),
                    in_quotes(name), link_roles.listing()));
  }

  NodeTable nodes(document, node_roles, options, reading);
  const std::vector<size_t> rows = add_links(document, link_roles, options, nodes, reading);
  const LinkAliases aliases = settle_directions(document, rows, options, reading);
  add_groups(document, own_group_roles, options, nodes.names(), aliases, reading);
  add_groups(group_table, table_group_roles, options, nodes.names(), aliases, reading);
  choose_terminals(text, document, options, nodes.names(), reading);
  return reading;
}

Reading parse_network(std::string bytes, const std::string& name, const ModelOptions& options) {
  const Text text = decode(std::move(bytes), name, options.encoding);
  return assemble(text, read_any_format(text, parse_choices(options.columns)), options);
}

Reading read_network(const std::string& path, const ModelOptions& options) {
  return parse_network(read_bytes(path), path == "-" ? "standard input" : path, options);
}

}  // namespace rarenet
