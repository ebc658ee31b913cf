// Outages as text, JSON and CSV.
#include "rarenet/outages.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/base/strings.hpp"
#include "host/report/format.hpp"
#include "host/report/json_parts.hpp"
#include "host/report/outage_tables.hpp"

namespace rarenet {
namespace {

/// A spreadsheet takes a cell that starts with one of these for a formula, even in quotes.
std::string text_cell(std::string_view text) {
  const std::string shown = printable(text);
  const std::string_view start = trimmed(shown);
  std::string cell =
      !start.empty() && std::string_view("=+-@").find(start[0]) != std::string_view::npos ? "\"'"
                                                                                          : "\"";
  for (const char c : shown) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::string number_cell(std::optional<double> number) {
  return number && std::isfinite(*number) ? fmt::format("{:.10g}", *number) : "";
}

}  // namespace

Table indices_table(const OutageResult& result) {
  Table rows;
  const auto add = [&](const char* name, std::optional<double> value, const std::string& text) {
    if (value) rows.push_back({name, text});
  };
  add("SAIFI", result.saifi,
      fmt::format("{:.4g} outages a year for each customer", result.saifi.value_or(0)));
  add("SAIDI", result.saidi,
      fmt::format("{:.4g} hours out a year for each customer ({})", result.saidi.value_or(0),
                  duration_text(result.saidi.value_or(0))));
  add("CAIDI", result.caidi, fmt::format("{:.4g} hours for each outage", result.caidi.value_or(0)));
  add("ASAI", result.asai,
      result.asai > 1 - 1e-8 ? "1 - " + scientific(*result.unreliability, 3)
                             : fmt::format("{:.10f}", result.asai.value_or(0)));
  add("not served", result.eens,
      fmt::format("{:.4g} {}", result.eens.value_or(0),
                  result.unit.empty() ? "a year (MWh, for loads in MW)"
                                      : energy_unit(result.unit) + " a year"));
  return rows;
}

Table worst_nodes_table(const OutageResult& result) {
  const bool is_timed = result.outages.at(0).frequency.has_value();
  Table rows{{"node", "unreliability", "out a year"}};
  if (is_timed) rows[0].insert(rows[0].end(), {"outages a year", "each lasts"});
  rows[0].emplace_back("likeliest cut");
  for (size_t i = 0; i < std::min(result.outages.size(), kRowsShown); ++i) {
    const NodeOutages& row = result.outages[i];
    const auto [name, id] = names_of({Component::Kind::kNode, row.node, row.id, row.label});
    std::string value = (row.relative_error ? "" : "at least ") + scientific(row.unreliability, 3);
    if (row.relative_error > 0.0) value += " +/- " + percent(*row.relative_error);
    rows.push_back({id.empty() ? name : fmt::format("{} ({})", name, id),
                    row.trusted ? value : value + " (not trusted)",
                    downtime_per_year(row.unreliability.value)});
    const Frequency often = row.frequency.value_or(Frequency{});
    if (is_timed) {
      rows.back().push_back(row.frequency ? fmt::format("{:.3g}", often.outages_per_year) : "");
      rows.back().push_back(often.mean_outage_hours ? duration_text(*often.mean_outage_hours) : "");
    }
    rows.back().push_back(row.cut                        ? list_members(row.cut->members)
                          : row.unreliability.value == 1 ? "always out"
                                                         : "none");
  }
  return rows;
}

std::string to_text(const OutageResult& result) {
  Table rows = indices_table(result);
  if (result.relative_error)
    rows.push_back({"error", result.relative_error == 0.0
                                 ? "none: exact"
                                 : "at most " + percent(*result.relative_error) +
                                       " of SAIDI (one standard error)"});
  rows.push_back({"network", fmt::format("{}; {} customers at {} nodes", size_text(result),
                                         amount_text(result.customers), result.outages.size())});
  add_run(rows, result);
  std::string text = align(rows) + "\nThe worst nodes\n" + align(worst_nodes_table(result), "  ");
  if (result.importance.empty()) return text;
  Table costs{{"customer-hours", "share", "+/-", "component"}};
  for (size_t i = 0; i < std::min(result.importance.size(), kRowsShown); ++i) {
    const OutageCost& row = result.importance[i];
    costs.push_back({fmt::format("{:.4g}", row.customer_hours), percent(row.share),
                     percent(row.share_error), list_members({row.component})});
  }
  return text + "\nWhat goes away each year if one component is made perfect\n" +
         align(costs, "  ");
}

std::string to_json(const OutageResult& result) {
  Json json = run_json(result, "unreliability", result.unreliability);
  json.update({{"nodes", result.nodes},
               {"links", result.links},
               {"shocks", result.shocks},
               {"customers", result.customers},
               {"saifi", or_null(result.saifi)},
               {"saidi", or_null(result.saidi)},
               {"caidi", or_null(result.caidi)},
               {"asai", or_null(result.asai)},
               {"eens", or_null(result.eens)},
               {"unit", or_null(result.unit)}});
  Json rows = Json::array();
  for (const NodeOutages& row : result.outages) {
    Json& node =
        rows.emplace_back(Json{{"node", row.id}, {"label", label_or_id(row)}, {"index", row.node}});
    put(node, "unreliability", row.unreliability);
    node.update({{"relative_error", or_null(row.relative_error)}, {"trusted", row.trusted}});
    put(node, row.frequency);
    node.update({{"customers", row.customers},
                 {"load", or_null(row.load)},
                 {"cut", row.cut ? cut_json(*row.cut) : Json()}});
  }
  Json costs = Json::array();
  for (const OutageCost& row : result.importance) {
    costs.emplace_back(component_json(row.component))
        .update({{"customer_hours", row.customer_hours},
                 {"share", row.share},
                 {"share_error", row.share_error}});
  }
  json["importance"] = std::move(costs);
  json["outages"] = std::move(rows);
  return dump(json);
}

std::string to_csv(const OutageResult& result) {
  std::string csv =
      "node,label,unreliability,log10_unreliability,relative_error,trusted,outages_per_year,mean_"
      "outage_hours,customers,load,cut\n";
  for (const NodeOutages& row : result.outages) {
    const Frequency often = row.frequency.value_or(Frequency{std::nan("")});
    csv += fmt::format(
        "{},{},{},{},{},{},{},{},{},{},{}\n", text_cell(row.id), text_cell(label_or_id(row)),
        number_cell(row.unreliability.value), number_cell(row.unreliability.log10),
        number_cell(row.relative_error), row.trusted, number_cell(often.outages_per_year),
        number_cell(often.mean_outage_hours), number_cell(row.customers), number_cell(row.load),
        text_cell(row.cut ? list_members(row.cut->members) : ""));
  }
  return csv;
}

}  // namespace rarenet
