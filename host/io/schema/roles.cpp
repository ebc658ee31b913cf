#include "host/io/schema/roles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <tuple>

#include "host/base/lists.hpp"
#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/schema/column_units.hpp"
#include "host/io/schema/doubts.hpp"
#include "host/io/schema/ends.hpp"
#include "host/io/schema/headers.hpp"
#include "host/io/schema/phrases.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

using enum Role;

/// Apart from ends and failure data.
std::vector<Role> roles_of(Subject subject) {
  switch (subject) {
    case Subject::kLinks:
      return {kId,       kLength,          kInService, kCircuits, kOneWay,
              kCapacity, kReverseCapacity, kLanes,     kStates};
    case Subject::kLinkData:
      return {kId, kLink, kLength, kInService, kCapacity, kReverseCapacity, kLanes, kStates};
    case Subject::kNodes:
      return {kLabel,     kLatitude, kLongitude, kX,      kY,        kPosition,
              kInService, kLoad,     kMeanLoad,  kSupply, kCustomers};
    case Subject::kCandidates:
      return {kName, kCost, kLink, kNode, kGroup, kCapacity, kReverseCapacity, kLength, kOneWay};
    case Subject::kGroups:
      break;
  }
  return {kGroup, kLink, kNode};
}

/// A second name or label does no harm, but a second value may be the one that was meant.
bool holds_numbers(Role role) {
  return is_amount(role) || role == kLength || role == kCustomers || role == kCost ||
         (role != kUnclearProbability && std::ranges::count(kFailureRoles, role) > 0);
}
bool can_have_rivals(Role role) {
  return holds_numbers(role) || role == kInService || role == kCircuits || role == kOneWay;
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
             const ModelOptions& options, bool has_repair_times)
    : records_(records), subject_(subject) {
  headers_.reserve(records.columns().size());
  for (const std::string& name : records.columns()) headers_.emplace_back(name);
  apply_choices(choices);
  if (subject == Subject::kNodes) {
    find_id();
  } else if (!(*this)[kSource] || !(*this)[kTarget]) {
    std::vector<int> free;
    for (int column = 0; column < count_of(headers_); ++column) {
      if (!taken(column)) free.push_back(column);
    }
    const EndColumns ends =
        find_ends(records, headers_, free, {(*this)[kSource].index, (*this)[kTarget].index});
    assign(kSource, ends.source);
    assign(kTarget, ends.target);
  }
  find_failure_data(options.mttr || has_repair_times);
  for (const Role role : roles_of(subject)) {
    // Only some formats give a capacity for each lane.
    const bool is_wanted =
        role != kLanes ||
        ((*this)[kCapacity] && std::ranges::count(words_of(header(kCapacity)), "lane") > 0);
    // --column capacity=none is for both ways.
    const bool is_set_aside = role == kReverseCapacity && chosen(kCapacity) && !(*this)[kCapacity];
    if (!chosen(role) && is_wanted && !is_set_aside) find_by_name(role, Fit::kLastResort);
  }
  const bool wants_status = !options.out_of_service.empty() && subject != Subject::kNodes;
  for (int column = 0; wants_status && column < count_of(headers_) && !(*this)[kInService];
       ++column) {
    if (!taken(column) && seems_a_status(headers_[column], subject)) assign(kInService, column);
  }
  read_units();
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
  for (int column = 0; column < count_of(headers_) && !(*this)[kId]; ++column) {
    if (fit_of(headers_[column], kNode)) assign(kId, column);
  }
}

/// A position is for the network's links alone, since it could hardly be right for a second table.
void Roles::apply_choices(const ColumnChoices& choices) {
  const std::vector<Role> roles = roles_of(subject_);
  const std::vector<std::string>& names = records_.columns();
  for (const auto& choice : choices) {
    const auto& [role, wanted] = choice;
    const bool is_key =
        subject_ == Subject::kNodes ? role == kNode : role == kSource || role == kTarget;
    if (!is_key && std::ranges::count(kFailureRoles, role) == 0 &&
        std::ranges::count(roles, role) == 0)
      continue;
    auto found = std::ranges::find(names, wanted);
    if (found == names.end()) {
      found = std::ranges::find_if(names, [&](const std::string& name) {
        return lowercase(name) == lowercase(choice.second);
      });
    }
    auto index = static_cast<size_t>(found - names.begin());
    size_t position = 0;
    const char* const end = wanted.data() + wanted.size();
    if (found == names.end() && subject_ == Subject::kLinks &&
        std::from_chars(wanted.data(), end, position).ptr == end) {
      index = position - 1;
    }
    if (index < names.size()) assign(role, static_cast<int>(index));
    chosen_[static_cast<size_t>(role)] = index < names.size() || wanted == "none";
  }
}

bool Roles::taken(int column) const {
  const auto has_it = [&](const auto& list) {
    return std::ranges::count(list, column, &Column::index) > 0;
  };
  return has_it(columns_) || std::ranges::any_of(rivals_, has_it);
}

void Roles::clear(Role role) {
  at(role) = {};
  rivals_[static_cast<size_t>(role)].clear();
}

/// A phrase is a guess, so the column's first values must bear it out. One number is enough, so
/// that a bad cell is refused and does not hide its column.
bool Roles::has_fitting_values(Role role, int column) const {
  constexpr size_t kRowsToCheck = 1000;
  // A speed may be a road's.
  const bool needs_data_rate = role == kCapacity && !headers_[column].amount.unit &&
                               std::ranges::count(headers_[column].words, "speed") > 0;
  // Beside ends, a column of routes or sites only describes them.
  const bool names_member = subject_ != Subject::kLinkData && (role == kLink || role == kNode);
  bool has_text = false;
  for (size_t row = 0; row < std::min(records_.size(), kRowsToCheck); ++row) {
    const std::string cell = with_narrow_forms(records_.cell(row, column));
    if (is_missing(cell)) continue;
    if (names_member && !is_missing(this->cell(row, kSource))) return false;
    if (!holds_numbers(role)) continue;
    const auto [digits, unit] = split_unit(role == kCost ? split_currency(cell).first : cell);
    if (needs_data_rate ? parse_amount_unit(unit).value_or(AmountUnit{}).measure == "data rate"
                        : looks_numeric(digits) || std::isinf(real_or_nan(cell)))
      return true;
    has_text = true;
  }
  return !has_text;
}

void Roles::find_by_name(Role role, Fit worst) {
  constexpr size_t kMostRivals = 16;
  const std::vector<std::string>& usual = usual_names(role);
  std::vector<std::tuple<Fit, ptrdiff_t, int>> found;
  bool has_own = false;
  for (int column = 0; column < count_of(headers_) && found.size() <= kMostRivals; ++column) {
    const Header& name = headers_[column];
    const std::optional<Fit> fit = fit_of(name, role);
    if (!fit || taken(column) || (chosen(kRate) && name.is_usually(kRate))) continue;
    const bool is_readable = is_amount(role) || in_unit(column, role, name.unit, name.stem);
    if (fit != Fit::kUsualName && !(is_readable && has_fitting_values(role, column))) continue;
    found.emplace_back(*fit, std::ranges::find(usual, name.stem) - usual.begin(), column);
    has_own = has_own || records_.is_own(column);
  }
  std::ranges::sort(found);
  if (found.empty() || std::get<Fit>(found[0]) > worst) return;
  assign(role, std::get<int>(found[0]));
  for (size_t i = 1; i < found.size() && can_have_rivals(role); ++i) {
    const bool is_usual_failure_data =
        std::get<Fit>(found[i]) == Fit::kUsualName && std::ranges::count(kFailureRoles, role) > 0;
    if (has_own && !is_usual_failure_data) continue;
    if ((std::get<Fit>(found[i]) == Fit::kLastResort) ==
        (std::get<Fit>(found[0]) == Fit::kLastResort))
      rivals_[static_cast<size_t>(role)].push_back({std::get<int>(found[i])});
  }
}

void Roles::read_units() {
  for (size_t index = 0; index < kRoleCount; ++index) {
    const auto role = static_cast<Role>(index);
    const auto with_unit = [&](const Column& column) {
      const Header& name = headers_[column.index];
      return is_amount(role) ? amount_column(records_, headers_, column.index)
                             : in_unit(column.index, role, name.unit, name.stem);
    };
    if (!at(role)) continue;
    for (Column& rival : rivals_[index]) rival = with_unit(rival).value_or(Column{});
    std::erase_if(rivals_[index], [](const Column& rival) { return !rival; });
    std::optional<Column> read = with_unit(at(role));
    if (!read) {
      records_.fail_at_header(fmt::format(
          "the unit of column {0} is not known for {1}; state km, m, mi or ft for a length, h, "
          "min, "
          "days or years for a time, per year or per km per year for a frequency, and % or ppm for "
          "a probability, or set it aside with --column {1}=none",
          in_quotes(header(role)), name_of(role)));
    }
    at(role) = std::move(*read);
  }
}

void Roles::refuse_rivals(size_t row, Role role, int first, int second) const {
  const std::vector<std::string>& names = records_.columns();
  // A column that states its unit is the safer advice.
  const bool is_second_clearer = headers_[first].unit.empty() && !headers_[second].unit.empty();
  records_.fail(
      row,
      fmt::format(
          "columns {} and {} could both be {}, but have {} and {} here; pick one, with {} or {}",
          in_quotes(names[first]), in_quotes(names[second]), name_of(role),
          in_quotes(records_.cell(row, first)), in_quotes(records_.cell(row, second)),
          option_for(role, is_second_clearer ? second : first),
          option_for(role, is_second_clearer ? first : second)));
}

std::string Roles::option_for(Role role, int column) const {
  const std::vector<std::string>& names = records_.columns();
  const std::string& name = names[column];
  const bool is_plain = !name.empty() && std::ranges::all_of(name, [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
  });
  // In single quotes a shell expands nothing.
  const bool can_be_quoted = !name.empty() && name.size() <= 60 && name == printable(name) &&
                             name.find('\'') == std::string::npos;
  const bool needs_position = !can_be_quoted || std::ranges::count(names, name) > 1;
  return fmt::format("--column {}={}", name_of(role),
                     needs_position && subject_ == Subject::kLinks ? std::to_string(column + 1)
                     : is_plain                                    ? name
                     : can_be_quoted                               ? "'" + name + "'"
                                                                   : "NAME");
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
