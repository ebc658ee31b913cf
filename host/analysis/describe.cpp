// What `rarenet info` finds out about a network.
#include <algorithm>
#include <cmath>
#include <utility>

#include "host/analysis/likeliest.hpp"
#include "host/model/transport.hpp"
#include "rarenet/info.hpp"

namespace rarenet {
namespace {

int count_parallel_links(const Lists<Arc>& arcs) {
  std::vector<NodeId> last_seen_from(arcs.size(), -1);
  int count = 0;
  for (NodeId node = 0; node < arcs.size(); ++node) {
    for (const Arc arc : arcs[node])
      count += std::exchange(last_seen_from[arc.to], node) == node ? 1 : 0;
  }
  return count / 2;
}

bool has_question(const Network& network) {
  if (!network.demand) return network.terminals.size() >= (network.sources.empty() ? 2U : 1U);
  return problem_with(flow_ends(network)).empty() &&
         std::ranges::all_of(network.links,
                             [](const Link& link) { return link.capacity.has_value(); });
}

void add_likeliest_cut(const Network& network, Info& info) {
  if (std::ranges::any_of(network.links, [](const Link& link) { return std::isnan(link.q); }))
    return;
  Cancellation never;
  LikeliestCuts found = likeliest_cuts(network, build_model(network), 1, never);
  if (!found.cuts.empty()) info.likeliest_cut = std::move(found.cuts[0]);
  if (found.was_cut_short) info.warnings.emplace_back(kCutShortWarning);
}

}  // namespace

Info describe(const Reading& reading) {
  const Network& network = reading.network;
  Info info;
  info.format = reading.format;
  info.encoding = reading.encoding;
  info.columns = reading.columns;
  info.notes = reading.notes;
  info.warnings = reading.warnings;
  info.nodes = network.nodes.size();
  info.links = network.links.size();
  info.groups = network.groups.size();
  info.shocks = count_shocks(network);
  for (const size_t node : network.terminals) info.terminals.push_back(network.nodes[node].id);
  for (const size_t node : network.sources) info.sources.push_back(network.nodes[node].id);

  std::vector<LinkEnds> ends;
  ends.reserve(info.links);
  for (const Link& link : network.links) {
    ends.push_back({static_cast<NodeId>(link.source), static_cast<NodeId>(link.target)});
    if (link.source == link.target) ++info.loops;
    if (std::isnan(link.q)) continue;
    const auto range = info.link_q_range.value_or(std::array{link.q, link.q});
    info.link_q_range = {std::min(range[0], link.q), std::max(range[1], link.q)};
  }
  const Lists<Arc> arcs = arcs_of(count_of(network.nodes), ends);
  info.parts = count_parts(arcs);
  info.parallel_links = count_parallel_links(arcs);
  if (!has_question(network)) return info;
  Cancellation never;
  if (network.demand) info.throughput = Transport(network, never).throughput();
  add_likeliest_cut(network, info);
  return info;
}

}  // namespace rarenet
