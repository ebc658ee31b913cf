#include "host/io/schema/figures.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/base/strings.hpp"
#include "host/io/schema/column_units.hpp"

namespace rarenet {

using enum Role;

Figures::Figures(const Roles& roles, const Document& document, const ModelOptions& options)
    : roles_(roles),
      mark_is_given_(!options.decimal.empty()),
      unstated_length_(kilometres_in(options.length_unit.empty()
                                         ? document.unstated_length_unit()
                                         : std::string_view(options.length_unit))
                           .value_or(1)),
      unstated_amount_(amount_unit_named(document.amount_unit)) {
  if (mark_is_given_) {
    mark_ = options.decimal == "comma" ? ',' : '.';
  } else if (document.is_table) {
    mark_ = find_decimal_mark(document, !options.demand.empty() || options.for_outages);
  }
}

/// The mark of the first numbers that can be read in only one way.
char Figures::find_decimal_mark(const Document& document, bool has_amounts) const {
  bool unclear_comma = false;
  has_amounts = has_amounts || roles_[kCost];
  for (size_t row = 0; row < roles_.records().size(); ++row) {
    for (const Role role :
         {kQ, kAvailability, kRate, kMttr, kMtbf, kOutagesPerYear, kRepairRate, kLength, kCapacity,
          kReverseCapacity, kLoad, kMeanLoad, kSupply, kCustomers, kCost}) {
      if (role == kCapacity && !has_amounts) break;
      const std::string_view cell = roles_.cell(row, role);
      if (cell.find_first_of(".,") == std::string_view::npos) continue;
      const std::string text = split_unit(role == kCost ? split_currency(cell).first : cell).first;
      const char mark = decimal_mark_in(text);
      if (mark == '.' || mark == ',') return mark;
      unclear_comma = unclear_comma || (mark == '?' && text.find(',') != std::string_view::npos);
    }
  }
  return unclear_comma || document.decimal_comma_likely ? 0 : '.';
}

void Figures::fail(size_t row, const Column& column, const std::string& problem) const {
  const Records& records = roles_.records();
  records.fail(row, fmt::format("{} in column {} {}", in_quotes(records.cell(row, column.index)),
                                in_quotes(records.columns()[column.index]), problem));
}

void Figures::fail_as_no_number(size_t row, Role role, const Column& column) const {
  fail(row, column,
       fmt::format("is not a number; correct it, or pick the right column with --column {}=NAME",
                   name_of(role)));
}

/// Where the units differ, one column was rounded after it was converted from the other.
bool Figures::agree(const Column& first, double a, const Column& second, double b) {
  const bool was_converted =
      first.unit != second.unit ||
      (first.named_unit && second.named_unit && !first.named_unit->is_same_as(*second.named_unit));
  return a == b ||
         std::abs(a - b) <= (was_converted ? 1e-2 : 1e-6) * std::min(std::abs(a), std::abs(b));
}

std::optional<Decimal> Figures::parse(size_t row, Role role, const Column& column,
                                      std::string_view text) const {
  char mark = decimal_mark_in(text);
  if (mark == '?') {
    const char written = text[text.find_first_of(".,")];
    // A probability has no thousands, and customers have no decimals unless the table's show so.
    if (role == kQ || role == kAvailability) mark = written;
    if (role == kCustomers && mark_ == 0) mark = written == ',' ? '.' : ',';
  }
  if (mark == '?' || mark_is_given_) mark = mark_;
  if (mark == 0 && decimal_mark_in(text) == '?') {
    fail(row, column,
         "could have a decimal mark or a thousands separator; give --decimal point or --decimal "
         "comma");
  }
  return parse_decimal(text, mark == 0 ? '.' : mark);
}

std::optional<Figures::Figure> Figures::figure(size_t row, Role role, const Column& column) const {
  std::string_view text = roles_.records().cell(row, column.index);
  if (is_missing(text)) return std::nullopt;
  if (role == kCost) text = split_currency(text).first;
  const auto in_columns_unit = [&](Decimal& number) {
    if (column.percent && !number.percent) number.exponent -= 2;
    return Figure{std::move(number), column.unit};
  };
  if (std::optional<Decimal> plain = parse(row, role, column, text)) return in_columns_unit(*plain);
  const std::string narrow = with_narrow_forms(text);
  const auto [digits, unit] = split_unit(narrow);
  std::optional<Decimal> number = parse(row, role, column, digits);
  if (number && unit.empty()) return in_columns_unit(*number);
  const std::optional<Column> own = in_unit(column.index, role, words_of(unit), "unavailability");
  if (!number || !own || !own->unit || own->per_kilometres != column.per_kilometres)
    fail_as_no_number(row, role, column);
  return Figure{std::move(*number), own->unit};
}

std::optional<double> Figures::quantity(size_t row, Role role, const Column& column) const {
  const std::optional<Figure> read = figure(row, role, column);
  if (!read) return std::nullopt;
  const double value =
      read->number.value() * read->unit.value_or(role == kLength ? unstated_length_ : 1);
  if (value < 0 || !std::isfinite(value))
    fail(row, column, "must be finite and not negative; correct it");
  return value;
}

std::optional<double> Figures::quantity(size_t row, Role role) const {
  return agreed(row, role, [&](const Column& column) { return quantity(row, role, column); });
}

std::optional<double> Figures::amount_in(size_t row, Role role, const Column& column,
                                         const std::optional<AmountUnit>& wanted) const {
  const std::string_view cell = roles_.records().cell(row, column.index);
  if (is_missing(cell)) return std::nullopt;
  if (!is_digit(cell[0]) && std::isinf(real_or_nan(cell))) return real_or_nan(cell);
  std::optional<Decimal> number = parse(row, role, column, cell);
  std::string name(roles_.records().cell(row, column.unit_column));
  if (!number) {
    const std::string narrow = with_narrow_forms(cell);
    const auto [digits, suffix] = split_unit(narrow);
    number = parse(row, role, column, digits);
    if (!suffix.empty()) name = suffix;
  }
  const std::optional<AmountUnit> own = parse_amount_unit(name);
  if (!number) fail_as_no_number(row, role, column);
  if (!own && !is_missing(name))
    fail(row, column,
         fmt::format("has the unit {}, which is not known; write one such as MW, Gb/s or m3/h",
                     in_quotes(name)));
  if (number->percent) fail(row, column, "is a share of something, not an amount; give the amount");
  const std::optional<AmountUnit>& unit = own                 ? own
                                          : column.named_unit ? column.named_unit
                                                              : unstated_amount_;
  const double value = number->value();
  if (!unit && value != 0 && !column.units_in_cells.empty()) {
    fail(row, column,
         fmt::format("has no unit, but others there are in {}; give it one, or state the column's "
                     "in its name",
                     printable(column.units_in_cells[0].name)));
  }
  if (!unit || !wanted || unit->is_same_as(*wanted)) return value;
  if (unit->measure != wanted->measure) {
    fail(row, column,
         fmt::format("is in {}, which cannot be compared with the other amounts, in {}; convert "
                     "it, or give --column {}=none",
                     printable(unit->name), printable(wanted->name), name_of(role)));
  }
  return value * unit->size / wanted->size;
}

std::optional<double> Figures::amount(size_t row, Role role,
                                      const std::optional<AmountUnit>& wanted) const {
  return agreed(row, role,
                [&](const Column& column) { return amount_in(row, role, column, wanted); });
}

std::optional<double> Figures::coordinate(size_t row, Role role) const {
  const std::string_view text = roles_.cell(row, role);
  const auto parsed = parse_decimal(text, text.find(',') == std::string_view::npos ? '.' : ',');
  if (!parsed || !std::isfinite(parsed->value())) return std::nullopt;
  return parsed->value();
}

}  // namespace rarenet
