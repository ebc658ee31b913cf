// From the numbers in a row to a failure probability.
#pragma once

#include <functional>
#include <optional>

#include "host/io/schema/figures.hpp"

namespace rarenet {

class FailureData : public Figures {
 public:
  FailureData(const Roles& roles, const Document& document, const ModelOptions& options)
      : Figures(roles, document, options), columns_(roles), options_(options) {}

  /// Empty if the row has no failure data. Only `has_default` lets it have just a repair time.
  std::optional<double> probability(size_t row, bool has_default = false) const;

  /// The row's own, in hours. Only outages need it, so otherwise one that is bad counts as none.
  std::optional<double> repair_time(size_t row) const;

  std::optional<double> kilometres(size_t row) const { return quantity(row, Role::kLength); }

  /// What the row in hand may take from elsewhere, such as a map or a second table, if it has no
  /// length or repair time of its own.
  std::function<std::optional<double>()> other_kilometres;
  std::function<std::optional<double>()> other_repair_time;

 private:
  std::optional<double> from_column(size_t row, Role role, const Column& column) const;
  std::optional<double> stated_probability(size_t row, Role role, const Column& column) const;
  std::optional<double> own_repair_time(size_t row) const;
  /// How many of the lengths that a column is for make up the row's link.
  double lengths_in(size_t row, const Column& column) const;

  const Roles& columns_;
  const ModelOptions& options_;
};

}  // namespace rarenet
