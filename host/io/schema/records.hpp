// What every format is read into: rows of named text cells, which nothing has interpreted yet.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <list>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "host/io/text/text.hpp"
#include "rarenet/network.hpp"

namespace rarenet {

/// Rows are sparse, since in most formats each record has attributes of its own.
class Records {
 public:
  explicit Records(const Text& text) : text_(&text), texts_{{0, &text}} {}

  /// The rows from here on come from another text, as when a folder has a file for each kind.
  void continue_in(const Text& text) { texts_.emplace_back(size(), text_ = &text); }

  /// The column with this name, made if need be.
  int column(std::string_view name);
  /// A new column, even if the name is taken.
  int add_column(std::string_view name);
  /// What a row without this column reads as.
  void set_default(int column, std::string_view value);

  /// Marks the columns that the format itself defines. Each outranks any other for its role.
  void set_own(std::initializer_list<std::string_view> names) {
    own_.insert(own_.end(), names.begin(), names.end());
  }
  bool is_own(int column) const { return std::ranges::count(own_, names_[column]) > 0; }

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

  /// The first that is not empty.
  std::string_view first_cell(size_t row) const;
  /// Whether any row has a value in each column.
  std::vector<char> filled_columns() const;

  std::string place(size_t row) const;
  std::string header_place() const;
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
  std::vector<std::pair<size_t, const Text*>> texts_;  // With the first row of each.
  std::vector<std::string> names_;
  std::vector<std::string> own_;
  std::vector<std::string_view> defaults_;
  std::map<std::string, int, std::less<>> by_name_;
  std::deque<Cell> cells_;
  std::vector<Row> rows_;
  std::deque<std::string> copies_;
  size_t header_offset_ = std::string::npos;
};

/// What a file says about two links between the same nodes that run opposite ways.
enum class Opposites : uint8_t { kUnstated, kParallel };

/// Candidates for a plan are kept as a document's groups. Link data is the table of --links.
enum class Subject : uint8_t { kLinks, kNodes, kGroups, kCandidates, kLinkData };

struct Drawing {
  std::optional<double> kilometres{};  ///< If it is on the globe.
  std::array<Position, 2> ends{};
  std::array<bool, 2> is_nameless{};  ///< The end is known only by its place.
};

/// A load or a generator that a file lists apart from its node. NaN where it is not a number.
struct Injection {
  const Text* text;
  size_t offset;
  std::string node;
  double amount;
  bool is_supply;                ///< A negative one of either kind counts as the other.
  std::optional<double> mean{};  ///< Of a load that varies. `amount` is then its peak.
};

/// A warning that only some questions need.
struct Caveat {
  enum class For : uint8_t {
    kAny,
    kDemand,
    kOutages,
    kLoads,         ///< Either of those.
    kFlows,         ///< A demand, or one-way links.
    kTwoWayDemand,  ///< A demand without --directed or --undirected.
    kOwnSources,    ///< A demand or outages, without --sources.
  };
  For question;
  std::string text;
};

/// Which nodes take nothing, rather than any amount, if the file gives them no load.
enum class Unloaded : uint8_t {
  kNone,
  kAll,
  /// The sources, and the others unless no terminal has a load, as when a hydrant is asked about.
  kBesideLoads,
};

struct Document {
  Document(const Text& text, std::string format_name)
      : format(std::move(format_name)), nodes(text), links(text), groups(text) {}

  Records& records_of(Subject subject) {
    if (subject == Subject::kLinks || subject == Subject::kLinkData) return links;
    return subject == Subject::kNodes ? nodes : groups;
  }

  /// OSMnx measures in metres, and its links have an "osmid".
  std::string_view unstated_length_unit() const {
    return length_unit.empty() && std::ranges::count(links.columns(), "osmid") > 0
               ? "m"
               : std::string_view(length_unit);
  }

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
  bool ends_are_quoted =
      false;  ///< They are then positions only if no node has a number as its name.
  /// Links may name nodes that have no record, and so a record that no link names is suspect.
  bool nodes_are_partial = false;
  bool declares_undirected = false;
  std::string length_unit;  ///< Of lengths that state none, where the file's maker is known.
  /// By link, where the file draws them: their ends on the globe, and their length.
  std::vector<Drawing> drawings;
  std::list<Text> texts;  ///< Sheets and files, other than the first, that records refer to.
  bool directed = false;
  std::vector<size_t>
      against_default;  ///< Links that are directed if the file is not, or the reverse.
  Opposites opposites = Opposites::kUnstated;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;

  std::vector<Injection> injections;
  Unloaded unloaded = Unloaded::kNone;
  std::string amount_unit;  ///< Of amounts that state none, where the format or the file tells.
  std::vector<std::string> feeds;  ///< Reservoirs and external grids: the sources for outages.
  std::vector<char>
      one_way;  ///< By link, where the format itself tells. It counts only with --directed.
  std::vector<Caveat> caveats;
};

}  // namespace rarenet
