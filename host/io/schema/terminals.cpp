#include "host/io/schema/terminals.hpp"

#include <fmt/core.h>

#include <set>

#include "host/base/strings.hpp"
#include "host/model/supply.hpp"
#include "host/model/transport.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

void drop_repeats(std::vector<size_t>& nodes) {
  std::set<size_t> seen;
  std::erase_if(nodes, [&](size_t node) { return !seen.insert(node).second; });
}

}  // namespace

void choose_terminals(const Text& text, const Document& document, const ModelOptions& options,
                      NodeTable& nodes, Reading& reading) {
  NodeNames& names = nodes.names();
  Network& network = reading.network;
  const std::string file = printable(text.name);
  network.sources = options.sources.empty()
                        ? names.resolve_all(document.sources, file + ": sources")
                        : names.resolve_all(options.sources, file + ": --sources");
  drop_repeats(network.sources);
  const auto in_service = [&](std::vector<size_t> list) {
    std::erase_if(list, [&](size_t node) { return nodes.is_out(node); });
    return list;
  };
  if (network.demand && network.sources.empty())
    network.sources = in_service(flow_ends(network).sources);
  if (options.for_outages && network.sources.empty()) {
    for (const std::string& id : document.feeds) {
      if (const auto node = names.find_id(id); node && !nodes.is_out(*node))
        network.sources.push_back(*node);
    }
    drop_repeats(network.sources);
  }
  if (options.for_outages && network.sources.empty())
    throw InputError(file + ": " + kNoSourceForOutages);
  std::vector<std::string> wanted =
      options.terminals.empty() ? document.terminals : options.terminals;
  // The terminals of a file with no sources are for another question: whether they stay together.
  if (options.for_outages && options.terminals.empty() &&
      (wanted.empty() || document.sources.empty()))
    wanted = {"all"};
  if (wanted.size() == 1 && equal_ignoring_case(trimmed(wanted[0]), "all")) {
    const std::set<size_t> sources(network.sources.begin(), network.sources.end());
    for (size_t node = 0; node < network.nodes.size(); ++node) {
      const bool takes_too = network.demand && network.nodes[node].load > 0.0;
      if ((takes_too || !sources.contains(node)) && !nodes.is_out(node))
        network.terminals.push_back(node);
    }
  } else {
    network.terminals = names.resolve_all(
        wanted, file + (options.terminals.empty() ? ": terminals" : ": --terminals"));
    drop_repeats(network.terminals);
  }
  if (network.demand && wanted.empty())
    network.terminals = in_service(flow_ends(network).terminals);
  for (const std::vector<size_t>* list : {&network.terminals, &network.sources}) {
    const auto out = std::ranges::find_if(*list, [&](size_t node) { return nodes.is_out(node); });
    if (out == list->end()) continue;
    throw InputError(
        fmt::format("{}: node {} is out of service, so it cannot be a terminal or a source; choose "
                    "another, or change its status",
                    nodes.place_of(*out).empty() ? file : nodes.place_of(*out),
                    in_quotes(network.nodes[*out].id)));
  }
  if (const std::string problem = network.demand ? problem_with(flow_ends(network)) : "";
      !problem.empty()) {
    if (!options.allow_incomplete) throw InputError(file + ": " + problem);
    reading.warnings.push_back(file + ": " + problem);
  } else if (network.terminals.size() < (network.sources.empty() ? 2U : 1U)) {
    const std::string message = fmt::format(
        "{}: {}; give --terminals A,B or --terminals all, or one terminal with --sources", file,
        network.terminals.empty() ? "no terminals" : "only one terminal");
    if (!options.allow_incomplete) throw InputError(message);
    reading.warnings.push_back(message);
  }
  if (!options.perfect_terminals) return;
  for (const size_t terminal : network.terminals) network.nodes[terminal].q = 0;
}

}  // namespace rarenet
