// Which column plays which part, by --column or by its usual names, and in what unit.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/io/schema/records.hpp"
#include "host/io/schema/units.hpp"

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
  kCircuits,
  kOneWay,
  kCapacity,
  kStates,
  kLoad,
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

/// "Length (km)" and "length_km" both have the stem "length" and the unit "km".
struct Header {
  explicit Header(std::string_view written);

  Words words;  ///< Of the stem.
  std::string stem;
  Words unit;
};

std::string_view name_of(Role role);

/// The --column options, checked.
using ColumnChoices = std::map<Role, std::string>;
ColumnChoices parse_choices(const std::map<std::string, std::string>& columns);

/// Whether a header cell is one of the role's usual names.
bool is_usual_name(Role role, std::string_view header);

struct Column {
  int index = -1;
  /// What a 1 stands for, where the name says: hours, kilometres, failures a year or a fraction.
  std::optional<double> unit{};
  bool percent = false;
  std::optional<double> per_kilometres{};  ///< The length of line that the value is for.

  explicit operator bool() const { return index >= 0; }
};

class Roles {
 public:
  /// With `wants_status`, a column that only seems to hold a status is taken as one.
  Roles(const Records& records, Subject subject, const ColumnChoices& choices,
        bool wants_status = false);

  const Column& operator[](Role role) const { return columns_[static_cast<size_t>(role)]; }
  std::string_view cell(size_t row, Role role) const {
    return records_.cell(row, (*this)[role].index);
  }
  const std::string& header(Role role) const { return records_.columns()[(*this)[role].index]; }
  const Records& records() const { return records_; }
  Subject subject() const { return subject_; }

  /// A table of nodes may head its ids in many ways.
  void find_id_of_table();

  /// Whether --column gave the role a column of these records.
  bool chosen(Role role) const { return chosen_[static_cast<size_t>(role)]; }
  /// The names of the first few columns, for messages.
  std::string listing() const;

  /// Warnings about columns that look as if they matter, but play no role or only in part.
  std::vector<std::string> doubts() const;

 private:
  Column& at(Role role) { return columns_[static_cast<size_t>(role)]; }
  bool taken(int column) const;
  void assign(Role role, int column);
  void apply_choices(const ColumnChoices& choices, bool positions_count);
  void find_by_name(Role role);
  void find_ends();
  void find_failure_data();
  void pair_probability_with_repair_time();
  void find_paired(Role role);
  void find_id();
  void read_unit(Role role);
  [[noreturn]] void refuse_unit(Role role) const;
  void check_rate_against_mttr() const;

  const Records& records_;
  Subject subject_;
  std::vector<Header> headers_;
  std::vector<std::string> doubts_;
  std::array<Column, kRoleCount> columns_{};
  std::array<bool, kRoleCount> chosen_{};
};

}  // namespace rarenet
