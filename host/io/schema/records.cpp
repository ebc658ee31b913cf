#include "host/io/schema/records.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/base/strings.hpp"
#include "rarenet/error.hpp"

namespace rarenet {

int Records::column(std::string_view name) {
  // Records mostly list their attributes in the same order.
  const size_t next =
      cells_.empty() || cells_.size() == rows_.back().first_cell ? 0 : cells_.back().column + 1;
  if (next < names_.size() && names_[next] == name && names_.size() == by_name_.size())
    return static_cast<int>(next);
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? add_column(name) : found->second;
}

int Records::add_column(std::string_view name) {
  const auto column = static_cast<int>(names_.size());
  names_.push_back(composed(name));
  defaults_.emplace_back();
  by_name_.emplace(name, column);
  return column;
}

void Records::set_default(int column, std::string_view value) {
  defaults_[column] = keep(trimmed(value));
}

void Records::add_row(size_t offset) {
  // A connected network has at most one more node than links.
  if (rows_.size() > kMostLinks) {
    text_->fail(offset,
                fmt::format("more than the limit of {} million links or nodes; split the network",
                            kMostLinks / 1'000'000));
  }
  rows_.push_back({cells_.size(), offset});
}

void Records::add(int column, std::string_view value) {
  value = trimmed(value);
  if (value.empty()) return;
  const std::string& content = text_->content;
  const std::less<> before;
  if (may_need_composing(value)) {
    value = keep(composed(value));
  } else if (before(value.data(), content.data()) ||
             !before(value.data(), content.data() + content.size())) {
    value = keep(value);
  }
  cells_.push_back({value.data(), static_cast<uint32_t>(value.size()), column});
}

std::string_view Records::keep(std::string_view value) {
  // A block never grows past its capacity, so views into it stay valid.
  if (copies_.empty() || copies_.back().capacity() - copies_.back().size() < value.size()) {
    copies_.emplace_back().reserve(std::max<size_t>(value.size(), 1 << 16));
  }
  std::string& block = copies_.back();
  block += value;
  return std::string_view(block).substr(block.size() - value.size());
}

std::string_view Records::find_cell(size_t row, int column) const {
  const size_t end = row + 1 < rows_.size() ? rows_[row + 1].first_cell : cells_.size();
  auto found = cells_.begin() + static_cast<ptrdiff_t>(rows_[row].first_cell);
  for (size_t i = rows_[row].first_cell; i < end; ++i, ++found) {
    if (found->column == column) return {found->data, found->length};
  }
  return defaults_[column];
}

std::string_view Records::first_cell(size_t row) const {
  const size_t first = rows_[row].first_cell;
  const size_t end = row + 1 < rows_.size() ? rows_[row + 1].first_cell : cells_.size();
  return first == end ? std::string_view()
                      : std::string_view(cells_[first].data, cells_[first].length);
}

std::vector<char> Records::filled_columns() const {
  std::vector<char> filled(names_.size());
  for (size_t column = 0; column < filled.size(); ++column)
    filled[column] = static_cast<char>(!defaults_[column].empty());
  for (const Cell& cell : cells_) filled[cell.column] = 1;
  return filled;
}

std::string Records::place(size_t row) const {
  if (row >= size()) return text_->place(0);
  const auto after =
      std::ranges::upper_bound(texts_, row, {}, &std::pair<size_t, const Text*>::first);
  return after[-1].second->place(rows_[row].offset);
}

void Records::fail(size_t row, const std::string& message) const {
  throw InputError(place(row) + ": " + message);
}

std::string Records::header_place() const {
  return header_offset_ == std::string::npos ? place(0) : text_->place(header_offset_);
}

void Records::fail_at_header(const std::string& message) const {
  throw InputError(header_place() + ": " + message);
}

}  // namespace rarenet
