#include "rarenet/info.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "host/base/strings.hpp"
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

}  // namespace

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
  if (info.throughput) add_throughput(rows, *info.throughput);
  if (info.likeliest_cut) {
    rows.push_back(
        {"most probable cut", fmt::format("{} ({})", list_members(info.likeliest_cut->members),
                                          scientific(info.likeliest_cut->probability, 3))});
  }
  return align(rows);
}

std::string to_text(const std::vector<MethodInfo>& methods) {
  Table rows{{"method", "models", "questions", "devices", ""}};
  for (const MethodInfo& method : methods) {
    rows.push_back(
        {method.alias.empty() ? method.name : fmt::format("{} ({})", method.name, method.alias),
         method.models, method.questions, fmt::format("{}", fmt::join(method.devices, " ")),
         method.summary});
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
