// From the numbers in a row to a failure probability.
#pragma once

#include <optional>

#include "host/base/numbers.hpp"
#include "host/io/schema/roles.hpp"
#include "rarenet/read.hpp"

namespace rarenet {

class FailureData {
 public:
  FailureData(const Roles& roles, const Document& document, const ModelOptions& options);

  /// Empty if the row has no failure data. Only `has_default` lets it have just a repair time.
  std::optional<double> probability(size_t row, bool has_default = false) const;

  /// The row's own, in hours. Only outages need it, so otherwise one that is bad counts as none.
  std::optional<double> repair_time(size_t row) const;

  /// A value that is not negative, in hours or kilometres if its column states a unit.
  std::optional<double> quantity(size_t row, Role role) const;

  /// A capacity, a load or a supply: of either sign, or infinite.
  std::optional<double> amount(size_t row, Role role) const;

  std::optional<double> kilometres(size_t row) const;

  /// A number of either sign, or nothing if the cell holds anything else.
  std::optional<double> coordinate(size_t row, Role role) const;

 private:
  /// The cell, less any currency.
  std::string_view figure(size_t row, Role role) const;
  char find_decimal_mark(const Document& document, bool has_amounts) const;
  std::optional<Decimal> number(size_t row, Role role) const;
  std::optional<double> stated_probability(size_t row, Role role) const;
  std::optional<double> from_repair_time(size_t row, Role frequency) const;
  /// How many of the lengths that a column is for make up the row's link.
  double lengths_in(size_t row, Role role) const;
  [[noreturn]] void fail(size_t row, Role role, const std::string& problem) const;

  const Roles& roles_;
  const ModelOptions& options_;
  char mark_ = '.';  // 0 where nothing tells.
  bool mark_is_given_ = false;
  double unstated_length_;  // In kilometres.
};

}  // namespace rarenet
