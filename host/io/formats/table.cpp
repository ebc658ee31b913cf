// Delimited tables: finds the delimiter and the header, then reads the rows.
#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/schema/ends.hpp"
#include "host/io/schema/headers.hpp"
#include "host/io/schema/other_rows.hpp"
#include "host/io/schema/phrases.hpp"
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
    if (role == Role::kSource || role == Role::kTarget) return names_end(field, role);
    const Header header(field);
    return role == Role::kNode
               ? std::ranges::count(node_id_names(), header.stem) > 0 || fit_of(header, role)
               : fit_of(header, role).has_value();
  });
}

bool is_known_header(const Fields& fields, Subject subject, const ColumnChoices& choices) {
  if (fields.size() > kMostColumns) return false;
  if (subject == Subject::kNodes)
    return fields.size() > 1 && names_role(fields, Role::kNode, choices);
  if (subject == Subject::kLinkData && fields.size() > 1 &&
      (names_role(fields, Role::kId, choices) || names_role(fields, Role::kLink, choices)))
    return true;
  if (subject == Subject::kCandidates)
    return fields.size() > 2 && names_role(fields, Role::kCost, choices);
  if (subject == Subject::kGroups)
    return fields.size() > 2 && names_role(fields, Role::kGroup, choices);
  return names_role(fields, Role::kSource, choices) && names_role(fields, Role::kTarget, choices);
}

/// Such a row is data, whatever its nodes are called.
bool has_decimal_number(const Fields& fields) {
  return std::ranges::any_of(fields, [](std::string_view field) {
    return decimal_mark_in(field) != 0 && looks_numeric(field);
  });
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
      if (has_decimal_number(rows.fields()) || !is_known_header(rows.fields(), subject, choices))
        continue;
      const size_t width = rows.fields().size();
      int score = rows.is_comment() ? 0 : 1;
      RowSplitter body(text, delimiter, rows.end_offset());
      for (int i = 0; i < 4 && body.next();) {
        if (body.is_comment()) continue;
        const bool is_data =
            body.fields().size() > 1 && (has_decimal_number(body.fields()) ||
                                         !is_known_header(body.fields(), subject, choices));
        score += !is_data ? 0 : body.fields().size() == width ? 4 : 2;
        if (++i == 1 && !is_data && score < 2) break;
      }
      if (score > best_score) {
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

/// A header of two rows, from merged cells, repeats the names that span both. Above the others
/// stands a name for several columns, as "Capacity" does above "forward" and "reverse".
void add_upper_header(const Text& text, const Layout& layout, std::vector<std::string>& names) {
  std::vector<std::string> upper;
  for (RowSplitter rows(text.content, layout.delimiter);
       rows.next() && rows.offset() < layout.start;)
    upper.assign(rows.fields().begin(), rows.fields().end());
  upper.resize(names.size());
  bool repeats_any = false;
  for (size_t i = 0; i < names.size(); ++i)
    repeats_any = repeats_any || (!names[i].empty() && upper[i] == names[i]);
  std::string above;
  for (size_t i = 0; i < names.size() && repeats_any; ++i) {
    if (!upper[i].empty()) above = upper[i] == names[i] ? "" : upper[i];
    if (above.empty() || names_end(names[i], Role::kSource) || names_end(names[i], Role::kTarget))
      continue;
    const bool is_bracketed = names[i].starts_with('(') || names[i].starts_with('[');
    const bool stands_alone = std::ranges::any_of(
        kFailureRoles, [&](Role role) { return Header(names[i]).is_usually(role); });
    if (!stands_alone)
      names[i] = names[i].empty() ? above
                                  : fmt::format(fmt::runtime(is_bracketed ? "{} {}" : "{} ({})"),
                                                above, names[i]);
  }
}

/// Finding a table's layout takes several passes over its first rows.
void refuse_long_rows(const Text& text) {
  constexpr size_t kLongestRow = size_t{16} << 20;
  const std::string_view content = text.content;
  for (size_t start = 0; start + kLongestRow < content.size();) {
    const size_t last = content.substr(start, kLongestRow).rfind('\n');
    if (last == std::string_view::npos)
      text.fail(start, fmt::format("this row is longer than the limit of {} MiB; give each link or "
                                   "node a row of its own",
                                   kLongestRow >> 20));
    start += last + 1;
  }
}

void read_rows(const Text& text, const Layout& layout, Records& records, Document& document) {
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
    if (layout.has_header) rows.fit_to(header.size());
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
  refuse_long_rows(text);
  const bool is_blank_sheet = std::ranges::all_of(
      text.content, [](char c) { return c == ',' || c == ';' || c == '|' || is_blank(c); });
  if (is_blank_sheet)
    text.fail(0,
              fmt::format("every cell is empty; the table should list {}", contents_of(subject)));
  const std::optional<Layout> known = find_known_header(text.content, subject, choices);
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
