// The tables in pandapower's JSON. Each is a pandas frame, written as a JSON string inside the
// file.
#pragma once

#include <cmath>
#include <map>
#include <vector>

#include "host/base/numbers.hpp"
#include "host/io/schema/node_names.hpp"
#include "host/io/schema/service.hpp"
#include "host/io/text/json_events.hpp"

namespace rarenet {

/// A table in pandas's "split" form.
struct Frame final : JsonEvents {
  void open(bool /*is_object*/, size_t /*offset*/) override {
    if (++depth == 3 && part == "data") rows.emplace_back();
    if (depth == 4 && part == "data") rows.back().emplace_back();
  }
  void close(size_t /*offset*/) override { --depth; }
  void key(std::string_view name) override {
    if (depth == 1) part = name;
  }
  void value(std::string_view text, size_t /*offset*/) override {
    if (depth == 2 && part == "columns") columns.emplace_back(text);
    if (depth == 2 && part == "index") index.emplace_back(text);
    if (depth == 3 && part == "data") rows.back().emplace_back(text);
  }

  std::string_view cell(size_t row, std::string_view name) const {
    const auto column = static_cast<size_t>(std::ranges::find(columns, name) - columns.begin());
    return column < rows[row].size() ? without_point_zero(rows[row][column]) : "";
  }
  double real(size_t row, std::string_view name, double fallback = std::nan("")) const {
    return is_missing(cell(row, name)) ? fallback : real_or_nan(cell(row, name));
  }
  bool is_in_service(size_t row) const {
    return parse_yes_no(cell(row, "in_service")).value_or(true);
  }

  std::vector<std::string> columns;
  std::vector<std::string> index;
  std::vector<std::vector<std::string>> rows;
  size_t offset = 0;  ///< Of the table in the file.
  int depth = 0;
  std::string part;
};

/// Those whose names are in the list, which is parted by spaces.
std::map<std::string, Frame> read_frames(const Text& text, std::string_view names);

}  // namespace rarenet
