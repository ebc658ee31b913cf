#include "host/io/schema/links.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/io/schema/amounts.hpp"
#include "host/io/schema/link_data.hpp"
#include "host/io/schema/other_rows.hpp"
#include "host/io/schema/service.hpp"
#include "host/io/schema/shared_unit.hpp"

namespace rarenet {
namespace {

using enum Role;

/// Without any data yet.
Link bare_link(LinkSource network, size_t row, NodeTable& nodes) {
  const std::vector<Drawing>& drawings = network.document.drawings;
  const Drawing* const drawing = row < drawings.size() ? &drawings[row] : nullptr;
  const size_t source = nodes.end_of(network.roles, row, kSource, drawing);
  Link link{source, nodes.end_of(network.roles, row, kTarget, drawing), 0,
            std::string(network.roles.cell(row, kId))};
  if (drawing != nullptr) nodes.place_ends(link, *drawing);
  return link;
}

std::vector<std::optional<JoinedRow>> joined_rows(LinkSource network, const Roles& table,
                                                  const std::vector<size_t>& totals,
                                                  NodeTable& nodes, Reading& reading) {
  std::vector<std::optional<Link>> links(network.document.links.size());
  for (size_t row = 0; row < links.size(); ++row) {
    if (!std::ranges::binary_search(totals, row)) links[row] = bare_link(network, row, nodes);
  }
  nodes.names().forget_labels();
  return join_link_data(table, network.roles, links, nodes.names(), reading);
}

}  // namespace

LinkRows add_links(LinkSource network, LinkSource table, const ModelOptions& options,
                   NodeTable& nodes, Reading& reading) {
  const auto [document, roles] = network;
  const Records& records = document.links;
  if (records.size() == 0 && document.nodes.size() == 0)
    records.fail_at_header("no links found; list at least one");
  if (records.size() > kMostLinks)
    records.fail(kMostLinks, "more than the limit of 5 million links; split the network");
  if (records.size() > 0 && (!roles[kSource] || !roles[kTarget])) {
    records.fail_at_header(
        fmt::format("cannot tell which columns hold a link's ends; give --column source=NAME "
                    "--column target=NAME (the columns are {})",
                    roles.listing()));
  }
  LinkProbabilities probabilities(network, table, options, reading);
  ServiceStatus status(roles, options.out_of_service, reading.warnings);
  Amounts amounts(roles, document, options, reading);
  ServiceStatus table_status(table.roles, options.out_of_service, reading.warnings);
  Amounts table_amounts(table.roles, table.document, options, reading);
  const std::optional<double> capacity = default_capacity(options, reading.network);
  CircuitCounter circuits(roles, reading.warnings);
  const std::vector<size_t> totals =
      document.is_table ? find_totals(roles, reading.warnings) : std::vector<size_t>();
  const std::vector<std::optional<JoinedRow>> joined =
      table.document.links.columns().empty()
          ? std::vector<std::optional<JoinedRow>>()
          : joined_rows(network, table.roles, totals, nodes, reading);
  std::vector<Link>& links = reading.network.links;
  LinkRows rows;
  rows.of_link.reserve(records.size());
  links.reserve(records.size());
  for (size_t row = 0; row < records.size(); ++row) {
    if (std::ranges::binary_search(totals, row)) continue;
    Link link = bare_link(network, row, nodes);
    const JoinedRow* const data = joined.empty() || !joined[row] ? nullptr : &*joined[row];
    const bool has_new_status = data != nullptr && !table.roles.cell(data->row, kInService).empty();
    const bool is_in =
        (has_new_status ? table_status.is_in_service(data->row) : status.is_in_service(row)) &&
        !nodes.is_out(link.source) && !nodes.is_out(link.target);
    const size_t count = is_in ? circuits.of(row) : 0;
    if (count == 0) {
      rows.dropped.push_back({row, std::move(link)});
      continue;
    }
    if (links.size() + count > kMostLinks)
      records.fail(row,
                   "more than the limit of 5 million links, with all circuits; split the network");
    link.capacity = capacity;
    amounts.read_link(row, link);
    if (data != nullptr) table_amounts.read_link(data->row, link, data->is_turned);
    if (data != nullptr && table.roles[kCapacity]) {
      table_amounts.check_link(data->row, link);
    } else {
      amounts.check_link(row, link);
    }
    probabilities.read(row, data != nullptr ? std::optional(data->row) : std::nullopt, link);
    links.insert(links.end(), count - 1, link);
    links.push_back(std::move(link));
    rows.of_link.insert(rows.of_link.end(), count, row);
  }
  probabilities.write_notes();
  if (!table.roles[kInService]) status.report_unmatched();
  if (!rows.dropped.empty())
    reading.notes.push_back(
        fmt::format("links out of service, and dropped: {}", rows.dropped.size()));
  return rows;
}

}  // namespace rarenet
