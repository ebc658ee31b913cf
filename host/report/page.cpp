#include "host/report/page.hpp"

#include <fmt/core.h>

#include "rarenet/estimate.hpp"
#include "rarenet/report.hpp"

namespace rarenet {
namespace {

constexpr const char* kStyle =
#include "report_style.inc"
    ;

}  // namespace

std::string section(const char* id, const char* heading, const std::string& hint_html,
                    const std::string& html, bool is_wide) {
  if (html.empty()) return "";
  return fmt::format(R"(<section id="{}"{}><h2>{}</h2>{}{}</section>)", id,
                     is_wide ? R"( class="wide")" : "", heading,
                     hint_html.empty() ? "" : R"(<p class="hint">)" + hint_html + "</p>", html);
}

std::string table_html(const Table& rows, bool has_headings) {
  std::string html;
  for (size_t row = 0; row < rows.size(); ++row) {
    html += "<tr>";
    for (const std::string& cell : rows[row])
      html += fmt::format("<{0}>{1}</{0}>", row == 0 && has_headings ? "th" : "td", escaped(cell));
    html += "</tr>";
  }
  return rows.size() > (has_headings ? 1U : 0U) ? "<table>" + html + "</table>" : "";
}

std::string component_html(const Component& component) {
  const auto [name, id] = names_of(component);
  return fmt::format("{} {}{}", name_of(component.kind), escaped(name),
                     id.empty() ? "" : " <small>" + escaped(id) + "</small>");
}

std::string share_row(const Component& component, const std::string& amount_html, double share,
                      double error) {
  return fmt::format(
      R"(<tr><td>{}</td>{}<td class="number">{}{}</td><td class="bar"><i style="width:{:.1f}%"></i></td></tr>)",
      component_html(component),
      amount_html.empty() ? "" : R"(<td class="number">)" + amount_html + "</td>", percent(share),
      error >= 5e-4 ? fmt::format(" <small>&plusmn;{:.1f}</small>", 100 * error) : "", 100 * share);
}

std::string verdict_html(const RunSummary& run, const std::string& detail) {
  return fmt::format(R"(<p><span class="verdict {}">{}</span> {}</p>)",
                     run.trusted ? "good" : "bad", run.trusted ? "Trusted" : "Not trusted",
                     escaped(detail));
}

std::string interval_sentence(const RunSummary& run) {
  if (run.relative_error == 0.0) return "This value is exact.";
  return fmt::format("The {} interval is {} to {}, and it is certainly between {} and {}.",
                     percent(run.confidence), scientific(run.interval.low, 3),
                     scientific(run.interval.high, 3), scientific(run.bounds.low, 3),
                     scientific(run.bounds.high, 3));
}

std::string page_html(const Page& page, const RunSummary& run) {
  std::string warnings;
  for (const std::string& warning : run.warnings)
    warnings += R"(<p class="warning">)" + escaped(warning) + "</p>";
  const std::string footer =
      fmt::format("{}. Method {}{}. {}Seed {}, {:.2f} s. rarenet {}.", page.size, run.method,
                  run.reason.empty() ? "" : ": " + run.reason,
                  run.replications == 0 ? "" : fmt::format("{} replications. ", run.replications),
                  run.seed, run.seconds, version());
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}: {1}</title><style>{2}</style></head>
<body><h1>{0}</h1>
{3}{4}
{5}
<div class="columns">{6}</div>
<footer>{7}</footer></body></html>
)",
                     escaped(page.title), page.topic, kStyle, page.answer_html, warnings,
                     page.map_html, page.sections_html, escaped(footer));
}

}  // namespace rarenet
