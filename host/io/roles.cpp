#include "host/io/roles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "host/io/headers.hpp"
#include "host/io/strings.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

using enum Role;

constexpr std::array kFailureRoles{
    kQ, kAvailability, kRate, kMttr, kMtbf, kOutagesPerYear, kUnclearProbability};

std::vector<Role> roles_of(Subject subject) {
  std::vector<Role> roles(kFailureRoles.begin(), kFailureRoles.end());
  if (subject == Subject::kLinks) roles.insert(roles.end(), {kId, kLength, kInService});
  if (subject == Subject::kNodes)
    roles.insert(roles.end(), {kLabel, kLatitude, kLongitude, kX, kY, kPosition});
  if (subject == Subject::kGroups) roles.insert(roles.end(), {kGroup, kLink, kNode});
  return roles;
}

bool is_failure_role(Role role) { return std::ranges::count(kFailureRoles, role) > 0; }

/// MTTR goes with either MTBF or outages a year; any other two failure roles are alternatives.
bool go_together(Role a, Role b) {
  const auto frequency = [](Role role) { return role == kMtbf || role == kOutagesPerYear; };
  return (a == kMttr && frequency(b)) || (b == kMttr && frequency(a));
}

}  // namespace

ColumnChoices parse_choices(const std::map<std::string, std::string>& columns) {
  ColumnChoices choices;
  std::vector<std::string_view> names;
  for (size_t role = 0; role + 1 < kRoleCount; ++role)
    names.push_back(name_of(static_cast<Role>(role)));
  for (const auto& [given, column] : columns) {
    std::string name = lowercase(trimmed(given));
    if (name == "unavailability") name = "q";
    if (name == "reliability" || name == "p") name = "availability";
    const auto found = std::ranges::find(names, name);
    if (found == names.end())
      throw InputError(
          fmt::format("--column: {} is not a role.{}", in_quotes(given), suggestions(name, names)));
    choices[static_cast<Role>(found - names.begin())] = trimmed(column);
  }
  return choices;
}

Roles::Roles(const Records& records, Subject subject, const ColumnChoices& choices)
    : records_(records) {
  for (const std::string& name : records.columns()) stems_.push_back(Header(name).stem);
  const std::vector<Role> roles = roles_of(subject);
  ColumnChoices relevant = choices;
  std::erase_if(relevant, [&](const auto& choice) {
    const bool is_end =
        subject != Subject::kNodes && (choice.first == kSource || choice.first == kTarget);
    return !is_end && std::ranges::count(roles, choice.first) == 0;
  });
  apply_choices(relevant, subject == Subject::kLinks);
  if (subject == Subject::kNodes) {
    const auto id = std::ranges::find(stems_, "id");
    if (id != stems_.end()) assign(kId, static_cast<int>(id - stems_.begin()));
  } else {
    find_ends();
  }
  for (const Role role : roles) {
    // Choosing one kind of failure data sets the other kinds aside.
    const bool overruled =
        is_failure_role(role) && std::ranges::any_of(kFailureRoles, [&](Role other) {
          return chosen(other) && (*this)[other] && !go_together(role, other);
        });
    if (!chosen(role) && !overruled) find_by_name(role);
  }
  settle_rate_with_mttr();
}

void Roles::apply_choices(const ColumnChoices& choices, bool positions_count) {
  const std::vector<std::string>& names = records_.columns();
  for (const auto& choice : choices) {
    const auto& [role, wanted] = choice;
    auto found = std::ranges::find(names, wanted);
    if (found == names.end()) {
      found = std::ranges::find_if(names, [&](const std::string& name) {
        return lowercase(name) == lowercase(choice.second);
      });
    }
    auto index = static_cast<size_t>(found - names.begin());
    size_t position = 0;
    const char* const end = wanted.data() + wanted.size();
    if (found == names.end() && positions_count &&
        std::from_chars(wanted.data(), end, position).ptr == end) {
      index = position - 1;
    }
    if (index < names.size()) assign(role, static_cast<int>(index));
    chosen_[static_cast<size_t>(role)] = index < names.size() || wanted == "none";
  }
}

bool Roles::taken(int column) const {
  return std::ranges::count(columns_, column, &Column::index) > 0;
}

void Roles::assign(Role role, int column) {
  const std::string& name = records_.columns()[column];
  const std::string unit = Header(name).unit;
  at(role) = {column, std::nullopt, is_percent(unit)};
  if (unit.empty() ||
      (role != kLength && role != kMttr && role != kMtbf && role != kOutagesPerYear))
    return;
  if (role != kOutagesPerYear)
    at(role).unit = role == kLength ? kilometres_in(unit) : hours_in(unit);
  if (role == kOutagesPerYear ? is_per_year(unit) : at(role).unit.has_value()) return;
  records_.fail_at_header(fmt::format(
      "the unit of column {} is not known; state km, m, mi or ft for a length, h, min, days or "
      "years for a time and per year for outages, or set it aside with --column {}=none",
      in_quotes(name), name_of(role)));
}

void Roles::find_by_name(Role role) {
  for (const std::string& stem : usual_names(role)) {
    for (int column = 0; column < std::ssize(stems_); ++column) {
      if (stems_[column] != stem || taken(column)) continue;
      const std::string& name = records_.columns()[column];
      const std::string unit = Header(name).unit;
      if (role == kOutagesPerYear && !is_per_year(unit)) continue;
      // "Q (Mvar)", "P (MW)" and "Rate (Gbit/s)" are not failure data.
      if (stem.size() <= 4 && (role == kQ || role == kAvailability || role == kRate) &&
          !unit.empty() && !is_percent(unit) && !is_per_year(unit))
        continue;
      if (!(*this)[role]) {
        assign(role, column);
      } else if (is_failure_role(role) && role != kUnclearProbability) {
        records_.fail_at_header(fmt::format(
            "columns {} and {} could both be {}; pick one with --column {}={}",
            in_quotes(header(role)), in_quotes(name), name_of(role), name_of(role), column + 1));
      }
    }
  }
}

/// Prefers names that make a pair, since a lone "Source" may say where a row's data came from.
void Roles::find_ends() {
  const auto position = [&](const std::string& stem) {
    return static_cast<int>(std::ranges::find(stems_, stem) - stems_.begin());
  };
  for (size_t i = 0; i < usual_names(kSource).size() && !(*this)[kSource] && !(*this)[kTarget];
       ++i) {
    const int source = position(usual_names(kSource)[i]);
    const int target = position(usual_names(kTarget)[i]);
    if (std::max(source, target) == std::ssize(stems_) || taken(source) || taken(target)) continue;
    assign(kSource, source);
    assign(kTarget, target);
  }
  for (const Role role : {kSource, kTarget}) {
    if (!(*this)[role]) find_by_name(role);
  }
}

/// Next to a repair time, a failure rate is a frequency, and then its unit matters.
void Roles::settle_rate_with_mttr() {
  if (!(*this)[kRate] || !(*this)[kMttr] || (*this)[kMtbf] || (*this)[kOutagesPerYear]) return;
  if (!is_per_year(Header(header(kRate)).unit)) {
    records_.fail_at_header(
        fmt::format("column {} stands beside a repair time, but has no unit; give --column "
                    "outages_per_year={} if it "
                    "counts failures a year, or --column rate={} for q = 1 - exp(-rate)",
                    in_quotes(header(kRate)), (*this)[kRate].index + 1, (*this)[kRate].index + 1));
  }
  std::swap(at(kRate), at(kOutagesPerYear));
}

std::string Roles::listing() const {
  constexpr size_t kShown = 15;
  const std::vector<std::string>& names = records_.columns();
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), kShown); ++i)
    list += (i == 0 ? "" : ", ") + in_quotes(names[i]);
  return names.size() > kShown ? list + ", ..." : list;
}

}  // namespace rarenet
