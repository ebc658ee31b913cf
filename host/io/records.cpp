#include "host/io/records.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/io/strings.hpp"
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
  names_.emplace_back(name);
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
  if (before(value.data(), content.data()) ||
      !before(value.data(), content.data() + content.size()))
    value = keep(value);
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

void Records::fail(size_t row, const std::string& message) const {
  throw InputError(place(row) + ": " + message);
}

void Records::fail_at_header(const std::string& message) const {
  if (header_offset_ == std::string::npos) fail(0, message);
  text_->fail(header_offset_, message);
}

}  // namespace rarenet
