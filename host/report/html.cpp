#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/base/files.hpp"
#include "host/report/figures.hpp"
#include "host/report/format.hpp"
#include "host/report/markup.hpp"
#include "rarenet/estimate.hpp"
#include "rarenet/report.hpp"

namespace rarenet {
namespace {

constexpr const char* kStyle =
#include "report_style.inc"
    ;

std::string name_of(const Node& node) { return escaped(node.label.empty() ? node.id : node.label); }

std::string the_failure(const Network& network, const Result& result) {
  const std::vector<size_t>& terminals = network.terminals;
  if (result.throughput)
    return fmt::format("less than {} can flow from the sources to the terminals",
                       amount_text(result.throughput->demand));
  if (network.directed && network.sources.empty())
    return fmt::format(
        "{} cannot reach {}", name_of(network.nodes[terminals[0]]),
        terminals.size() == 2 ? name_of(network.nodes[terminals[1]]) : "every other terminal");
  if (!network.sources.empty()) {
    return (terminals.size() == 1 ? name_of(network.nodes[terminals[0]])
                                  : fmt::format("one of the {} terminals", terminals.size())) +
           " is cut off from every source";
  }
  if (terminals.size() > 2)
    return fmt::format("the {} terminals are not all connected", terminals.size());
  return fmt::format("{} and {} are cut off from each other", name_of(network.nodes[terminals[0]]),
                     name_of(network.nodes[terminals[1]]));
}

std::string answer(const Network& network, const Result& result) {
  if (!result.unreliability)
    return R"(<p class="answer">No replication finished, so there is no estimate.</p>)";
  const bool is_exact = result.relative_error == 0.0;
  const bool only_a_limit = !is_exact && std::isinf(result.unreliability->log10);
  const Magnitude shown = only_a_limit ? result.interval.high : *result.unreliability;
  const char* const at_most = only_a_limit ? "at most " : "";
  const std::string detail =
      is_exact ? "This value is exact."
               : fmt::format("The {} interval is {} to {}, and it is certainly between {} and {}.",
                             percent(result.confidence), scientific(result.interval.low, 3),
                             scientific(result.interval.high, 3), scientific(result.bounds.low, 3),
                             scientific(result.bounds.high, 3));
  return fmt::format(
      R"(<p class="answer">The probability that {} is {}<b id="unreliability">{}</b>. As downtime, that is {}<b>{} a year</b>.</p>)"
      R"(<p><span class="verdict {}">{}</span> {}</p>)",
      the_failure(network, result), at_most, scientific(shown, 3), at_most,
      std::isinf(shown.log10) ? "none in" : downtime_per_year(shown.value),
      result.trusted ? "good" : "bad", result.trusted ? "Trusted" : "Not trusted", detail);
}

/// A link is shown with its ends, since an id alone means little.
std::string describe(const Network& network, const Component& component) {
  std::string ends;
  if (component.kind == Component::Kind::kLink) {
    const Link& link = network.links.at(component.index);
    ends = name_of(network.nodes[link.source]) + " &ndash; " + name_of(network.nodes[link.target]);
    const Node& source = network.nodes[link.source];
    if (source.label.empty() &&
        component.name.starts_with(source.id + "-" + network.nodes[link.target].id))
      ends.clear();
  } else if (component.kind == Component::Kind::kNode) {
    ends = escaped(network.nodes.at(component.index).label);
  }
  return fmt::format("{} {}{}", rarenet::name_of(component.kind), escaped(component.name),
                     ends.empty() ? "" : " <small>" + ends + "</small>");
}

std::string importance_section(const Network& network, const Result& result) {
  constexpr size_t kRows = 10;
  if (result.importance.empty()) return "";
  std::string rows;
  for (size_t i = 0; i < std::min(result.importance.size(), kRows); ++i) {
    const Importance& row = result.importance[i];
    rows += fmt::format(
        R"(<tr><td>{}</td><td class="number">{}{}</td><td class="bar"><i style="width:{:.1f}%"></i></td></tr>)",
        describe(network, row.component), percent(row.share),
        row.share_error > 0 ? fmt::format(" <small>&plusmn;{:.1f}</small>", 100 * row.share_error)
                            : "",
        100 * row.share);
  }
  return R"(<section><h2>What to fix first</h2><p class="hint">The part of the unreliability that goes away if one component is made perfect.</p>)"
         R"(<table id="importance">)" +
         rows + "</table></section>";
}

std::string cuts_section(const Network& network, const Result& result) {
  constexpr size_t kRows = 6;
  constexpr size_t kMostMembers = 4;
  if (result.cuts.empty()) return "";
  std::string rows;
  for (size_t i = 0; i < std::min(result.cuts.size(), kRows); ++i) {
    const std::vector<Component>& members = result.cuts[i].members;
    std::string list = members.size() > kMostMembers ? escaped(list_members(members)) : "";
    for (size_t k = 0; members.size() <= kMostMembers && k < members.size(); ++k)
      list += (k == 0 ? "" : "<br>") + describe(network, members[k]);
    rows += fmt::format(R"(<tr><td>{}</td><td class="number">{}</td></tr>)", list,
                        scientific(result.cuts[i].probability, 2));
  }
  return R"(<section><h2>The likeliest cuts</h2><p class="hint">Components that bring the network down by failing together, and the probability of that.</p>)"
         R"(<table id="cuts">)" +
         rows + "</table></section>";
}

std::string bottleneck_section(const Network& network, const Throughput& throughput) {
  constexpr size_t kRows = 10;
  std::string rows;
  for (size_t i = 0; i < std::min(throughput.bottleneck.size(), kRows); ++i) {
    const Component& member = throughput.bottleneck[i];
    const auto limit = member.kind == Component::Kind::kLink
                           ? network.links.at(member.index).capacity
                           : network.nodes.at(member.index).supply;
    rows += fmt::format(R"(<tr><td>{}</td><td class="number">{}</td></tr>)",
                        describe(network, member), amount_text(limit.value_or(0)));
  }
  if (throughput.bottleneck.size() > kRows)
    rows +=
        fmt::format("<tr><td>and {} more</td><td></td></tr>", throughput.bottleneck.size() - kRows);
  return fmt::format(
      R"(<section id="bottleneck"><h2>The bottleneck</h2><p class="hint">With everything up, the flow is <b>{}</b>{} This is {}.</p><table>{}</table></section>)",
      amount_text(throughput.max_flow),
      rows.empty() ? ", and no link or source limits it." : ", with these at their limits.",
      kTransportOnly, rows);
}

std::string shortfall_section(const std::vector<DemandPoint>& curve) {
  if (curve.empty()) return "";
  std::vector<PlotPoint> points;
  std::string verdict = "No demand that was tried is met with five nines.";
  for (const DemandPoint& point : curve) {
    points.push_back({point.demand, point.unreliability.value_or(Magnitude{}), point.interval});
    if (point.trusted && point.interval.high.value <= 1e-5)
      verdict =
          fmt::format("Of the demands tried, the largest that is met with five nines is <b>{}</b>.",
                      amount_text(point.demand));
  }
  return fmt::format(
      R"(<section id="shortfall"><h2>The probability of a shortfall</h2><p class="hint">{}</p>{}</section>)",
      verdict, band_plot(points, {"demand", true, true}));
}

std::string plot_sections(const Result& result) {
  std::vector<PlotPoint> history;
  history.reserve(result.convergence.size());
  for (const ConvergencePoint& point : result.convergence)
    history.push_back({std::log10(point.replications), point.estimate, point.interval});
  std::string sections =
      R"(<section id="convergence"><h2>Convergence</h2>)" +
      (result.relative_error == 0.0 ? "<p>The value is exact, so nothing was sampled.</p>"
                                    : band_plot(history, {"replications"})) +
      "</section>";
  std::vector<PlotPoint> curve;
  curve.reserve(result.curve.size());
  for (const CurvePoint& point : result.curve)
    curve.push_back(
        {std::log10(point.scale), point.unreliability.value_or(Magnitude{}), point.interval});
  if (!curve.empty())
    sections += R"(<section id="curve"><h2>If components were better or worse</h2>)" +
                band_plot(curve, {"factor on every failure probability"}) + "</section>";
  return sections;
}

}  // namespace

std::string to_html(const Network& network, const Result& result, const std::string& title) {
  std::string warnings;
  for (const std::string& warning : result.warnings)
    warnings += R"(<p class="warning">)" + escaped(warning) + "</p>";
  const std::string footer = fmt::format(
      "{} nodes, {} links, {} shocks. Method {}{}. {} replications, seed {}, {:.2f} s. rarenet {}.",
      result.nodes, result.links, result.shocks, result.method,
      result.reason.empty() ? "" : ": " + result.reason, result.replications, result.seed,
      result.seconds, version());
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}: unreliability</title><style>{1}</style></head>
<body><h1>{0}</h1>
{2}{3}
{4}
<div class="columns">{9}{5}{6}{7}</div>
<footer>{8}</footer></body></html>
)",
                     escaped(title), kStyle, answer(network, result), warnings,
                     network_map(network, result), importance_section(network, result),
                     cuts_section(network, result), plot_sections(result), escaped(footer),
                     result.throughput ? bottleneck_section(network, *result.throughput) +
                                             shortfall_section(result.demand_curve)
                                       : "");
}

void write_report(const std::string& path, const Network& network, const Result& result,
                  const std::string& title) {
  write_file(path, to_html(network, result, title));
}

}  // namespace rarenet
