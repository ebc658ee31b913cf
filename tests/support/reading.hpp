// Shorthands for the readers' tests.
#pragma once

#include <fmt/core.h>

#include <fstream>

#include "tests/support/support.hpp"

namespace rarenet::testing {

inline Reading parse(const std::string& text, ModelOptions options = {}) {
  if (options.terminals.empty()) options.terminals = {"all"};
  return parse_network(text, "input", options);
}

inline std::string saved(const std::string& name, const std::string& content) {
  const std::string path = ::testing::TempDir() + name;
  std::ofstream(path) << content;
  return path;
}

inline std::string joined(const std::vector<std::string>& lines) {
  std::string all;
  for (const std::string& line : lines) all += line + "\n";
  return all;
}

/// As a question of capacity reads it.
inline Reading under_demand(const std::string& text, ModelOptions options = {}) {
  if (options.demand.empty()) options.demand = "1";
  options.link_q = 0.1;
  options.allow_incomplete = true;
  return parse_network(text, "input", options);
}

/// As "10 20/5 inf", where a second figure is the capacity in reverse.
inline std::string capacities_in(const Network& network) {
  std::string list;
  for (const Link& link : network.links) {
    list += fmt::format("{}{:.6g}", list.empty() ? "" : " ", link.capacity.value_or(-1));
    if (link.reverse_capacity) list += fmt::format("/{:.6g}", *link.reverse_capacity);
  }
  return list;
}

/// As "A+50 B-30", for a supply and a load. Those of 0 are left out.
inline std::string injections_in(const Network& network) {
  std::string list;
  for (const Node& node : network.nodes) {
    if (node.supply > 0.0) list += fmt::format(" {}+{:.6g}", node.id, *node.supply);
    if (node.load > 0.0) list += fmt::format(" {}-{:.6g}", node.id, *node.load);
  }
  return list.empty() ? list : list.substr(1);
}

/// The q of a file's only link.
inline double only_q(const std::string& text, const ModelOptions& options = {}) {
  const Network network = parse(text, options).network;
  EXPECT_EQ(network.links.size(), 1U) << text;
  EXPECT_EQ(network.nodes.size(), 2U) << text;
  return network.links.at(0).q;
}

inline std::string refusal(const std::string& text, const ModelOptions& options = {}) {
  return error_of([&] { parse(text, options); });
}

inline std::string warnings_in(const std::string& text,
                               const ModelOptions& options = {.link_q = 0.1}) {
  return joined(parse(text, options).warnings);
}

/// As "A-B A-C", or the refusal.
inline std::string links_in(const std::string& text, ModelOptions options = {}) {
  options.link_q = 0.1;
  std::string list;
  const std::string error = error_of([&] {
    const Network network = parse(text, options).network;
    for (const Link& link : network.links)
      list += (list.empty() ? "" : " ") + network.nodes[link.source].id + "-" +
              network.nodes[link.target].id;
  });
  return list.empty() ? error : list;
}

}  // namespace rarenet::testing
