// Which column plays which part, by --column or by its name, and in what unit.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/io/schema/amount_units.hpp"
#include "host/io/schema/records.hpp"
#include "host/io/schema/units.hpp"
#include "rarenet/read.hpp"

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
  kRepairRate,
  kInService,
  kCircuits,
  kOneWay,
  kCapacity,
  kReverseCapacity,
  kLanes,
  kStates,
  kLoad,
  kMeanLoad,
  kSupply,
  kCustomers,
  kLabel,
  kLatitude,
  kLongitude,
  kX,
  kY,
  kPosition,
  kGroup,
  kLink,
  kNode,
  kName,
  kCost,
  kUnclearProbability,
};
inline constexpr size_t kRoleCount = static_cast<size_t>(Role::kUnclearProbability) + 1;

inline constexpr std::array kFailureRoles{
    Role::kQ,    Role::kAvailability,   Role::kRate,       Role::kMttr,
    Role::kMtbf, Role::kOutagesPerYear, Role::kRepairRate, Role::kUnclearProbability};

inline bool is_amount(Role role) {
  return role == Role::kCapacity || role == Role::kReverseCapacity || role == Role::kLoad ||
         role == Role::kMeanLoad || role == Role::kSupply;
}

/// "Length (km)" and "length_km" both have the stem "length" and the unit "km".
struct Header {
  explicit Header(std::string_view written);
  /// Quicker, where only that is wanted.
  static std::string stem_of(std::string_view written);

  bool is_usually(Role role) const;
  bool has_time() const { return parse_per(unit).value_or(Per{}).hours.has_value(); }

  Words words;  ///< Of the stem.
  std::string stem;
  Words unit;
  AmountHeader amount;  ///< The same name, if it is that of a capacity, a load or a supply.
};

std::string_view name_of(Role role);

/// The --column options, checked.
using ColumnChoices = std::map<Role, std::string>;
ColumnChoices parse_choices(const std::map<std::string, std::string>& columns);

struct Column {
  int index = -1;
  /// What a 1 stands for, where the name says: hours, kilometres, failures a year, repairs an hour
  /// or a fraction.
  std::optional<double> unit{};
  bool percent = false;
  std::optional<double> per_kilometres{};  ///< The length of line that the value is for.

  // For an amount.
  std::optional<AmountUnit> named_unit{};
  std::string unknown_unit{};  ///< Words in brackets that may be one, if there is no other.
  int unit_column = -1;        ///< It has each row's unit.
  std::vector<AmountUnit> units_in_cells{};  ///< The first two that differ.

  explicit operator bool() const { return index >= 0; }
};

enum class Fit : uint8_t;

class Roles {
 public:
  /// A frequency may stand alone with --mttr, or if another table `has_repair_times`. With
  /// --out-of-service, a column that only seems to hold a status is taken as one.
  Roles(const Records& records, Subject subject, const ColumnChoices& choices,
        const ModelOptions& options = {}, bool has_repair_times = false);

  const Column& operator[](Role role) const { return columns_[static_cast<size_t>(role)]; }
  /// Other columns that fit the role as well. Wherever a row's value is needed, they must agree.
  const std::vector<Column>& rivals(Role role) const { return rivals_[static_cast<size_t>(role)]; }
  [[noreturn]] void refuse_rivals(size_t row, Role role, int first, int second) const;

  std::string_view cell(size_t row, Role role) const {
    return records_.cell(row, (*this)[role].index);
  }
  const std::string& header(Role role) const { return records_.columns()[(*this)[role].index]; }
  const std::vector<Header>& headers() const { return headers_; }
  const Records& records() const { return records_; }
  Subject subject() const { return subject_; }

  /// A table of nodes may head its ids in many ways.
  void find_id_of_table();

  /// Whether --column gave the role a column of these records, or none.
  bool chosen(Role role) const { return chosen_[static_cast<size_t>(role)]; }
  /// Whether the column plays a role, or is a rival for one.
  bool taken(int column) const;
  /// The names of the first few columns, for messages.
  std::string listing() const;
  /// "--column ROLE=NAME", ready to be typed.
  std::string option_for(Role role, int column) const;

 private:
  Column& at(Role role) { return columns_[static_cast<size_t>(role)]; }
  void assign(Role role, int column) { at(role) = {column}; }
  void clear(Role role);
  void apply_choices(const ColumnChoices& choices);
  /// The best column that fits at least so well, and its rivals.
  void find_by_name(Role role, Fit worst);
  bool has_fitting_values(Role role, int column) const;
  void find_id();
  void read_units();

  // In failure_columns.cpp.
  void find_failure_data(bool has_repair_time);
  void find_repair(bool has_frequency);
  void check_rate_against_mttr() const;

  const Records& records_;
  Subject subject_;
  std::vector<Header> headers_;
  std::array<Column, kRoleCount> columns_{};
  std::array<std::vector<Column>, kRoleCount> rivals_{};
  std::array<bool, kRoleCount> chosen_{};
};

}  // namespace rarenet
