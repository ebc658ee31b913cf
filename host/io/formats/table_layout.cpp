#include "host/io/formats/table_layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/schema/ends.hpp"
#include "host/io/schema/headers.hpp"
#include "host/io/schema/phrases.hpp"
#include "host/io/text/row_splitter.hpp"

namespace rarenet {
namespace {

constexpr int kRowsToLookAt = 60;
constexpr std::string_view kDelimiters = "\t;,| ";

using Fields = std::vector<std::string_view>;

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

/// A lower name that plays a role by itself keeps it, but "Summer" still tells two ratings apart.
std::string under_heading(const std::string& above, const std::string& name) {
  if (name.empty()) return above;
  if (names_end(name, Role::kSource) || names_end(name, Role::kTarget)) return name;
  const Header header(name);
  for (size_t index = 0; index < kRoleCount; ++index) {
    const auto role = static_cast<Role>(index);
    if (fit_of(header, role).value_or(Fit::kLastResort) != Fit::kLastResort)
      return is_amount(role) ? fmt::format("{} ({})", name, above) : name;
  }
  return name[0] == '(' || name[0] == '[' ? above + " " + name
                                          : fmt::format("{} ({})", above, name);
}

}  // namespace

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

std::optional<TableLayout> find_known_header(std::string_view text, Subject subject,
                                             const ColumnChoices& choices) {
  std::optional<TableLayout> best;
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

TableLayout guess_layout(const Text& text) {
  TableLayout layout;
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

void add_upper_header(const Text& text, const TableLayout& layout,
                      std::vector<std::string>& names) {
  std::vector<std::string> upper;
  for (RowSplitter rows(text.content, layout.delimiter);
       rows.next() && rows.offset() < layout.start;)
    upper.assign(rows.fields().begin(), rows.fields().end());
  upper.resize(std::clamp(upper.size(), names.size(), std::max(names.size(), kMostColumns)));
  bool repeats_any = false;
  for (size_t i = 0; i < names.size(); ++i)
    repeats_any = repeats_any || (!names[i].empty() && upper[i] == names[i]);
  if (!repeats_any) return;
  names.resize(upper.size());
  std::string above;
  for (size_t i = 0; i < names.size(); ++i) {
    if (!upper[i].empty()) above = upper[i] == names[i] ? "" : upper[i];
    if (!above.empty() && !(names[i].empty() && upper[i].empty()))
      names[i] = under_heading(above, names[i]);
  }
}

}  // namespace rarenet
