#include "host/io/schema/failure_data.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/base/notation.hpp"
#include "host/base/strings.hpp"
#include "rarenet/error.hpp"

namespace rarenet {

using enum Role;

FailureData::FailureData(const Roles& roles, const Document& document, const ModelOptions& options)
    : roles_(roles),
      options_(options),
      mark_is_given_(!options.decimal.empty()),
      unstated_length_(kilometres_in(options.length_unit.empty()
                                         ? document.unstated_length_unit()
                                         : std::string_view(options.length_unit))
                           .value_or(1)) {
  if (mark_is_given_) {
    mark_ = options.decimal == "comma" ? ',' : '.';
  } else if (document.is_table) {
    mark_ = find_decimal_mark(document, !options.demand.empty() || options.for_outages);
  }
}

std::string_view FailureData::figure(size_t row, Role role) const {
  return role == kCost ? split_currency(roles_.cell(row, role)).first : roles_.cell(row, role);
}

/// The mark of the first numbers that can be read in only one way.
char FailureData::find_decimal_mark(const Document& document, bool has_amounts) const {
  bool unclear_comma = false;
  has_amounts = has_amounts || roles_[kCost];
  for (size_t row = 0; row < roles_.records().size(); ++row) {
    for (const Role role : {kQ, kAvailability, kRate, kMttr, kMtbf, kOutagesPerYear, kLength,
                            kCapacity, kLoad, kSupply, kCustomers, kCost}) {
      if (role == kCapacity && !has_amounts) break;
      const std::string_view text = figure(row, role);
      const char mark = decimal_mark_in(text);
      if (mark == '.' || mark == ',') return mark;
      unclear_comma = unclear_comma || (mark == '?' && text.find(',') != std::string_view::npos);
    }
  }
  return unclear_comma || document.decimal_comma_likely ? 0 : '.';
}

void FailureData::fail(size_t row, Role role, const std::string& problem) const {
  roles_.records().fail(row, fmt::format("{} in column {} {}", in_quotes(roles_.cell(row, role)),
                                         in_quotes(roles_.header(role)), problem));
}

std::optional<Decimal> FailureData::number(size_t row, Role role) const {
  const std::string_view text = figure(row, role);
  if (is_missing(text)) return std::nullopt;
  char mark = decimal_mark_in(text);
  // A probability has no thousands.
  if (mark == '?' && (role == kQ || role == kAvailability)) mark = text[text.find_first_of(".,")];
  if (mark == '?' || mark_is_given_) mark = mark_;
  if (mark == 0 && decimal_mark_in(text) == '?') {
    fail(row, role,
         "could have a decimal mark or a thousands separator; give --decimal point or --decimal "
         "comma");
  }
  std::optional<Decimal> parsed = parse_decimal(text, mark == 0 ? '.' : mark);
  if (!parsed)
    fail(row, role,
         fmt::format("is not a number; correct it, or pick the right column with --column {}=NAME",
                     name_of(role)));
  if (roles_[role].percent && !parsed->percent) parsed->exponent -= 2;
  return parsed;
}

std::optional<double> FailureData::quantity(size_t row, Role role) const {
  const std::optional<Decimal> parsed = number(row, role);
  if (!parsed) return std::nullopt;
  const double value = parsed->value() * roles_[role].unit.value_or(1);
  if (value < 0 || !std::isfinite(value))
    fail(row, role, "must be finite and not negative; correct it");
  return value;
}

std::optional<double> FailureData::amount(size_t row, Role role) const {
  const std::string_view text = roles_.cell(row, role);
  if (!text.empty() && !is_digit(text[0]) && std::isinf(real_or_nan(text)))
    return real_or_nan(text);
  const std::optional<Decimal> parsed = number(row, role);
  return parsed ? std::optional(parsed->value()) : std::nullopt;
}

std::optional<double> FailureData::kilometres(size_t row) const {
  const std::optional<double> length = quantity(row, kLength);
  return length && !roles_[kLength].unit ? *length * unstated_length_ : length;
}

double FailureData::lengths_in(size_t row, Role role) const {
  if (!roles_[role].per_kilometres) return 1;
  const std::optional<double> length = kilometres(row);
  if (!length) {
    fail(row, role,
         "is for a length of line, but this row has none; fill it in, or name its column with "
         "--column length=NAME");
  }
  return *length / *roles_[role].per_kilometres;
}

std::optional<double> FailureData::coordinate(size_t row, Role role) const {
  const std::string_view text = roles_.cell(row, role);
  const auto parsed = parse_decimal(text, text.find(',') == std::string_view::npos ? '.' : ',');
  if (!parsed || !std::isfinite(parsed->value())) return std::nullopt;
  return parsed->value();
}

std::optional<double> FailureData::stated_probability(size_t row, Role role) const {
  const std::optional<Decimal> parsed = number(row, role);
  if (!parsed) return std::nullopt;
  if (roles_[role].unit) {
    const double fraction = *quantity(row, role);
    if (fraction > 1) fail(row, role, "is more than all of the time; correct it, or its unit");
    return role == kQ ? fraction : 1 - fraction;
  }
  if (!parsed->is_probability()) {
    fail(row, role,
         "is not a probability; give a value from 0 to 1, or mark a percentage with % in the cell "
         "or the column's name");
  }
  const double q = role == kQ ? parsed->value() : parsed->complement();
  const bool truly_zero = role == kQ ? parsed->digits.empty() : parsed->digits == "1";
  if (q < 1e-300 && !truly_zero)
    fail(row, role,
         "gives a failure probability below the limit of 1e-300; raise it, or make it 0");
  if (!roles_[role].per_kilometres) return q;
  const double lengths = lengths_in(row, role);
  return lengths == 0 ? 0 : -std::expm1(lengths * std::log1p(-q));
}

std::optional<double> FailureData::from_repair_time(size_t row, Role frequency) const {
  const std::optional<double> often = quantity(row, frequency);
  if (!often) return std::nullopt;
  if (frequency == kOutagesPerYear && *often == 0) return 0;
  if (frequency == kMtbf && *often == 0)
    fail(row, kMtbf, "is not a time between failures; give one above 0, or leave it empty");
  std::optional<double> mttr = quantity(row, kMttr);
  if (!mttr) mttr = options_.mttr;
  if (!mttr)
    fail(row, frequency,
         "needs a repair time; fill in the MTTR, name its column with --column mttr=NAME, or give "
         "--mttr HOURS");
  const double mtbf =
      frequency == kMtbf ? *often : kHoursInAYear / (*often * lengths_in(row, frequency));
  return *mttr == 0 ? 0 : *mttr / (mtbf + *mttr);
}

std::optional<double> FailureData::repair_time(size_t row) const {
  try {
    const std::optional<double> hours = roles_[kMttr] ? quantity(row, kMttr) : std::nullopt;
    return hours > 0.0 ? hours : std::nullopt;
  } catch (const InputError&) {
    if (options_.for_outages) throw;
    return std::nullopt;
  }
}

std::optional<double> FailureData::probability(size_t row, bool has_default) const {
  std::optional<double> q;
  Role from = kQ;
  for (const Role role : {kQ, kAvailability, kRate, kMtbf, kOutagesPerYear}) {
    if (!roles_[role]) continue;
    std::optional<double> value;
    if (role == kQ || role == kAvailability) {
      value = stated_probability(row, role);
    } else if (role != kRate) {
      value = from_repair_time(row, role);
    } else if (const auto rate = quantity(row, kRate)) {
      value = -std::expm1(-*rate * lengths_in(row, kRate));
    }
    if (!value) continue;
    if (!q) {
      q = value;
      from = role;
    } else if (std::abs(*value - *q) > 1e-6 * *q + 1e-15) {
      fail(row, role,
           fmt::format(
               "gives q = {:.6g}, but column {} gives {:.6g}; pick one, as with --column {}={}",
               *value, in_quotes(roles_.header(from)), *q, name_of(from),
               in_quotes(roles_.header(from))));
    }
  }
  if (!q && !has_default && !is_missing(roles_.cell(row, kMttr))) {
    fail(row, kMttr,
         "needs a frequency of failure; fill it in, or name its column with --column mtbf=NAME or "
         "--column outages_per_year=NAME");
  }
  return q;
}

}  // namespace rarenet
