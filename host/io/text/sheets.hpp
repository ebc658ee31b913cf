// The sheets of an Excel workbook (xlsx), each as a tab-separated table.
#pragma once

#include <list>

#include "host/io/text/text.hpp"

namespace rarenet {

/// What the reader must know of the tables' vocabulary.
struct SheetWords {
  /// Text that a number format shows after a number stays with it if it is a unit.
  bool (*is_unit)(std::string_view text);
  /// A merged cell under such a heading, as a cost is, counts once and is not repeated.
  bool (*heads_sums)(std::string_view text);
};

/// Line n of a table is row n of its sheet. Hidden and empty sheets are left out. `file` only names
/// the workbook.
std::list<Text> sheets_of(const Text& file, std::string_view bytes, const SheetWords& words);

}  // namespace rarenet
