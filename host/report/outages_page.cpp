// The page of who loses service.
#include <fmt/core.h>

#include <cmath>

#include "host/report/figures.hpp"
#include "host/report/outage_tables.hpp"
#include "host/report/page.hpp"
#include "rarenet/report.hpp"

namespace rarenet {
namespace {

std::string outage_answer(const OutageResult& result) {
  const NodeOutages& worst = result.outages.at(0);
  std::string html = R"(<p class="answer">)";
  if (result.saidi) {
    html +=
        fmt::format(R"(On average a customer is out for <b id="saidi">{} a year</b>{}. )",
                    duration_text(*result.saidi),
                    result.saifi ? fmt::format(", in <b>{:.3g} outages</b>", *result.saifi) : "");
  }
  html += fmt::format("The worst node, {}, is out for {}<b>{} a year</b>.</p>",
                      escaped(label_or_id(worst)), worst.relative_error ? "" : "at least ",
                      downtime_per_year(worst.unreliability.value));
  double error = 0;
  for (const NodeOutages& row : result.outages)
    error = std::max(error, row.relative_error.value_or(1));
  return html +
         verdict_html(result,
                      (error == 0 ? "Every node's value is exact."
                                  : "No node's standard error is above " + percent(error) + ".") +
                          " Switching times, protection and maintenance are left out.");
}

}  // namespace

std::string to_html(const Network& network, const OutageResult& result, const std::string& title) {
  MapMarks marks(network);
  marks.node_risks.assign(network.nodes.size(), std::nan(""));
  for (const NodeOutages& row : result.outages)
    marks.node_risks.at(row.node) = row.unreliability.log10;
  std::string costs;
  for (size_t i = 0; i < result.importance.size(); ++i) {
    const OutageCost& row = result.importance[i];
    marks.add_share(network, row.component, row.share);
    if (i < kRowsShown)
      costs += share_row(row.component, fmt::format("{:.4g} h", row.customer_hours), row.share,
                         row.share_error);
  }
  const std::string sections =
      section("nodes", "The worst nodes", "", table_html(worst_nodes_table(result), true), true) +
      section("indices", "The indices", "", table_html(indices_table(result), false)) +
      section("importance", "What to fix first",
              "The customer-hours that go away each year if one component is made perfect.",
              in_table(costs));
  return page_html({title, "outages", outage_answer(result), network_map(network, marks), sections,
                    size_text(result)},
                   result);
}

}  // namespace rarenet
