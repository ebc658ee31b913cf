// A sheet's merged cells, whose value is stored once but stands for each row that they span.
#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

namespace rarenet {

/// By column, from 1.
using SheetRow = std::map<size_t, std::string>;

/// The column and the row of a reference such as "AB12", both from 1. A missing one is 0.
std::pair<size_t, size_t> cell_at(std::string_view reference);

class MergedCells {
 public:
  /// As "A2:A5".
  void add(std::string_view range);

  /// Keeps a column's values from being repeated, from here on.
  void leave_alone(size_t column) { alone_.insert(column); }

  /// Call it for the rows in order. It repeats values downward, into rows that have some of their
  /// own, and numbers sideways too; text that spans columns is a heading. Returns how many it
  /// repeated downward.
  size_t fill(size_t number, SheetRow& row);

 private:
  struct Area {
    size_t last_row;
    size_t first_column;
    size_t last_column;
    std::string value{};
  };

  std::multimap<size_t, Area> waiting_;  // By first row.
  std::map<size_t, Area> open_;          // By first column.
  std::set<size_t> alone_;
};

}  // namespace rarenet
