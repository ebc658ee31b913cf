// Results as the command prints them.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/base/strings.hpp"
#include "host/report/format.hpp"
#include "rarenet/markov.hpp"

namespace rarenet {
namespace {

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

std::string family_table(const std::vector<Family>& families) {
  if (families.empty()) return "";
  Table rows;
  for (const Family& family : families)
    rows.push_back({rough_share(family.share), family.description});
  return "\nMany small losses at once, by their part of the failures\n" + align(rows, "  ");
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
                        const std::string& title) {
  if (curve.empty()) return "";
  Table rows{{name, "unreliability", "interval"}};
  for (const Point& point : curve) {
    rows.push_back({amount_text(point.*along),
                    point.unreliability ? scientific(*point.unreliability) : "unknown",
                    range_text(point.interval) + (point.trusted ? "" : " (not trusted)")});
  }
  return fmt::format("\n{}\n{}", title, align(rows, "  "));
}

}  // namespace

std::string to_text(const MarkovResult& result) {
  Table rows = headline("probability", result.probability, result);
  if (result.mttf) {
    std::string text = scientific(*result.mttf, result.mttf_relative_error == 0.0 ? 9 : 4);
    if (result.mttf_interval && result.mttf_relative_error > 0.0)
      text += fmt::format(", {} interval {}", percent(result.confidence),
                          range_text(*result.mttf_interval));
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
  if (result.frequency) rows.push_back({"outages", frequency_text(*result.frequency)});
  if (result.throughput) add_throughput(rows, *result.throughput);
  rows.push_back({"network", size_text(result)});
  add_run(rows, result);
  const bool has_unit = result.throughput && !result.throughput->unit.empty();
  const std::string unit = has_unit ? ", in " + printable(result.throughput->unit) : "";
  return align(rows) + family_table(result.families) + importance_table(result.importance) +
         cut_table(result.cuts) +
         curve_table(result.curve, &CurvePoint::scale, "scale",
                     "With every failure probability scaled") +
         curve_table(result.demand_curve, &DemandPoint::demand, "demand",
                     "At other demands" + unit);
}

std::string to_text(const Progress& progress) {
  if (!progress.stage.empty()) return fmt::format("{:.0f} s, {}", progress.seconds, progress.stage);
  std::string line =
      fmt::format("{:.0f} s, {} replications: ", progress.seconds, progress.replications);
  line += progress.log10_estimate
              ? scientific({std::pow(10.0, *progress.log10_estimate), *progress.log10_estimate})
              : "no failure yet";
  if (progress.relative_error) line += " +/- " + percent(*progress.relative_error);
  return line;
}

}  // namespace rarenet
