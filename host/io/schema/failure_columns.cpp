// Which of the columns that hold failure data go together.
#include <fmt/core.h>

#include "host/base/strings.hpp"
#include "host/io/schema/phrases.hpp"
#include "host/io/schema/roles.hpp"

namespace rarenet {
namespace {

using enum Role;

/// A repair goes with a frequency; any other two failure roles are alternatives.
bool go_together(Role a, Role b) {
  const auto repairs = [](Role repair, Role other) {
    return (repair == kMttr || repair == kRepairRate) &&
           (other == kMtbf || other == kOutagesPerYear || other == kRate);
  };
  return repairs(a, b) || repairs(b, a);
}

}  // namespace

void Roles::find_failure_data(bool has_repair_time) {
  const auto has = [&](Role role) { return static_cast<bool>((*this)[role]); };
  // A rate with a unit of time is a frequency.
  if (has(kRate) && (*this)[kRate].index == (*this)[kOutagesPerYear].index) {
    clear(kRate);
  } else if (has(kRate) && !has(kOutagesPerYear) && headers_[(*this)[kRate].index].has_time()) {
    std::swap(at(kRate), at(kOutagesPerYear));
    chosen_[static_cast<size_t>(kOutagesPerYear)] = true;
  }
  const std::array<Column, kRoleCount> given = columns_;
  // Choosing one kind of failure data sets the other kinds aside, but a repair time goes with any.
  const auto find = [&](std::initializer_list<Role> roles, Fit worst) {
    for (const Role role : roles) {
      const bool is_set_aside = std::ranges::any_of(kFailureRoles, [&](Role other) {
        return given[static_cast<size_t>(other)] && other != kMttr && !go_together(role, other);
      });
      if (!chosen(role) && !has(role) && !is_set_aside) find_by_name(role, worst);
    }
  };
  const auto has_frequency = [&] { return has(kMtbf) || has(kOutagesPerYear); };
  const auto has_any = [&] {
    return has_frequency() || has(kRate) || has(kQ) || has(kAvailability);
  };
  find({kRate, kMtbf, kOutagesPerYear}, Fit::kUsualName);
  if (!has(kMttr) || !has_any()) find({kQ, kAvailability, kUnclearProbability}, Fit::kUsualName);
  // Phrases count only where no column has a usual name, and a frequency only with a repair.
  if (!has_any()) {
    find({kMtbf, kOutagesPerYear}, Fit::kLastResort);
    if (has_frequency()) find_repair(true);
    if (!has_repair_time && !has(kMttr) && !has(kRepairRate)) {
      clear(kMtbf);
      clear(kOutagesPerYear);
    }
  }
  if (!has_any()) find({kQ, kAvailability}, Fit::kPhrase);
  find_repair(has_frequency());
  check_rate_against_mttr();
}

/// Beside a probability, a repair time does not change it, but tells how often it strikes.
void Roles::find_repair(bool has_frequency) {
  const bool has_rate = static_cast<bool>((*this)[kRate]);
  // A link's probability may come from elsewhere, but a node with none is one that never fails.
  const bool can_fail = has_rate || (*this)[kQ] || (*this)[kAvailability] ||
                        subject_ == Subject::kLinks || subject_ == Subject::kLinkData;
  const bool is_set_aside = has_rate && chosen(kRate) && !has_frequency;
  if (!chosen(kMttr) && !(*this)[kMttr] && !(*this)[kRepairRate] && !is_set_aside)
    find_by_name(kMttr, has_frequency ? Fit::kLastResort
                        : can_fail    ? Fit::kPhrase
                                      : Fit::kUsualName);
  if (!chosen(kRepairRate) && !(*this)[kMttr] && !(*this)[kRepairRate] &&
      (has_frequency || has_rate))
    find_by_name(kRepairRate, Fit::kPhrase);
}

/// Next to a repair time, a failure rate is a frequency, and then its unit matters. Each piece of
/// advice works when it is added to the options that were given.
void Roles::check_rate_against_mttr() const {
  if (!(*this)[kRate] || !(*this)[kMttr] || (*this)[kMtbf] || (*this)[kOutagesPerYear]) return;
  records_.fail_at_header(fmt::format(
      "column {} stands beside a repair time, but has no unit of time; give {} if it counts "
      "failures a year, or --column mttr=none for q = 1 - exp(-rate)",
      in_quotes(header(kRate)), option_for(kOutagesPerYear, (*this)[kRate].index)));
}

}  // namespace rarenet
