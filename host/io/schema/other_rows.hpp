// Rows and layouts of a table that look like links, but are not.
#pragma once

#include <span>

#include "host/io/schema/roles.hpp"

namespace rarenet {

/// If the row under a header holds units, adds them to the columns' names and returns true.
bool absorb_units(std::span<const std::string_view> row, std::vector<std::string>& names);

/// "Total", "Sum of lengths" and their like.
bool is_total(std::string_view cell);

/// For any other table. The caller knows whether the row also names something that is there.
inline bool seems_totals(const Records& records, size_t row, std::string_view key) {
  return is_total(key) || is_total(records.first_cell(row));
}
inline std::string totals_warning(const Records& records, size_t row) {
  return records.place(row) + ": skipped as a row of totals";
}

/// The rows of totals among links, in order, with a warning that names the first.
std::vector<size_t> find_totals(const Roles& roles, std::vector<std::string>& warnings);

/// Where the links start: after the row at `start` if that counts the nodes and links.
size_t after_counts(const Text& text, char delimiter, size_t start, Document& document);

/// Throws InputError if the rows from `start` are an adjacency or incidence matrix, or adjacency
/// lists.
void refuse_matrix_or_lists(const Text& text, char delimiter, size_t start, bool has_known_header);

}  // namespace rarenet
