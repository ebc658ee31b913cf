// What every format is read into: rows of named text cells, which nothing has interpreted yet.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "host/io/text.hpp"

namespace rarenet {

/// Rows are sparse, since in most formats each record has attributes of its own.
class Records {
 public:
  explicit Records(const Text& text) : text_(&text) {}

  /// The column with this name, made if need be.
  int column(std::string_view name);
  /// A new column, even if the name is taken.
  int add_column(std::string_view name);
  /// What a row without this column reads as.
  void set_default(int column, std::string_view value);

  /// Starts a row that begins at an offset into the text. Refuses more rows than the limit.
  void add_row(size_t offset);
  /// Adds a cell to the last row. The value is trimmed, and copied unless it lies in the text.
  void add(int column, std::string_view value);
  void add(std::string_view name, std::string_view value) { add(column(name), value); }

  const std::vector<std::string>& columns() const { return names_; }
  size_t size() const { return rows_.size(); }
  /// Empty if the row has no such cell, or if `column` is negative.
  std::string_view cell(size_t row, int column) const {
    return column < 0 ? std::string_view() : find_cell(row, column);
  }

  std::string place(size_t row) const { return text_->place(row < size() ? rows_[row].offset : 0); }
  [[noreturn]] void fail(size_t row, const std::string& message) const;
  /// For a fault in the choice of columns.
  [[noreturn]] void fail_at_header(const std::string& message) const;
  void set_header_offset(size_t offset) { header_offset_ = offset; }

 private:
  struct Cell {
    const char* data;
    uint32_t length;
    int column;
  };
  struct Row {
    size_t first_cell;
    size_t offset;
  };

  std::string_view find_cell(size_t row, int column) const;
  std::string_view keep(std::string_view value);

  const Text* text_;
  std::vector<std::string> names_;
  std::vector<std::string_view> defaults_;
  std::map<std::string, int, std::less<>> by_name_;
  std::deque<Cell> cells_;
  std::vector<Row> rows_;
  std::deque<std::string> copies_;
  size_t header_offset_ = std::string::npos;
};

/// What a file says about two links between the same nodes that run opposite ways.
enum class Opposites : uint8_t { kUnstated, kParallel };

struct Document {
  Document(const Text& text, std::string format_name)
      : format(std::move(format_name)), nodes(text), links(text), groups(text) {}

  std::string format;
  Records nodes;
  Records links;
  /// A row with a name starts a group, and the rows after it are its members.
  Records groups;
  std::vector<std::string> terminals;
  std::vector<std::string> sources;

  bool is_table = false;  ///< Links name the nodes, and numbers are as people type them.
  bool decimal_comma_likely = false;
  bool ends_may_be_positions = false;
  bool directed = false;
  std::vector<size_t>
      against_default;  ///< Links that are directed if the file is not, or the reverse.
  Opposites opposites = Opposites::kUnstated;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

}  // namespace rarenet
