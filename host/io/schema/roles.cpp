#include "host/io/schema/roles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <unordered_map>

#include "host/base/lists.hpp"
#include "host/base/notation.hpp"
#include "host/base/strings.hpp"
#include "host/io/schema/headers.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

using enum Role;

constexpr std::array kFailureRoles{
    kQ, kAvailability, kRate, kMttr, kMtbf, kOutagesPerYear, kUnclearProbability};

/// Apart from failure data.
std::vector<Role> roles_of(Subject subject) {
  if (subject == Subject::kLinks)
    return {kId, kLength, kInService, kCircuits, kOneWay, kCapacity, kStates};
  if (subject == Subject::kNodes)
    return {kLabel,    kLatitude,  kLongitude, kX,      kY,
            kPosition, kInService, kLoad,      kSupply, kCustomers};
  if (subject == Subject::kCandidates)
    return {kName, kCost, kLink, kNode, kGroup, kCapacity, kLength, kOneWay};
  return {kGroup, kLink, kNode};
}

bool has_time(const Header& header) {
  return parse_per(header.unit).value_or(Per{}).hours.has_value();
}

bool is_duration(const Header& header) {
  return header.unit.size() == 1 && hours_in(header.unit[0]);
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
    if (name == "oneway" || name == "directed") name = "one_way";
    if (name == "rating" || name == "bandwidth") name = "capacity";
    if (name == "status" || name == "active") name = "in_service";
    const auto found = std::ranges::find(names, name);
    if (found == names.end())
      throw InputError(
          fmt::format("--column: {} is not a role.{}", in_quotes(given), suggestions(name, names)));
    choices[static_cast<Role>(found - names.begin())] = composed(trimmed(column));
  }
  return choices;
}

Roles::Roles(const Records& records, Subject subject, const ColumnChoices& choices,
             bool wants_status)
    : records_(records), subject_(subject) {
  for (const std::string& name : records.columns()) headers_.emplace_back(name);
  const std::vector<Role> roles = roles_of(subject);
  ColumnChoices relevant = choices;
  std::erase_if(relevant, [&](const auto& choice) {
    const bool is_key = subject == Subject::kNodes
                            ? choice.first == kNode
                            : choice.first == kSource || choice.first == kTarget;
    return !is_key && !is_failure_role(choice.first) &&
           std::ranges::count(roles, choice.first) == 0;
  });
  apply_choices(relevant, subject == Subject::kLinks);
  if (subject == Subject::kNodes) {
    find_id();
  } else {
    find_ends();
  }
  find_failure_data();
  pair_probability_with_repair_time();
  for (const Role role : roles) {
    if (!chosen(role)) find_by_name(role);
  }
  for (int column = 0; wants_status && column < count_of(headers_) && !(*this)[kInService];
       ++column) {
    const char* const topic = seeming_topic(headers_[column], subject);
    if (!taken(column) && topic != nullptr && std::string_view(topic) == "a status")
      assign(kInService, column);
  }
  for (size_t role = 0; role < kRoleCount; ++role) {
    if (columns_[role]) read_unit(static_cast<Role>(role));
  }
  check_rate_against_mttr();
}

void Roles::find_id() {
  std::swap(at(kId), at(kNode));
  for (int column = 0; column < count_of(headers_) && !(*this)[kId]; ++column) {
    if (headers_[column].stem == "id") assign(kId, column);
  }
}

void Roles::find_id_of_table() {
  for (const std::string& stem : node_id_names()) {
    for (int column = 0; column < count_of(headers_) && !(*this)[kId]; ++column) {
      if (headers_[column].stem == stem) assign(kId, column);
    }
  }
}

void Roles::find_failure_data() {
  // A rate with a unit of time is a frequency, whether it was chosen or found.
  const auto promote_rate = [&] {
    if (!(*this)[kRate]) return;
    if ((*this)[kRate].index == (*this)[kOutagesPerYear].index) {
      at(kRate) = {};
    } else if (!(*this)[kOutagesPerYear] && has_time(headers_[(*this)[kRate].index])) {
      std::swap(at(kRate), at(kOutagesPerYear));
      chosen_[static_cast<size_t>(kOutagesPerYear)] = chosen(kRate);
    }
  };
  promote_rate();
  const std::array<Column, kRoleCount> given = columns_;
  // Choosing one kind of failure data sets the other kinds aside.
  const auto is_free = [&](Role role) {
    return !chosen(role) && std::ranges::none_of(kFailureRoles, [&](Role other) {
      return given[static_cast<size_t>(other)] && !go_together(role, other) &&
             !(role == kRate && other == kMttr);
    });
  };
  for (const Role role : kFailureRoles) {
    if (is_free(role)) find_by_name(role);
  }
  promote_rate();
  const bool has_frequency = (*this)[kMtbf] || (*this)[kOutagesPerYear];
  if (!has_frequency &&
      (!is_free(kOutagesPerYear) || (*this)[kQ] || (*this)[kAvailability] || (*this)[kRate]))
    return;
  const std::array<Column, kRoleCount> before = columns_;
  if (!has_frequency) find_paired(kOutagesPerYear);
  if (!(*this)[kMttr] && !chosen(kMttr)) find_paired(kMttr);
  if (!has_frequency && (!(*this)[kOutagesPerYear] || !(*this)[kMttr])) columns_ = before;
}

/// A repair time beside a probability does not change it, but tells how often it strikes.
void Roles::pair_probability_with_repair_time() {
  const auto has_probability = [&] { return (*this)[kQ] || (*this)[kAvailability]; };
  if ((*this)[kMtbf] || (*this)[kOutagesPerYear] || (*this)[kRate]) return;
  for (const Role role : {kQ, kAvailability}) {
    if ((*this)[kMttr] && !has_probability() && !chosen(role)) find_by_name(role);
  }
  if (!has_probability() || (*this)[kMttr] || chosen(kMttr)) return;
  for (int column = 0; column < count_of(headers_); ++column) {
    const Header& header = headers_[column];
    const bool names_it =
        std::ranges::count(usual_names(kMttr), header.stem) > 0 ||
        (header.stem.size() > 8 && std::ranges::count(paired_names(kMttr), header.stem) > 0);
    if (names_it && !taken(column) && (header.unit.empty() || is_duration(header)))
      return assign(kMttr, column);
  }
}

void Roles::find_paired(Role role) {
  for (const std::string& stem : paired_names(role)) {
    for (int column = 0; column < count_of(headers_); ++column) {
      const Header& header = headers_[column];
      if (header.stem != stem || taken(column)) continue;
      // A bare "r" is a resistance, and "downtime (h/yr)" is no repair time.
      const bool fits = role == kMttr
                            ? is_duration(header) || (header.unit.empty() && stem.size() > 8)
                            : has_time(header);
      if (fits) return assign(role, column);
    }
  }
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

void Roles::assign(Role role, int column) { at(role) = {column}; }

void Roles::refuse_unit(Role role) const {
  records_.fail_at_header(
      fmt::format("the unit of column {} is not known for {}; state km, m, mi or ft for a length, "
                  "h, min, days or "
                  "years for a time, per year or per km per year for a frequency, and % or ppm for "
                  "a probability, "
                  "or set it aside with --column {}=none",
                  in_quotes(header(role)), name_of(role), name_of(role)));
}

void Roles::read_unit(Role role) {
  Column& column = at(role);
  const Words& unit = headers_[column.index].unit;
  if (unit.empty()) return;
  const std::optional<Per> per = parse_per(unit);
  column.percent = unit.size() == 1 && is_percent(unit[0]);
  if (role == kLength || role == kMttr || role == kMtbf) {
    // "Hours per outage" are hours.
    const bool is_plain =
        unit.size() == 1 || (unit.size() == 3 && unit[1] == "per" &&
                             is_among(unit[2], "f failure fault outage occ event repair"));
    column.unit = role == kLength ? kilometres_in(unit[0]) : hours_in(unit[0]);
    if (!column.unit || !is_plain) refuse_unit(role);
  } else if (role == kOutagesPerYear) {
    if (!per) refuse_unit(role);
    column.unit = per->count * kHoursInAYear / per->hours.value_or(kHoursInAYear);
    column.per_kilometres = per->kilometres;
  } else if (role == kRate || role == kQ || role == kAvailability) {
    const std::optional<double> fraction = parse_fraction(unit);
    if (per && !per->hours) {
      column.percent = per->count != 1;
      column.per_kilometres = per->kilometres;
    } else if (fraction) {
      if (!column.percent && *fraction != 1) column.unit = fraction;
    } else if (per && !per->kilometres && role != kRate &&
               headers_[column.index].stem != "unavailability") {
      // As in "failure probability (per year)" and "availability (% a year)".
      column.percent = per->count != 1;
      doubts_.push_back(
          fmt::format("column {} is taken as a probability, with no repair; if it counts failures, "
                      "give --column "
                      "outages_per_year={} and a repair time",
                      in_quotes(header(role)), column.index + 1));
    } else if (looks_like_unit(unit)) {
      refuse_unit(role);
    } else {
      doubts_.push_back(fmt::format("column {} is taken as {}, with no unit",
                                    in_quotes(header(role)), name_of(role)));
    }
  }
}

void Roles::find_by_name(Role role) {
  for (const std::string& stem : usual_names(role)) {
    for (int column = 0; column < count_of(headers_); ++column) {
      if (headers_[column].stem != stem || taken(column)) continue;
      const std::string& name = records_.columns()[column];
      const Words& unit = headers_[column].unit;
      if (role == kOutagesPerYear && !has_time(headers_[column])) continue;
      // "Q (Mvar)", "P (MW)" and "Rate (Gbit/s)" are not failure data.
      if (stem.size() <= 4 && (role == kQ || role == kAvailability || role == kRate) &&
          !parse_fraction(unit) && !parse_per(unit))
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
  std::unordered_map<std::string_view, int> by_stem;
  for (int column = 0; column < count_of(headers_); ++column) {
    if (!taken(column)) by_stem.emplace(headers_[column].stem, column);
  }
  for (size_t i = 0; i < usual_names(kSource).size() && !(*this)[kSource] && !(*this)[kTarget];
       ++i) {
    const auto source = by_stem.find(usual_names(kSource)[i]);
    const auto target = by_stem.find(usual_names(kTarget)[i]);
    if (source == by_stem.end() || target == by_stem.end()) continue;
    assign(kSource, source->second);
    assign(kTarget, target->second);
  }
  for (const Role role : {kSource, kTarget}) {
    if ((*this)[role]) continue;
    const auto is_named = [&](const std::string& stem) {
      return by_stem.contains(stem) && !taken(by_stem[stem]);
    };
    const auto found = std::ranges::find_if(usual_names(role), is_named);
    if (found != usual_names(role).end()) assign(role, by_stem[*found]);
  }
}

/// Next to a repair time, a failure rate is a frequency, and then its unit matters. Each piece of
/// advice works when it is added to the options that were given.
void Roles::check_rate_against_mttr() const {
  if (!(*this)[kRate] || !(*this)[kMttr] || (*this)[kMtbf] || (*this)[kOutagesPerYear]) return;
  const int column = (*this)[kRate].index;
  records_.fail_at_header(fmt::format(
      "column {} stands beside a repair time, but has no unit of time; give --column "
      "outages_per_year={} if it counts failures a year, or --column mttr=none for q = 1 - "
      "exp(-rate)",
      in_quotes(header(kRate)),
      subject_ == Subject::kLinks ? std::to_string(column + 1) : in_quotes(header(kRate))));
}

std::vector<std::string> Roles::doubts() const {
  constexpr size_t kMostDoubts = 8;
  std::vector<std::string> doubts = doubts_;
  std::vector<char> filled;
  for (int column = 0; column < count_of(headers_) && doubts.size() < kMostDoubts; ++column) {
    const char* const topic = seeming_topic(headers_[column], subject_);
    if (topic == nullptr || taken(column)) continue;
    const std::string_view kind = topic;
    const Role role = kind == "a status"       ? kInService
                      : kind == "a direction"  ? kOneWay
                      : kind == "failure data" ? kQ
                                               : kCircuits;
    // Whoever has picked a column of this kind, or none, has seen the others.
    if (role == kQ ? std::ranges::any_of(kFailureRoles, [&](Role each) { return chosen(each); })
                   : chosen(role))
      continue;
    if (filled.empty()) filled = records_.filled_columns();
    if (filled[column] == 0) continue;
    doubts.push_back(fmt::format(
        "column {0} looks like {1}, but is not used; if it should be, give --column {2}={0}{3}",
        in_quotes(records_.columns()[column]), topic, name_of(role),
        role == kQ ? ", or the role that fits: availability, rate, mtbf, outages_per_year or mttr"
                   : ""));
  }
  return doubts;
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
