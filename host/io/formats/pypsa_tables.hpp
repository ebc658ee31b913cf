// The tables of a PyPSA CSV folder: components, their series in time, and the investment periods.
#pragma once

#include <map>

#include "host/io/formats/formats.hpp"

namespace rarenet::pypsa {

/// A component's row. Its name is in the column "name", or else in the first.
struct Row {
  const Text& text;
  size_t offset;
  const std::vector<std::string>& header;
  const std::vector<std::string_view>& fields;

  std::string_view name() const { return cell("id"); }
  std::string_view cell(std::string_view column) const;
  double real(std::string_view column, double fallback) const;
};

void for_each_row(const Text& text, const std::function<void(const Row&)>& visit,
                  size_t most_columns = 1000);

/// An attribute over the snapshots.
struct Range {
  double lowest;
  double mean;
  double highest;

  bool varies() const { return lowest < highest; }
};

class Folder {
 public:
  Folder(const FileSource& files, Document& document);

  /// The document keeps it. Null if there is no such file.
  const Text* table(const std::string& list);

  /// From the attribute's series, as in "loads-p_set.csv", or else from the row.
  Range attribute(const std::string& list, const Row& row, const std::string& name,
                  double fallback);

  /// In how many of the investment periods the component exists, and whether in the first.
  std::pair<size_t, bool> periods_of(const Row& row) const;
  const std::vector<double>& periods() const { return periods_; }

 private:
  using Series = std::map<std::string, Range, std::less<>>;
  Series read_series(const Text& text);

  const FileSource& files_;
  Document& document_;
  std::vector<double> periods_;
  std::optional<std::vector<double>> hours_;  // By snapshot.
  std::map<std::string, Series> series_;
};

}  // namespace rarenet::pypsa
