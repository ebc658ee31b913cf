// Delimited tables: their rows, as records.
#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/formats/table_layout.hpp"
#include "host/io/schema/other_rows.hpp"
#include "host/io/text/row_splitter.hpp"

namespace rarenet {
namespace {

std::string single_spaced(std::string_view field) {
  std::string text;
  std::ranges::unique_copy(field, std::back_inserter(text),
                           [](char a, char b) { return a == ' ' && b == ' '; });
  return text;
}

void read_rows(const Text& text, const TableLayout& layout, Records& records, Document& document) {
  RowSplitter rows(text.content, layout.delimiter, layout.start);
  std::vector<std::string> header;
  if (layout.has_header && rows.next()) header.assign(rows.fields().begin(), rows.fields().end());
  const size_t after_header = rows.end_offset();
  std::vector<std::string> names = header;
  if (layout.has_header) add_upper_header(text, layout, names);
  if (layout.has_header &&
      !(rows.next() && !rows.has_open_quote() && absorb_units(rows.fields(), names)))
    rows = RowSplitter(text.content, layout.delimiter, after_header);
  for (const std::string& name : names) records.add_column(name);
  records.set_header_offset(layout.start);
  bool warned = false;
  while (rows.next()) {
    if (layout.has_header) rows.fit_to(names.size());
    const std::vector<std::string_view>& fields = rows.fields();
    if (rows.has_open_quote())
      text.fail(rows.offset(), "a quote opens here and never closes; add the closing quote");
    if (rows.is_comment()) {
      if (fields.size() == layout.width && layout.delimiter != ' ' &&
          !std::exchange(warned, true)) {
        document.warnings.push_back(text.place(rows.offset()) +
                                    ": skipped as a comment, though it looks like data; if it is, "
                                    "put its first field in quotes");
      }
      continue;
    }
    if (std::ranges::equal(fields, header)) continue;
    if (fields.size() > (layout.has_header ? names.size() : layout.width)) {
      text.fail(rows.offset(),
                fmt::format("{} fields where {} were expected; put quotes around any value that "
                            "holds the delimiter, such as a decimal comma",
                            fields.size(), layout.has_header ? names.size() : layout.width));
    }
    while (records.columns().size() < fields.size())
      records.add_column(std::to_string(records.columns().size() + 1));
    records.add_row(rows.offset());
    for (int column = 0; column < std::ssize(fields); ++column) {
      const std::string_view field = fields[column];
      const bool has_stray_space = field.find("  ") != std::string_view::npos;
      records.add(column, has_stray_space ? std::string_view(single_spaced(field)) : field);
    }
  }
}

}  // namespace

const char* contents_of(Subject subject) {
  constexpr std::array kContents{"the network's links",
                                 "nodes, each with its id and its failure data, load or customers",
                                 "groups, with a row for each member",
                                 "candidates, each with its name, its cost and what it buys",
                                 "links, each with its id and its failure data or capacity"};
  return kContents[static_cast<size_t>(subject)];
}

std::optional<Document> read_header(const Text& text, Subject subject,
                                    const ColumnChoices& choices) {
  const std::optional<TableLayout> layout = find_known_header(text.content, subject, choices);
  if (!layout) return std::nullopt;
  Document document(text, "table");
  RowSplitter rows(text.content, layout->delimiter, layout->start);
  rows.next();
  for (const std::string_view name : rows.fields()) document.records_of(subject).add_column(name);
  document.records_of(subject).set_header_offset(layout->start);
  return document;
}

Document read_table(const Text& text, Subject subject, const ColumnChoices& choices) {
  refuse_long_rows(text);
  const bool is_blank_sheet = std::ranges::all_of(
      text.content, [](char c) { return c == ',' || c == ';' || c == '|' || is_blank(c); });
  if (is_blank_sheet)
    text.fail(0,
              fmt::format("every cell is empty; the table should list {}", contents_of(subject)));
  const std::optional<TableLayout> known = find_known_header(text.content, subject, choices);
  if (!known && subject != Subject::kLinks) {
    // In the order of Subject.
    constexpr std::array kCures{
        "", "that names the nodes' column; head it id or node, or give --column node=NAME",
        "of groups; head the columns group, q, and link, node, or source and target, or give "
        "--column group=NAME",
        "with a column of costs; head the columns name, cost, q, and source and target or link, "
        "node or group, or give --column cost=NAME",
        "that names the links' column; head it id or link, or give --column link=NAME"};
    text.fail(0, std::string("no header ") + kCures[static_cast<size_t>(subject)]);
  }
  TableLayout layout = known ? *known : guess_layout(text);
  Document document(text, "table");
  if (subject == Subject::kLinks) {
    refuse_matrix_or_lists(text, layout.delimiter, layout.start, known.has_value());
    if (!layout.has_header)
      layout.start = after_counts(text, layout.delimiter, layout.start, document);
  }
  if (layout.width > kMostColumns)
    text.fail(
        layout.start,
        fmt::format("more than the limit of {} columns; give one row for each link", kMostColumns));
  document.is_table = true;
  document.decimal_comma_likely = layout.delimiter == ';';
  Records& records = document.records_of(subject);
  if (!layout.has_header && subject == Subject::kLinks) {
    records.add_column("source");
    records.add_column("target");
    document.notes.emplace_back("no header row, so the first row is a link");
  }
  read_rows(text, layout, records, document);
  return document;
}

}  // namespace rarenet
