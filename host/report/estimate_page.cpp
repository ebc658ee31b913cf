// The page of an estimate.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/report/figures.hpp"
#include "host/report/page.hpp"
#include "rarenet/report.hpp"

namespace rarenet {
namespace {

std::string answer(const Network& network, const Result& result) {
  if (!result.unreliability)
    return R"(<p class="answer">No replication finished, so there is no estimate.</p>)";
  const bool only_a_limit = result.relative_error != 0.0 && std::isinf(result.unreliability->log10);
  const Magnitude shown = only_a_limit ? result.interval.high : *result.unreliability;
  const char* const at_most = only_a_limit ? "at most " : "";
  const std::optional<double> demand =
      result.throughput ? std::optional(result.throughput->demand) : std::nullopt;
  return fmt::format(
      R"(<p class="answer">The probability that {} is {}<b id="unreliability">{}</b>. As downtime, that is {}<b>{} a year</b>.{}</p>{})",
      escaped(failure_text(network, demand)), at_most, scientific(shown, 3), at_most,
      downtime_per_year(shown.value),
      result.frequency ? " Outages: " + frequency_text(*result.frequency) + "." : "",
      verdict_html(result, interval_sentence(result)));
}

std::string estimate_map(const Network& network, const Result& result) {
  MapMarks marks(network);
  for (const Importance& row : result.importance)
    marks.add_share(network, row.component, row.share);
  for (const Component& member : result.throughput.value_or(Throughput{}).bottleneck) {
    if (member.kind == Component::Kind::kLink) marks.halo_links.at(member.index) = 1;
  }
  marks.halo_name = "bottleneck";
  return network_map(network, marks);
}

std::string importance_section(const Result& result) {
  std::string rows;
  for (size_t i = 0; i < std::min(result.importance.size(), kRowsShown); ++i) {
    const Importance& row = result.importance[i];
    rows += share_row(row.component, "", row.share, row.share_error);
  }
  return section("importance", "What to fix first",
                 "The part of the unreliability that goes away if one component is made perfect.",
                 in_table(rows));
}

std::string families_section(const Result& result) {
  std::string rows;
  for (const Family& family : result.families) {
    rows += fmt::format(R"(<tr><td>{}</td><td class="number">{}</td></tr>)",
                        escaped(family.description), rough_share(family.share));
  }
  return section(
      "families", "Many small losses at once",
      "Ways to fail that are too many to list as cuts, and their part of the unreliability.",
      in_table(rows));
}

std::string cuts_section(const Result& result) {
  constexpr size_t kRows = 6;
  constexpr size_t kMostMembers = 4;
  std::string rows;
  for (size_t i = 0; i < std::min(result.cuts.size(), kRows); ++i) {
    const std::vector<Component>& members = result.cuts[i].members;
    std::string list = members.size() > kMostMembers ? escaped(list_members(members)) : "";
    for (size_t k = 0; members.size() <= kMostMembers && k < members.size(); ++k)
      list += (k == 0 ? "" : "<br>") + component_html(members[k]);
    rows += fmt::format(R"(<tr><td>{}</td><td class="number">{}</td></tr>)", list,
                        scientific(result.cuts[i].probability, 2));
  }
  return section(
      "cuts", "The likeliest cuts",
      "Components that bring the network down by failing together, and the probability of that.",
      in_table(rows));
}

std::string bottleneck_section(const Network& network, const Throughput& throughput) {
  std::string rows;
  for (size_t i = 0; i < std::min(throughput.bottleneck.size(), kRowsShown); ++i) {
    const Component& member = throughput.bottleneck[i];
    const auto limit = member.kind == Component::Kind::kLink
                           ? network.links.at(member.index).capacity
                           : network.nodes.at(member.index).supply;
    rows += fmt::format(R"(<tr><td>{}</td><td class="number">{}</td></tr>)", component_html(member),
                        amount_text(limit.value_or(0)));
  }
  if (throughput.bottleneck.size() > kRowsShown)
    rows += fmt::format("<tr><td>and {} more</td><td></td></tr>",
                        throughput.bottleneck.size() - kRowsShown);
  return section(
      "bottleneck", "The bottleneck", "",
      fmt::format(
          R"(<p class="hint">With everything up, the flow is <b>{}</b>{} This is {}.</p>{})",
          escaped(amount_text(throughput.max_flow, throughput.unit)),
          rows.empty() ? ", and no link or source limits it." : ", with these at their limits.",
          kTransportOnly, in_table(rows)));
}

std::string shortfall_section(const std::vector<DemandPoint>& curve, const std::string& unit) {
  std::vector<PlotPoint> points;
  std::string verdict = "No demand that was tried is met with five nines.";
  for (const DemandPoint& point : curve) {
    points.push_back({point.demand, point.unreliability.value_or(Magnitude{}), point.interval});
    if (point.trusted && point.interval.high.value <= 1e-5)
      verdict =
          fmt::format("Of the demands tried, the largest that is met with five nines is <b>{}</b>.",
                      escaped(amount_text(point.demand, unit)));
  }
  return section("shortfall", "The probability of a shortfall", verdict,
                 band_plot(points, {"demand", true, true}));
}

std::string plot_sections(const Result& result) {
  std::vector<PlotPoint> history;
  history.reserve(result.convergence.size());
  for (const ConvergencePoint& point : result.convergence)
    history.push_back({std::log10(point.replications), point.estimate, point.interval});
  std::vector<PlotPoint> curve;
  curve.reserve(result.curve.size());
  for (const CurvePoint& point : result.curve)
    curve.push_back(
        {std::log10(point.scale), point.unreliability.value_or(Magnitude{}), point.interval});
  return section("curve", "If components were better or worse", "",
                 band_plot(curve, {"factor on every failure probability"})) +
         section("convergence", "Convergence", "", band_plot(history, {"replications"}));
}

}  // namespace

std::string to_html(const Network& network, const Result& result, const std::string& title) {
  const std::string flow = result.throughput
                               ? bottleneck_section(network, *result.throughput) +
                                     shortfall_section(result.demand_curve, result.throughput->unit)
                               : "";
  return page_html({title, "unreliability", answer(network, result), estimate_map(network, result),
                    flow + families_section(result) + importance_section(result) +
                        cuts_section(result) + plot_sections(result),
                    size_text(result)},
                   result);
}

void write_report(const std::string& path, const Network& network, const Result& result,
                  const std::string& title) {
  write_text(path, to_html(network, result, title));
}

}  // namespace rarenet
