#include "host/io/text/merged_cells.hpp"

#include <charconv>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"

namespace rarenet {

std::pair<size_t, size_t> cell_at(std::string_view reference) {
  constexpr size_t kSheetColumns = 1 << 14;
  size_t column = 0;
  for (; !reference.empty() && reference[0] >= 'A' && reference[0] <= 'Z';
       reference.remove_prefix(1))
    column = std::min(26 * column + (reference[0] - 'A' + 1), kSheetColumns);
  size_t row = 0;
  std::from_chars(reference.begin(), reference.end(), row);
  return {column, row};
}

void MergedCells::add(std::string_view range) {
  const auto [first_column, first_row] = cell_at(range);
  const auto [last_column, last_row] = cell_at(range.substr(range.find(':') + 1));
  waiting_.emplace(first_row, Area{last_row, first_column, last_column});
}

size_t MergedCells::fill(size_t number, SheetRow& row) {
  constexpr size_t kWidest = 16;
  if (row.empty()) return 0;
  std::erase_if(open_, [&](const auto& area) { return area.second.last_row < number; });
  for (auto [area, end] = waiting_.equal_range(number); area != end; ++area) {
    const auto corner = row.find(area->second.first_column);
    if (corner == row.end() || alone_.contains(corner->first)) continue;
    (open_[corner->first] = area->second).value = corner->second;
  }
  size_t repeated = 0;
  for (const auto& [first, area] : open_) {
    repeated += row.emplace(first, area.value).second ? 1 : 0;
    const bool is_number = area.last_column > first && looks_numeric(area.value);
    for (size_t column = first + 1;
         is_number && column <= std::min(area.last_column, first + kWidest); ++column)
      row.emplace(column, area.value);
  }
  return repeated;
}

}  // namespace rarenet
