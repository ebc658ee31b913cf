// Where a delimited table starts, what parts its fields, and what its columns are called.
#pragma once

#include "host/io/schema/roles.hpp"

namespace rarenet {

inline constexpr size_t kMostColumns = 16384;

struct TableLayout {
  char delimiter = ',';
  size_t start = 0;  ///< Of the header, or else of the first row of data.
  bool has_header = false;
  size_t width = 0;
};

/// Finding a layout takes several passes over the first rows, so call this first. Throws
/// InputError.
void refuse_long_rows(const Text& text);

/// Of the rows that name the subject's columns, the one whose width most of the next rows share.
/// That passes over a title such as "Links from Oslo to Bergen".
std::optional<TableLayout> find_known_header(std::string_view text, Subject subject,
                                             const ColumnChoices& choices);

/// Without known names, the first row of the usual width is a header if it has words where the
/// next row has numbers.
TableLayout guess_layout(const Text& text);

/// A header of two rows, from merged cells, repeats the names that span both. Above the others
/// stands a name for several columns, as "Capacity" does above "forward" and "reverse".
void add_upper_header(const Text& text, const TableLayout& layout, std::vector<std::string>& names);

}  // namespace rarenet
