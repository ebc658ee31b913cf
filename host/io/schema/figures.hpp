// The numbers in a row, as people type them: with decimal commas, units and currencies.
#pragma once

#include <optional>

#include "host/base/numbers.hpp"
#include "host/io/schema/roles.hpp"
#include "rarenet/read.hpp"

namespace rarenet {

/// Everything throws InputError for a cell that cannot be read, and for two columns that disagree.
class Figures {
 public:
  Figures(const Roles& roles, const Document& document, const ModelOptions& options);

  /// A cell's number, and what a 1 stands for if the cell or its column says.
  struct Figure {
    Decimal number;
    std::optional<double> unit;
  };
  std::optional<Figure> figure(size_t row, Role role, const Column& column) const;

  /// A value that is not negative, in hours or kilometres if its cell or its column states a unit.
  std::optional<double> quantity(size_t row, Role role) const;
  std::optional<double> quantity(size_t row, Role role, const Column& column) const;

  /// A capacity, a load or a supply: of either sign, or infinite. It is converted to `wanted`.
  std::optional<double> amount(size_t row, Role role,
                               const std::optional<AmountUnit>& wanted) const;

  /// A number of either sign, or nothing if the cell holds anything else.
  std::optional<double> coordinate(size_t row, Role role) const;

  /// What `read` makes of the role's column and of each of its rivals.
  template <class Read>
  std::optional<double> agreed(size_t row, Role role, Read read) const {
    if (!roles_[role]) return std::nullopt;
    const Column* first = &roles_[role];
    std::optional<double> value = read(*first);
    for (const Column& rival : roles_.rivals(role)) {
      const std::optional<double> other = read(rival);
      if (other && value && !agree(*first, *value, rival, *other))
        roles_.refuse_rivals(row, role, first->index, rival.index);
      if (value) continue;
      value = other;
      first = &rival;
    }
    return value;
  }

  [[noreturn]] void fail(size_t row, const Column& column, const std::string& problem) const;

 private:
  static bool agree(const Column& first, double a, const Column& second, double b);
  char find_decimal_mark(const Document& document, bool has_amounts) const;
  std::optional<Decimal> parse(size_t row, Role role, const Column& column,
                               std::string_view text) const;
  [[noreturn]] void fail_as_no_number(size_t row, Role role, const Column& column) const;
  std::optional<double> amount_in(size_t row, Role role, const Column& column,
                                  const std::optional<AmountUnit>& wanted) const;

  const Roles& roles_;
  char mark_ = '.';  // 0 where nothing tells.
  bool mark_is_given_ = false;
  double unstated_length_;  // In kilometres.
  std::optional<AmountUnit> unstated_amount_;
};

}  // namespace rarenet
