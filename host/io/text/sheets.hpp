// The sheets of an Excel workbook (xlsx), each as a tab-separated table.
#pragma once

#include <list>

#include "host/io/text/text.hpp"

namespace rarenet {

/// Line n of a table is row n of its sheet. Hidden and empty sheets are left out. `file` only names
/// the workbook.
std::list<Text> sheets_of(const Text& file, std::string_view bytes);

}  // namespace rarenet
