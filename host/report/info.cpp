#include "host/report/info.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/base/strings.hpp"
#include "host/base/disjoint_sets.hpp"
#include "host/base/lists.hpp"
#include "host/report/format.hpp"

namespace rarenet {
namespace {

std::string first_few(const std::vector<std::string>& names) {
  constexpr ptrdiff_t kShown = 8;
  const ptrdiff_t shown = std::min(std::ssize(names), kShown);
  const std::string list = fmt::format("{}", fmt::join(names.begin(), names.begin() + shown, ", "));
  return shown < std::ssize(names) ? fmt::format("{} and {} more", list, std::ssize(names) - shown)
                                   : list;
}

size_t count_parallel_links(const Network& network) {
  const auto far_ends = Lists<int>::grouped(count_of(network.nodes), [&](auto emit) {
    for (const Link& link : network.links) {
      const auto [low, high] = std::minmax(link.source, link.target);
      if (low != high) emit(static_cast<int>(low), static_cast<int>(high));
    }
  });
  std::vector<int> last_seen_from(network.nodes.size(), -1);
  size_t count = 0;
  for (int node = 0; node < far_ends.size(); ++node) {
    for (const int other : far_ends[node])
      count += std::exchange(last_seen_from[other], node) == node ? 1 : 0;
  }
  return count;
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
  info.parts = info.nodes = network.nodes.size();
  info.links = network.links.size();
  info.groups = network.groups.size();
  info.shocks = count_shocks(network);
  for (const size_t node : network.terminals) info.terminals.push_back(network.nodes[node].id);
  for (const size_t node : network.sources) info.sources.push_back(network.nodes[node].id);

  DisjointSets parts(static_cast<int>(info.nodes));

  for (const Link& link : network.links) {
    if (parts.unite(static_cast<int>(link.source), static_cast<int>(link.target))) --info.parts;
    if (link.source == link.target) ++info.loops;
    if (std::isnan(link.q)) continue;
    const auto range = info.link_q_range.value_or(std::array{link.q, link.q});
    info.link_q_range = {std::min(range[0], link.q), std::max(range[1], link.q)};
  }
  info.parallel_links = count_parallel_links(network);
  return info;
}

std::string to_text(const Info& info) {
  Table rows{{"format", fmt::format("{} ({})", info.format, info.encoding)},
             {"nodes",
              fmt::format("{}, in {} part{}", info.nodes, info.parts, info.parts == 1 ? "" : "s")},
             {"links", fmt::format("{} ({} parallel, {} loops)", info.links, info.parallel_links,
                                   info.loops)},
             {"groups", std::to_string(info.groups)},
             {"shocks", std::to_string(info.shocks)}};
  if (!info.terminals.empty()) rows.push_back({"terminals", first_few(info.terminals)});
  if (!info.sources.empty()) rows.push_back({"sources", first_few(info.sources)});
  if (info.link_q_range)
    rows.push_back({"link q", fmt::format("{:.6g} to {:.6g}", (*info.link_q_range)[0],
                                          (*info.link_q_range)[1])});
  for (const auto& [role, column] : info.columns)
    rows.push_back({"column", fmt::format("{} = {}", role, in_quotes(column))});
  for (const std::string& note : info.notes) rows.push_back({"note", note});
  if (info.likeliest_cut) {
    rows.push_back(
        {"most probable cut", fmt::format("{} ({})", list_members(info.likeliest_cut->members),
                                          scientific(info.likeliest_cut->probability, 3))});
  }
  return align(rows);
}

std::string to_text(const std::vector<MethodInfo>& methods) {
  Table rows{{"method", "models", "devices", ""}};
  for (const MethodInfo& method : methods) {
    rows.push_back(
        {method.alias.empty() ? method.name : fmt::format("{} ({})", method.name, method.alias),
         method.models, fmt::format("{}", fmt::join(method.devices, " ")), method.summary});
  }
  return align(rows);
}

std::string to_text(const std::vector<DeviceInfo>& devices) {
  Table rows;
  for (const DeviceInfo& device : devices)
    rows.push_back(
        {device.device, (device.available ? "" : "not available: ") + device.description});
  return align(rows);
}

}  // namespace rarenet
