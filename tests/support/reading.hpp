// Shorthands for the readers' tests.
#pragma once

#include "tests/support/support.hpp"

namespace rarenet::testing {

inline Reading parse(const std::string& text, ModelOptions options = {}) {
  if (options.terminals.empty()) options.terminals = {"all"};
  return parse_network(text, "input", options);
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
  std::string all;
  for (const std::string& warning : parse(text, options).warnings) all += warning + "\n";
  return all;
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
