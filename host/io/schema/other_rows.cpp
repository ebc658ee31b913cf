#include "host/io/schema/other_rows.hpp"

#include <fmt/core.h>

#include <charconv>
#include <set>
#include <unordered_set>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/schema/ends.hpp"
#include "host/io/text/row_splitter.hpp"

namespace rarenet {
namespace {

using Rows = std::vector<std::vector<std::string>>;

bool is_dashes(std::string_view cell) {
  return cell.find_first_not_of("-:=") == std::string_view::npos || cell == "\u2013" ||
         cell == "\u2014";
}

bool is_bracketed(std::string_view cell) {
  return cell.size() > 1 && ((cell.front() == '(' && cell.back() == ')') ||
                             (cell.front() == '[' && cell.back() == ']'));
}

/// "Capacity (forward)" has brackets, but no unit yet.
bool states_own_unit(const Header& header) {
  return header.amount.unit ||
         (!header.unit.empty() && (looks_like_unit(header.unit) || parse_fraction(header.unit)));
}

std::optional<size_t> whole_number(std::string_view text) {
  size_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

/// The leading rows, up to a number of cells that tells a layout well enough.
Rows first_rows(const Text& text, char delimiter, size_t start, bool& is_all) {
  constexpr size_t kMostCells = 100'000;
  Rows rows;
  RowSplitter splitter(text.content, delimiter, start);
  size_t cells = 0;
  while ((cells < kMostCells || rows.size() < 4) && splitter.next()) {
    if (splitter.is_comment() || splitter.fields().empty()) continue;
    rows.emplace_back(splitter.fields().begin(), splitter.fields().end());
    cells += rows.back().size();
  }
  is_all = !splitter.next();
  return rows;
}

bool is_nothing(std::string_view cell) {
  const auto number = parse_decimal(cell, '.');
  return number ? number->digits.empty()
                : is_missing(cell) || is_among(lowercase(cell), "inf x \u221E");
}

/// The names above the columns are those at the start of the rows, in their order.
bool is_labelled_matrix(const Rows& rows) {
  if (rows.size() < 4 || rows[0].size() < 3) return false;
  for (const size_t corner : {0, 1}) {
    const size_t count = std::min(rows[0].size() - corner, rows.size() - 1);
    size_t same = 0;
    while (same < count && rows[0][corner + same] == rows[same + 1][0]) ++same;
    const auto has_values = [&](size_t row) {
      return rows[row].size() <= row || is_nothing(rows[row][row]) || rows[row][row] == "1";
    };
    if (same == count && count >= 3 && rows[0].size() - corner >= rows.size() - 1 &&
        has_values(1) && has_values(2) && has_values(3))
      return true;
  }
  return false;
}

bool is_bare_matrix(const Rows& rows, bool is_all) {
  if (rows.size() < 3 || rows[0].size() < 3) return false;
  const size_t width = rows[0].size();
  bool only_marks = true;
  bool is_hollow = is_all ? rows.size() == width : rows.size() <= width;
  bool is_symmetric = is_hollow;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].size() != width) return false;
    for (size_t j = 0; j < width; ++j) {
      const std::string& cell = rows[i][j];
      if (!looks_numeric(cell) && !is_nothing(cell)) return false;
      only_marks =
          only_marks && (is_nothing(cell) || is_among(cell, "1 -1 1.0 1.000000000000000000e+00"));
      if (i == j) is_hollow = is_hollow && is_nothing(cell);
      is_symmetric =
          is_symmetric && (j >= rows.size() || rows[j].size() != width || cell == rows[j][i]);
    }
  }
  return only_marks || is_hollow || (is_symmetric && width > 3);
}

/// Each row starts with a node of its own, and goes on with nodes. A table of links with whole
/// numbers beside them differs in having rows of one width that do not mirror each other.
bool is_adjacency_list(const Rows& rows, bool is_all) {
  if (std::ranges::all_of(rows, [](const auto& row) {
        return row[0].ends_with(':') || (row.size() > 1 && is_among(row[1], ": ->"));
      }))
    return std::ranges::any_of(
        rows, [](const auto& row) { return row[0].ends_with(':') || row.size() > 3; });
  std::unordered_set<std::string_view> heads;
  std::set<size_t> widths;
  for (const auto& row : rows) {
    if (!heads.insert(row[0]).second) return false;
    widths.insert(row.size());
  }
  if (*widths.rbegin() < 3) return false;
  std::set<std::pair<std::string_view, std::string_view>> pairs;
  std::unordered_set<std::string_view> seconds;
  for (const auto& row : rows) {
    for (size_t i = 1; i < row.size(); ++i) pairs.emplace(row[0], row[i]);
    if (row.size() > 1) seconds.insert(row[1]);
  }
  size_t known = 0;
  size_t mirrored = 0;
  size_t later = 0;
  for (const auto& row : rows) {
    for (size_t i = 2; i < row.size(); ++i, ++later) {
      if (decimal_mark_in(row[i]) != 0 && looks_numeric(row[i])) return false;
      known += heads.contains(row[i]) || seconds.contains(row[i]) ? 1 : 0;
      mirrored += row[i] != row[0] && row[i] != row[1] && pairs.contains({row[i], row[0]}) ? 1 : 0;
    }
  }
  const bool are_words = !looks_numeric(rows[0][0]);
  if (widths.size() > 1 || are_words)
    return 2 * known > later || (!is_all && known > 0 && widths.size() > 2);
  return mirrored == later && (rows.size() > 3 || *widths.begin() > 3);
}

/// Whatever it is called: whether the last row's ends are the sums of the numbers above them.
bool ends_in_sums(const Roles& roles) {
  const size_t rows = roles.records().size();
  if (rows <= 4) return false;
  return std::ranges::all_of(std::array{Role::kSource, Role::kTarget}, [&](Role end) {
    const size_t last = whole_number(roles.cell(rows - 1, end)).value_or(0);
    size_t sum = 0;
    size_t highest = 0;
    for (size_t row = 0; row + 1 < rows; ++row) {
      const size_t number = whole_number(roles.cell(row, end)).value_or(0);
      sum += number;
      if (sum > last) return false;
      highest = std::max(highest, number);
    }
    return sum == last && sum > 2 * highest;
  });
}

}  // namespace

bool is_total(std::string_view cell) {
  if (cell.size() > 40 || cell.empty() || is_digit(cell[0])) return false;
  const char first = static_cast<char>(cell[0] | 0x20);
  if (std::string_view("tsgam").find(first) == std::string_view::npos) return false;
  const Words words = words_of(cell);
  return is_among(words[0], "total totals subtotal sum summe gesamt totale average mean") ||
         (words.size() == 2 && is_among(words[0], "grand sub") && words[1] == "total");
}

bool absorb_units(std::span<const std::string_view> row, std::vector<std::string>& names) {
  if (row.size() > names.size()) return false;
  size_t marks = 0;
  for (size_t i = 0; i < row.size(); ++i) {
    const bool is_mark = is_dashes(row[i]) || is_bracketed(row[i]) ||
                         is_among(lowercase(row[i]), "id name text string # no. unit units");
    const bool is_end = names_end(names[i], Role::kSource) || names_end(names[i], Role::kTarget) ||
                        is_among(lowercase(names[i]), "a b u v");
    // "(0, 1)" is a node.
    const bool is_tuple = is_bracketed(row[i]) && row[i].find(',') != std::string_view::npos;
    if ((is_end && (!is_mark || is_tuple)) || (looks_numeric(row[i]) && row[i] != "1"))
      return false;
    marks += is_mark ? 1 : 0;
  }
  const auto states_unit = [](std::string_view cell) {
    const Words words = words_of(cell);
    return !words.empty() && cell != "1" &&
           (looks_like_unit(words) || parse_fraction(words) ||
            is_among(words[0], "deg degrees ohm") ||
            (cell.size() > 1 && AmountHeader(cell).words.empty() && AmountHeader(cell).unit));
  };
  // A row that names nothing and is mostly dashes may have units that are not known here.
  const bool is_rule = std::ranges::all_of(row, is_dashes) ||
                       (is_dashes(row[0]) && 2 * std::ranges::count(row, "-") > std::ssize(row));
  if (!is_rule && (marks == 0 || std::ranges::none_of(row, states_unit))) return false;
  for (size_t i = 0; i < row.size(); ++i) {
    if (is_dashes(row[i]) || is_among(lowercase(row[i]), "id name text string # no. unit units") ||
        states_own_unit(Header(names[i])))
      continue;
    names[i] += is_bracketed(row[i]) ? fmt::format(" {}", row[i]) : fmt::format(" ({})", row[i]);
  }
  return true;
}

// A link may well be called Total, or start at a site of that name. But then its ends are nodes
// that other rows have too.
std::vector<size_t> find_totals(const Roles& roles, std::vector<std::string>& warnings) {
  const Records& records = roles.records();
  std::vector<size_t> suspects;
  for (size_t row = 0; row < records.size(); ++row) {
    if (is_total(records.first_cell(row)) || is_total(roles.cell(row, Role::kId)))
      suspects.push_back(row);
  }
  if (ends_in_sums(roles) && (suspects.empty() || suspects.back() + 1 < records.size()))
    suspects.push_back(records.size() - 1);
  if (suspects.empty() || suspects.size() == records.size()) return {};
  std::unordered_set<std::string_view> nodes;
  for (size_t row = 0; row < records.size(); ++row) {
    if (!std::ranges::binary_search(suspects, row))
      nodes.insert({roles.cell(row, Role::kSource), roles.cell(row, Role::kTarget)});
  }
  std::erase_if(suspects, [&](size_t row) {
    const std::string_view source = roles.cell(row, Role::kSource);
    const std::string_view target = roles.cell(row, Role::kTarget);
    const auto is_figure = [](std::string_view cell) {
      return is_missing(cell) || looks_numeric(cell) || is_total(cell);
    };
    if (!is_figure(source) || !is_figure(target)) return true;
    return is_total(source)
               ? nodes.contains(target)
               : nodes.contains(source) && nodes.contains(target) && row + 1 < records.size();
  });
  if (!suspects.empty()) {
    warnings.push_back(fmt::format(
        "{}: skipped as a row of totals{}; if it is a link, rename it", records.place(suspects[0]),
        suspects.size() > 1 ? fmt::format(", with {} more", suspects.size() - 1) : ""));
  }
  return suspects;
}

size_t after_counts(const Text& text, char delimiter, size_t start, Document& document) {
  RowSplitter rows(text.content, delimiter, start);
  if (!rows.next() || rows.fields().size() < 2 || rows.fields().size() > 3) return start;
  // "n m", "m n" or, as for a sparse matrix, "n n m".
  const std::string first(rows.fields()[0]);
  const std::string second(rows.fields()[1]);
  const size_t width = rows.fields().size();
  const auto a = whole_number(first);
  const auto b =
      width == 3 && first == second ? whole_number(rows.fields()[2]) : whole_number(second);
  if (!a || !b || std::min(*a, *b) < 2) return start;
  const size_t after = rows.end_offset();
  size_t links = 0;
  size_t highest = 0;
  std::array<bool, 2> is_node{};
  bool is_odd = false;
  for (; rows.next(); links += rows.is_comment() ? 0 : 1) {
    if (rows.is_comment() || rows.fields().size() < 2) continue;
    for (const std::string_view end : {rows.fields()[0], rows.fields()[1]}) {
      highest = std::max(highest, whole_number(end).value_or(0));
      is_node[0] = is_node[0] || end == first;
      is_node[1] = is_node[1] || end == second;
    }
    is_odd = is_odd || (links == 0 && rows.fields().size() != width);
  }
  const auto counts_links = [&](size_t count) {
    return count == links || 2 * count == links || count == 2 * links;
  };
  const auto counts_nodes = [&](size_t count) {
    return highest == 0 || count == highest || count == highest + 1;
  };
  if (!(counts_links(*b) && (counts_nodes(*a) || (*b == links && *a > highest))) &&
      !(*a == links && counts_nodes(*b)))
    return start;
  if (is_node[0] && is_node[1] && !is_odd && first != second) {
    document.warnings.push_back(
        text.place(start) +
        ": taken as a link, though it could count the nodes and links; if it does, remove it");
    return start;
  }
  document.warnings.push_back(
      text.place(start) +
      ": skipped as a count of the nodes and links; if it is a link, add a header row above it");
  return after;
}

void refuse_matrix_or_lists(const Text& text, char delimiter, size_t start, bool has_known_header) {
  bool is_all = false;
  const Rows rows = first_rows(text, delimiter, start, is_all);
  if (rows.empty()) return;
  const bool has_counts = rows.size() > 3 && rows[0].size() < rows[1].size();
  if (is_labelled_matrix(rows) ||
      (!has_known_header &&
       (is_bare_matrix(rows, is_all) ||
        (has_counts && is_bare_matrix({rows.begin() + 1, rows.end()}, is_all))))) {
    text.fail(start,
              "this is an adjacency or incidence matrix; give one row for each link, as NetworkX's "
              "from_numpy_array or from_pandas_adjacency and then write_edgelist do. If these rows "
              "are links, put the header source,target above them");
  }
  const bool names_neighbours =
      rows[0].size() > 1 &&
      is_among(Header(rows[0][1]).stem, "neighbors neighbours adjacent adjacency");
  if (!has_known_header && (names_neighbours || is_adjacency_list(rows, is_all))) {
    text.fail(
        start,
        "this is an adjacency list; give one row for each link, as NetworkX's read_adjlist and "
        "then write_edgelist do. If these rows are links, put a header with source and target "
        "above them");
  }
}

}  // namespace rarenet
