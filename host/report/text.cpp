// Results as the command prints them.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/report/format.hpp"
#include "rarenet/markov.hpp"

namespace rarenet {
namespace {

constexpr size_t kRowsShown = 10;

std::string range(const Interval& interval) {
  return scientific(interval.low) + " to " + scientific(interval.high);
}

Table headline(const char* quantity, const std::optional<Magnitude>& value, const RunSummary& run) {
  if (!value)
    return {{quantity, "unknown: no replication finished"}, {"certain bounds", range(run.bounds)}};
  if (run.relative_error == 0.0) return {{quantity, scientific(*value, 9) + " (exact)"}};
  if (std::isinf(value->log10)) {
    return {{quantity, fmt::format("at most {} with {} confidence: no failure was seen",
                                   scientific(run.interval.high), percent(run.confidence))},
            {"certain bounds", range(run.bounds)}};
  }
  return {
      {quantity, scientific(*value) + (run.relative_error ? " +/- " + percent(*run.relative_error) +
                                                                " (one standard error)"
                                                          : "")},
      {percent(run.confidence) + " interval", range(run.interval)},
      {"certain bounds", range(run.bounds)}};
}

void add_run(Table& rows, const RunSummary& run) {
  rows.push_back({"trusted", run.trusted ? "yes" : "NO: see the warnings"});
  rows.push_back({"method", run.reason.empty() ? run.method : run.method + ": " + run.reason});
  const std::string work =
      run.replications > 0 ? fmt::format("{} replications in ", run.replications) : "";
  const std::string where =
      run.device == "cuda"
          ? run.device_name
          : fmt::format("{}, {} thread{}", run.device, run.threads, run.threads == 1 ? "" : "s");
  rows.push_back(
      {"run", fmt::format("{}{:.2f} s on {}, seed {}", work, run.seconds, where, run.seed)});
}

std::string importance_table(const std::vector<Importance>& importance) {
  if (importance.empty()) return "";
  Table rows{{"share", "+/-", "Birnbaum", "component"}};
  for (size_t i = 0; i < std::min(importance.size(), kRowsShown); ++i) {
    const Importance& row = importance[i];
    rows.push_back({percent(row.share), percent(row.share_error),
                    fmt::format("{:.3e}", row.birnbaum), list_members({row.component})});
  }
  return "\nWhat goes away if one component is made perfect\n" + align(rows, "  ");
}

std::string cut_table(const std::vector<Cut>& cuts) {
  if (cuts.empty()) return "";
  Table rows;
  for (const Cut& cut : cuts)
    rows.push_back({scientific(cut.probability, 3), list_members(cut.members)});
  return "\nThe most probable cuts found\n" + align(rows, "  ");
}

template <class Point>
std::string curve_table(const std::vector<Point>& curve, double Point::* along, const char* name,
                        const char* title) {
  if (curve.empty()) return "";
  Table rows{{name, "unreliability", "interval"}};
  for (const Point& point : curve) {
    rows.push_back({amount_text(point.*along),
                    point.unreliability ? scientific(*point.unreliability) : "unknown",
                    range(point.interval) + (point.trusted ? "" : " (not trusted)")});
  }
  return fmt::format("\n{}\n{}", title, align(rows, "  "));
}

}  // namespace

std::string to_text(const MarkovResult& result) {
  Table rows = headline("probability", result.probability, result);
  if (result.mttf) {
    std::string text = scientific(*result.mttf, result.mttf_relative_error == 0.0 ? 9 : 4);
    if (result.mttf_interval && result.mttf_relative_error > 0.0)
      text +=
          fmt::format(", {} interval {}", percent(result.confidence), range(*result.mttf_interval));
    rows.push_back({"mean time to failure", text + (result.mttf_trusted ? "" : " (not trusted)")});
  }
  add_run(rows, result);
  return align(rows);
}

std::string to_text(const Result& result) {
  Table rows = headline("unreliability", result.unreliability, result);
  if (result.unreliability && result.unreliability->value > 0) {
    rows.push_back({"as downtime", downtime_per_year(result.unreliability->value) + " a year"});
  }
  if (result.throughput) add_throughput(rows, *result.throughput);
  rows.push_back({"network", fmt::format("{} nodes, {} links, {} shocks", result.nodes,
                                         result.links, result.shocks)});
  add_run(rows, result);
  return align(rows) + importance_table(result.importance) + cut_table(result.cuts) +
         curve_table(result.curve, &CurvePoint::scale, "scale",
                     "With every failure probability scaled") +
         curve_table(result.demand_curve, &DemandPoint::demand, "demand", "At other demands");
}

std::string to_text(const Progress& progress) {
  std::string line =
      fmt::format("{:.0f} s, {} replications: ", progress.seconds, progress.replications);
  line += progress.log10_estimate
              ? scientific({std::pow(10.0, *progress.log10_estimate), *progress.log10_estimate})
              : "no failure yet";
  if (progress.relative_error) line += " +/- " + percent(*progress.relative_error);
  return line;
}

}  // namespace rarenet
