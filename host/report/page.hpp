// What every command's page is made of. Arguments called `html` are markup, and the rest is text.
#pragma once

#include "host/report/format.hpp"
#include "host/report/markup.hpp"

namespace rarenet {

/// Nothing if there is nothing to show.
std::string section(const char* id, const char* heading, const std::string& hint_html,
                    const std::string& html, bool is_wide = false);

inline std::string in_table(const std::string& html) {
  return html.empty() ? "" : "<table>" + html + "</table>";
}

std::string table_html(const Table& rows, bool has_headings);

/// As "link Oslo-Bergen", with its id in small print.
std::string component_html(const Component& component);

/// A row of a table of shares, with a bar. `amount_html` may be empty.
std::string share_row(const Component& component, const std::string& amount_html, double share,
                      double error);

/// The badge, and the interval of the run's value.
std::string verdict_html(const RunSummary& run, const std::string& detail);
std::string interval_sentence(const RunSummary& run);

struct Page {
  std::string title;
  const char* topic;
  std::string answer_html;
  std::string map_html;
  std::string sections_html;
  std::string size;  ///< Of the network, for the footer.
};

std::string page_html(const Page& page, const RunSummary& run);

}  // namespace rarenet
