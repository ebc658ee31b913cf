// Delimited tables: finds the delimiter and the header, then reads the rows.
#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/schema/headers.hpp"
#include "host/io/schema/other_rows.hpp"
#include "host/io/text/row_splitter.hpp"

namespace rarenet {
namespace {

constexpr int kRowsToLookAt = 60;
constexpr size_t kMostColumns = 16384;
constexpr std::string_view kDelimiters = "\t;,| ";

using Fields = std::vector<std::string_view>;

struct Layout {
  char delimiter = ',';
  size_t start = 0;  ///< Of the header, or else of the first row of data.
  bool has_header = false;
  size_t width = 0;
};

bool names_role(const Fields& fields, Role role, const ColumnChoices& choices) {
  const auto choice = choices.find(role);
  return std::ranges::any_of(fields, [&](std::string_view field) {
    if (choice != choices.end() && !looks_numeric(choice->second) &&
        lowercase(field) == lowercase(choice->second))
      return true;
    // "A" and "B" are more often nodes than headings.
    return (field.size() > 1 || role == Role::kQ) && is_usual_name(role, field);
  });
}

bool is_known_header(const Fields& fields, Subject subject, const ColumnChoices& choices) {
  if (fields.size() > kMostColumns) return false;
  if (subject == Subject::kNodes) {
    const auto choice = choices.find(Role::kNode);
    return fields.size() > 1 && std::ranges::any_of(fields, [&](std::string_view field) {
             return (choice != choices.end() && lowercase(field) == lowercase(choice->second)) ||
                    std::ranges::count(node_id_names(), Header(field).stem) > 0;
           });
  }
  if (subject == Subject::kCandidates)
    return fields.size() > 2 && names_role(fields, Role::kCost, choices);
  if (subject == Subject::kGroups)
    return fields.size() > 2 && names_role(fields, Role::kGroup, choices);
  return names_role(fields, Role::kSource, choices) && names_role(fields, Role::kTarget, choices);
}

/// Of the rows that name the ends of a link, the one whose width most of the next rows share.
/// That passes over a title such as "Links from Oslo to Bergen".
std::optional<Layout> find_known_header(std::string_view text, Subject subject,
                                        const ColumnChoices& choices) {
  std::optional<Layout> best;
  int best_score = 0;
  for (const char delimiter : kDelimiters) {
    RowSplitter rows(text, delimiter);
    for (int row = 0; row < kRowsToLookAt && rows.next(); ++row) {
      if (!is_known_header(rows.fields(), subject, choices)) continue;
      const size_t width = rows.fields().size();
      int score = rows.is_comment() ? 0 : 1;
      RowSplitter body(text, delimiter, rows.end_offset());
      for (int i = 0; i < 4 && body.next();) {
        if (body.is_comment()) continue;
        const bool is_data =
            body.fields().size() > 1 && !is_known_header(body.fields(), subject, choices);
        score += !is_data ? 0 : body.fields().size() == width ? 4 : 2;
        if (++i == 1 && !is_data && score < 2) break;
      }
      // A row with a decimal number in it is data, whatever its nodes are called.
      if (score > best_score && std::ranges::none_of(rows.fields(), [](auto field) {
            return decimal_mark_in(field) != 0 && looks_numeric(field);
          })) {
        best = {delimiter, rows.offset(), true, width};
        best_score = score;
      }
    }
    if (best_score > 1) break;
  }
  return best;
}

/// The width, of at least 2, that most of the first rows have, and how many have it.
std::pair<size_t, int> commonest_width(std::string_view text, char delimiter) {
  std::map<size_t, int> rows_by_width;
  RowSplitter rows(text, delimiter);
  for (int row = 0; row < kRowsToLookAt && rows.next();) {
    if (rows.is_comment()) continue;
    ++row;
    // Splitting "A B 0,5" at its decimal comma does not make a table.
    const bool cuts_number = delimiter == ',' && rows.fields().size() == 2 &&
                             looks_numeric(rows.fields()[1]) &&
                             std::ranges::count(rows.fields()[0], ' ') > 1;
    // Nor does splitting inside quotes.
    const bool cuts_quote = std::ranges::any_of(rows.fields(), [](std::string_view field) {
      const size_t quote = field.find('"');
      return quote != std::string_view::npos && quote > 0 && std::ranges::count(field, '"') == 1 &&
             kDelimiters.find(field[quote - 1]) != std::string_view::npos;
    });
    if (rows.fields().size() > 1 && !cuts_number && !cuts_quote)
      ++rows_by_width[rows.fields().size()];
  }
  std::pair<size_t, int> best{0, 0};
  for (const auto& entry : rows_by_width)
    best = entry.second >= best.second ? std::pair<size_t, int>(entry) : best;
  return best;
}

/// Without known names, the first row of the usual width is a header if it has words where the
/// next row has numbers.
Layout guess_layout(const Text& text) {
  Layout layout;
  int most_rows = 0;
  for (const char delimiter : kDelimiters) {
    const auto [width, rows] = commonest_width(text.content, delimiter);
    if (rows <= most_rows * 2) continue;
    layout = {delimiter, 0, false, width};
    most_rows = rows;
  }
  if (most_rows == 0) {
    text.fail(0,
              "no links found; expected a table with source and target columns, or another of the "
              "formats in the manual");
  }
  RowSplitter rows(text.content, layout.delimiter);
  const auto next_data = [&] {
    while (rows.next()) {
      if (!rows.is_comment() && rows.fields().size() > 1) return true;
    }
    return false;
  };
  next_data();
  layout.start = rows.offset();
  const std::vector<std::string> first(rows.fields().begin(), rows.fields().end());
  if (std::ranges::any_of(first, looks_numeric) || !next_data()) return layout;
  // So is a row of words above rows of numbers, which would else be a link between two new nodes.
  const auto has_numbers_as_ends = [&] {
    return looks_numeric(rows.fields()[0]) && looks_numeric(rows.fields()[1]);
  };
  if (has_numbers_as_ends()) {
    RowSplitter later = RowSplitter(text.content, layout.delimiter, rows.offset());
    layout.has_header = true;
    while (layout.has_header && later.next()) {
      layout.has_header = std::ranges::none_of(later.fields(), [&](std::string_view field) {
        return field == first[0] || field == first[1];
      });
    }
  }
  for (size_t i = 2; i < std::min(first.size(), rows.fields().size()); ++i) {
    layout.has_header =
        layout.has_header || (!is_missing(first[i]) && looks_numeric(rows.fields()[i]));
  }
  return layout;
}

std::string single_spaced(std::string_view field) {
  std::string text;
  std::ranges::unique_copy(field, std::back_inserter(text),
                           [](char a, char b) { return a == ' ' && b == ' '; });
  return text;
}

void read_rows(const Text& text, const Layout& layout, Records& records, Document& document) {
  RowSplitter rows(text.content, layout.delimiter, layout.start);
  std::vector<std::string> header;
  if (layout.has_header && rows.next()) header.assign(rows.fields().begin(), rows.fields().end());
  const size_t after_header = rows.end_offset();
  std::vector<std::string> names = header;
  if (layout.has_header &&
      !(rows.next() && !rows.has_open_quote() && absorb_units(rows.fields(), names)))
    rows = RowSplitter(text.content, layout.delimiter, after_header);
  for (const std::string& name : names) records.add_column(name);
  records.set_header_offset(layout.start);
  bool warned = false;
  while (rows.next()) {
    const Fields& fields = rows.fields();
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
    if (fields.size() > (layout.has_header ? header.size() : layout.width)) {
      text.fail(rows.offset(),
                fmt::format("{} fields where {} were expected; put quotes around any value that "
                            "holds the delimiter, such as a decimal comma",
                            fields.size(), layout.has_header ? header.size() : layout.width));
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

std::optional<Document> read_header(const Text& text, Subject subject,
                                    const ColumnChoices& choices) {
  const std::optional<Layout> layout = find_known_header(text.content, subject, choices);
  if (!layout) return std::nullopt;
  Document document(text, "table");
  RowSplitter rows(text.content, layout->delimiter, layout->start);
  rows.next();
  for (const std::string_view name : rows.fields()) document.records_of(subject).add_column(name);
  document.records_of(subject).set_header_offset(layout->start);
  return document;
}

Document read_table(const Text& text, Subject subject, const ColumnChoices& choices) {
  const std::optional<Layout> known = find_known_header(text.content, subject, choices);
  if (!known && subject == Subject::kNodes) {
    text.fail(
        0,
        "no header that names the nodes' column; head it id or node, or give --column node=NAME");
  }
  if (!known && subject == Subject::kCandidates) {
    text.fail(0,
              "no header with a column of costs; head the columns name, cost, q, and source and "
              "target or link, node or group, or give --column cost=NAME");
  }
  Layout layout = known ? *known : guess_layout(text);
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
