// Which column plays which part, by --column or by its usual names, and in what unit.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/io/records.hpp"

namespace rarenet {

enum class Role : uint8_t {
  kSource,
  kTarget,
  kId,
  kLength,
  kQ,
  kAvailability,
  kRate,
  kMttr,
  kMtbf,
  kOutagesPerYear,
  kInService,
  kLabel,
  kLatitude,
  kLongitude,
  kX,
  kY,
  kPosition,
  kGroup,
  kLink,
  kNode,
  kUnclearProbability,
};
inline constexpr size_t kRoleCount = static_cast<size_t>(Role::kUnclearProbability) + 1;

enum class Subject : uint8_t { kLinks, kNodes, kGroups };

std::string_view name_of(Role role);

/// The --column options, checked.
using ColumnChoices = std::map<Role, std::string>;
ColumnChoices parse_choices(const std::map<std::string, std::string>& columns);

/// Whether a header cell is one of the role's usual names.
bool is_usual_name(Role role, std::string_view header);

/// Kilometres in a unit of length such as "mi".
std::optional<double> kilometres_in(std::string_view unit);

struct Column {
  int index = -1;
  std::optional<double> unit{};  ///< In hours or kilometres, where the name states one.
  bool percent = false;

  explicit operator bool() const { return index >= 0; }
};

class Roles {
 public:
  Roles(const Records& records, Subject subject, const ColumnChoices& choices);

  const Column& operator[](Role role) const { return columns_[static_cast<size_t>(role)]; }
  std::string_view cell(size_t row, Role role) const {
    return records_.cell(row, (*this)[role].index);
  }
  const std::string& header(Role role) const { return records_.columns()[(*this)[role].index]; }
  const Records& records() const { return records_; }

  /// Whether --column gave the role a column of these records.
  bool chosen(Role role) const { return chosen_[static_cast<size_t>(role)]; }
  /// The names of the first few columns, for messages.
  std::string listing() const;

 private:
  Column& at(Role role) { return columns_[static_cast<size_t>(role)]; }
  bool taken(int column) const;
  void assign(Role role, int column);
  void apply_choices(const ColumnChoices& choices, bool positions_count);
  void find_by_name(Role role);
  void find_ends();
  void settle_rate_with_mttr();

  const Records& records_;
  std::vector<std::string> stems_;  // The columns' names, folded and without units.
  std::array<Column, kRoleCount> columns_{};
  std::array<bool, kRoleCount> chosen_{};
};

}  // namespace rarenet
