#include "host/io/schema/column_units.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/base/lists.hpp"
#include "host/base/notation.hpp"
#include "host/base/strings.hpp"
#include "host/io/schema/phrases.hpp"

namespace rarenet {
namespace {

using enum Role;

std::optional<Column> as_probability(Column column, Role role, const Words& unit,
                                     std::string_view stem) {
  const std::optional<Per> per = parse_per(unit);
  const std::optional<double> fraction = parse_fraction(unit);
  if (per && !per->hours) {
    column.percent = per->count != 1;
    column.per_kilometres = per->kilometres;
  } else if (fraction) {
    if (!column.percent && *fraction != 1) column.unit = fraction;
  } else if (per && !per->kilometres && role != kRate && stem != "unavailability") {
    // As in "failure probability (per year)" and "availability (% a year)".
    column.percent = per->count != 1;
  } else if (looks_like_unit(unit)) {
    return std::nullopt;
  }
  return column;
}

/// As "capacity_unit" is for "capacity", or else one called just "unit" that holds one.
int column_of_units(const Records& records, const std::vector<Header>& headers, int index) {
  int found = -1;
  for (int column = 0; column < count_of(headers); ++column) {
    const std::string_view stem = headers[column].stem;
    const std::string& own = headers[index].stem;
    if (stem.starts_with(own) && is_among(stem.substr(own.size()), "unit units uom")) return column;
    if (is_among(stem, "unit units uom") && records.size() > 0 && !headers[index].amount.unit &&
        records.cell(0, column).size() > 1 && parse_amount_unit(records.cell(0, column)))
      found = column;
  }
  return found;
}

}  // namespace

std::optional<Column> in_unit(int index, Role role, const Words& unit, std::string_view stem) {
  Column column{index};
  if (unit.empty()) return column;
  column.percent = unit.size() == 1 && is_percent(unit[0]);
  const std::optional<Per> per = parse_per(unit);
  if (role == kRate || role == kQ || role == kAvailability)
    return as_probability(column, role, unit, stem);
  if (role == kLength) {
    if (unit.size() == 1) column.unit = kilometres_in(unit[0]);
  } else if (role == kMttr || role == kMtbf) {
    column.unit = parse_duration(unit);
  } else if (role == kOutagesPerYear) {
    if (per) column.unit = per->count * kHoursInAYear / per->hours.value_or(kHoursInAYear);
    if (per) column.per_kilometres = per->kilometres;
  } else if (role == kRepairRate) {
    if (per && per->hours && !per->kilometres) column.unit = per->count / *per->hours;
  } else {
    if (role == kCustomers) column.unit = scale_in(unit);
    return column;
  }
  return column.unit ? std::optional(column) : std::nullopt;
}

Column amount_column(const Records& records, const std::vector<Header>& headers, int index) {
  Column column{index};
  const Header& header = headers[index];
  column.named_unit = header.amount.unit;
  const auto per = std::ranges::find(header.unit, "per");
  if (!column.named_unit && per != header.unit.end() && per + 1 != header.unit.end() &&
      !is_among(per[1], "lane circuit cct direction"))
    column.named_unit = amount_unit_named(fmt::format("{}", fmt::join(header.unit, " ")));
  // Such a unit can be compared only with itself.
  const Words& remarks = header.amount.qualifiers;
  if (scale_in(remarks) || std::ranges::count(remarks, "10") > 0) {
    const std::string name = fmt::format("{} {}", fmt::join(remarks, " "),
                                         column.named_unit.value_or(AmountUnit{}).name);
    column.named_unit = amount_unit_named(trimmed(name));
  }
  if (!column.named_unit) column.unknown_unit = unknown_words(remarks);
  column.unit_column = column_of_units(records, headers, index);
  std::string_view last;
  for (size_t row = 0; row < records.size() && column.units_in_cells.size() < 2; ++row) {
    const std::string_view cell = records.cell(row, index);
    if (cell.empty()) continue;
    std::string_view name =
        is_digit(cell[0]) && is_digit(cell.back()) ? "" : split_unit(cell).second;
    if (name.empty()) name = records.cell(row, column.unit_column);
    if (name.empty() || std::exchange(last, name) == name) continue;
    const std::optional<AmountUnit> unit = parse_amount_unit(name);
    if (unit && (column.units_in_cells.empty() || !unit->is_same_as(column.units_in_cells[0])))
      column.units_in_cells.push_back(*unit);
  }
  return column;
}

}  // namespace rarenet
