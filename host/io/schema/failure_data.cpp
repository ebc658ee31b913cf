#include "host/io/schema/failure_data.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/base/notation.hpp"
#include "host/base/strings.hpp"
#include "host/io/schema/doubts.hpp"
#include "rarenet/error.hpp"

namespace rarenet {

using enum Role;

double FailureData::lengths_in(size_t row, const Column& column) const {
  if (!column.per_kilometres) return 1;
  std::optional<double> length = kilometres(row);
  if (!length && other_kilometres) length = other_kilometres();
  if (!length) {
    fail(row, column,
         "is for a length of line, but this row has none; fill it in, or name its column with "
         "--column length=NAME");
  }
  return *length / *column.per_kilometres;
}

std::optional<double> FailureData::stated_probability(size_t row, Role role,
                                                      const Column& column) const {
  const std::optional<Figure> read = figure(row, role, column);
  if (!read) return std::nullopt;
  if (read->unit) {
    const double fraction = *quantity(row, role, column);
    if (fraction > 1) fail(row, column, "is more than all of the time; correct it, or its unit");
    return role == kQ ? fraction : 1 - fraction;
  }
  const Decimal& number = read->number;
  if (!number.is_probability()) {
    fail(row, column,
         "is not a probability; give a value from 0 to 1, or mark a percentage with % in the cell "
         "or the column's name");
  }
  const double q = role == kQ ? number.value() : number.complement();
  const bool truly_zero = role == kQ ? number.digits.empty() : number.digits == "1";
  if (q < 1e-300 && !truly_zero)
    fail(row, column,
         "gives a failure probability below the limit of 1e-300; raise it, or make it 0");
  if (!column.per_kilometres) return q;
  const double lengths = lengths_in(row, column);
  return lengths == 0 ? 0 : -std::expm1(lengths * std::log1p(-q));
}

/// A repair rate with no unit has the failure rate's, and tells no time if that has none either.
std::optional<double> FailureData::own_repair_time(size_t row) const {
  const Column& rate = columns_[kRepairRate];
  if (!rate) return quantity(row, kMttr);
  const std::optional<double> repairs = quantity(row, kRepairRate);
  if (repairs == 0.0) fail(row, rate, "is not a repair rate; give one above 0");
  if (!repairs || (!rate.unit && columns_[kRate])) return std::nullopt;
  if (rate.unit) return 1 / *repairs;
  if (columns_[kMtbf]) return columns_[kMtbf].unit.value_or(1) / *repairs;
  const Words none;
  const Column& failures = columns_[kOutagesPerYear];
  return parse_per(failures ? columns_.headers()[failures.index].unit : none)
             .value_or(Per{})
             .hours.value_or(kHoursInAYear) /
         *repairs;
}

std::optional<double> FailureData::from_column(size_t row, Role role, const Column& column) const {
  if (role == kQ || role == kAvailability) return stated_probability(row, role, column);
  const std::optional<double> often = quantity(row, role, column);
  if (!often) return std::nullopt;
  if (role == kMtbf && *often == 0)
    fail(row, column, "is not a time between failures; give one above 0, or leave it empty");
  if (role == kOutagesPerYear && *often == 0) return 0;
  const double failures = *often * lengths_in(row, column);
  if (role == kRate) {
    if (!columns_[kRepairRate]) return -std::expm1(-failures);
    // Both rates are in one unit of time: q = lambda / (lambda + mu).
    const std::optional<double> repairs = quantity(row, kRepairRate);
    if (!(repairs > 0.0)) fail(row, column, "needs a repair rate above 0 beside it; fill that in");
    return 1 / (1 + *repairs / columns_[kRepairRate].unit.value_or(1) / failures);
  }
  std::optional<double> mttr = own_repair_time(row);
  if (!mttr && other_repair_time) mttr = other_repair_time();
  if (!mttr) mttr = options_.mttr;
  if (!mttr)
    fail(row, column,
         "needs a repair time; fill in the MTTR, name its column with --column mttr=NAME, or give "
         "--mttr HOURS");
  const double mtbf = role == kMtbf ? *often : kHoursInAYear / failures;
  return *mttr == 0 ? 0 : std::isinf(*mttr) ? 1 : *mttr / (mtbf + *mttr);
}

std::optional<double> FailureData::repair_time(size_t row) const {
  try {
    const std::optional<double> hours = own_repair_time(row);
    return hours > 0.0 && hours < kNoLimit ? hours : std::nullopt;
  } catch (const InputError&) {
    if (options_.for_outages) throw;
    return std::nullopt;
  }
}

std::optional<double> FailureData::probability(size_t row, bool has_default) const {
  std::optional<double> q;
  std::optional<Role> from;
  for (const Role role : {kQ, kAvailability, kRate, kMtbf, kOutagesPerYear}) {
    if (!columns_[role]) continue;
    const std::optional<double> value =
        agreed(row, role, [&](const Column& column) { return from_column(row, role, column); });
    if (!from || (value && !q)) from = role;
    if (!q) q = value;
    if (value && std::abs(*value - *q) > 1e-6 * *q + 1e-15) {
      fail(row, columns_[role],
           fmt::format("gives q = {:.6g}, but column {} gives {:.6g}; pick one, as with {}", *value,
                       in_quotes(columns_.header(*from)), *q,
                       columns_.option_for(*from, columns_[*from].index)));
    }
  }
  if (q || has_default || is_missing(columns_.cell(row, kMttr))) return q;
  if (from) {
    columns_.records().fail(
        row, fmt::format("column {} is empty here, though the row has a repair time; fill it in{}",
                         in_quotes(columns_.header(*from)),
                         columns_.subject() == Subject::kLinks ? ", or give --link-q Q"
                                                               : ", with 0 if it never fails"));
  }
  const std::string advice = advice_on_failure_data(columns_, options_);
  fail(row, columns_[kMttr],
       "needs a frequency of failure; " +
           (advice.empty()
                ? "name its column with --column mtbf=NAME or --column outages_per_year=NAME"
                : "give " + advice));
}

}  // namespace rarenet
