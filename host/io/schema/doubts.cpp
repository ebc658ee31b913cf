#include "host/io/schema/doubts.hpp"

#include <fmt/core.h>

#include "host/base/lists.hpp"
#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/schema/phrases.hpp"

namespace rarenet {
namespace {

using enum Role;

bool has_part(const Header& header, std::string_view parts) {
  return std::ranges::any_of(split(parts, ' '), [&](const std::string& part) {
    return header.stem.find(part) != std::string::npos;
  });
}

bool has_word(const Header& header, std::string_view list) {
  return std::ranges::any_of(header.words,
                             [&](const std::string& word) { return is_among(word, list); });
}

bool seems_failure_data(const Header& header) {
  if (has_word(header, "cost price")) return false;
  return has_part(header,
                  "fail outage outrate availab unavail reliab mtbf mttf mttr lambda \u03BB repair "
                  "downtime uptime probab") ||
         has_word(header, "fault faults prob avail breaks bursts") || fit_of(header, kQ) ||
         (parse_per(header.unit).value_or(Per{}).hours >= 730 && !has_part(header, "load demand"));
}

/// The role that an unused column of failure data most likely has.
Role likely_failure_role(const Header& header) {
  if (has_part(header, "mtbf mttf") || fit_of(header, kMtbf)) return kMtbf;
  if (fit_of(header, kQ) || has_part(header, "unavail unreliab prob")) return kQ;
  if (has_part(header, "avail reliab uptime")) return kAvailability;
  if (header.has_time() && parse_fraction(header.unit)) return kQ;
  if (has_part(header, "mttr repair duration time") || parse_duration(header.unit)) return kMttr;
  return kOutagesPerYear;
}

/// A frequency is of no use without a repair time, so the advice has both.
std::string failure_options(const Roles& roles, int column, const ModelOptions& options) {
  const std::vector<Header>& headers = roles.headers();
  const Role role = likely_failure_role(headers[column]);
  std::string advice = roles.option_for(role, column);
  if (role != kMtbf && role != kOutagesPerYear) return advice;
  const char* const condition = !headers[column].unit.empty() ? ""
                                : role == kMtbf               ? ", if it is in hours"
                                                              : ", if it counts failures a year";
  if (roles[kMttr] || roles[kRepairRate]) return advice + condition;
  for (int other = 0; other < count_of(headers); ++other) {
    const Header& header = headers[other];
    if (other != column && !roles.taken(other) &&
        (fit_of(header, kMttr) || is_among(header.stem, "duration downtime")))
      return fmt::format("{} {}{}", advice, roles.option_for(kMttr, other), condition);
  }
  return advice + (options.mttr ? "" : " --mttr HOURS") + condition;
}

/// What an unused column seems to hold, and its role then.
std::optional<std::pair<const char*, Role>> seeming_topic(const Roles& roles, const Header& header,
                                                          const ModelOptions& options) {
  const Subject subject = roles.subject();
  const bool is_of_links = subject == Subject::kLinks || subject == Subject::kLinkData;
  if (seems_failure_data(header) && !names_passing_faults(header))
    return std::pair("failure data", kQ);
  if (seems_a_status(header, subject)) return std::pair("a status", kInService);
  const bool has_demand = !options.demand.empty();
  const bool has_loads = has_demand || options.for_outages;
  // The format's own column has outranked it. PyPSA's nominal values are in that column already.
  for (const auto& [role, matters] : {std::pair(kCapacity, has_demand),
                                      {kLoad, has_loads},
                                      {kSupply, has_demand},
                                      {kCustomers, options.for_outages},
                                      {kLength, options.link_q_per_km.has_value()}}) {
    if (matters && roles[role] && !has_word(header, "nom") &&
        fit_of(header, role).value_or(Fit::kLastResort) != Fit::kLastResort)
      return std::pair("a second value", role);
  }
  if (is_of_links && has_demand && !roles[kCapacity] &&
      (has_part(header, "capacity bandwidth rating") || has_word(header, "limit")))
    return std::pair("a capacity", kCapacity);
  if (subject == Subject::kNodes && has_loads && !roles[kLoad] && !roles[kMeanLoad] &&
      has_word(header, "load demand") &&
      (!header.amount.unit || header.amount.unit->measure != "reactive power"))
    return std::pair("a load", kLoad);
  if (subject != Subject::kLinks) return std::nullopt;
  if (has_part(header, "circuits parallel") || has_word(header, "cables multiplicity"))
    return std::pair("a count of circuits", kCircuits);
  if (has_part(header, "direct oneway twoway") || has_word(header, "dir"))
    return std::pair("a direction", kOneWay);
  return std::nullopt;
}

/// Columns that play a role, in a way that may not be the one meant.
void add_doubts_about_roles(const Roles& roles, const ModelOptions& options,
                            std::vector<std::string>& doubts) {
  const auto name = [&](Role role) { return in_quotes(roles.header(role)); };
  for (const Role role : {kQ, kAvailability, kRate}) {
    if (!roles[role]) continue;
    const Words& unit = roles.headers()[roles[role].index].unit;
    const std::optional<Per> per = parse_per(unit);
    if (parse_fraction(unit) || (per && !per->hours)) continue;
    doubts.push_back(
        per ? fmt::format("column {} is taken as a probability, with no repair; if it counts "
                          "failures, give {} and a repair time",
                          name(role), roles.option_for(kOutagesPerYear, roles[role].index))
            : fmt::format("column {} is taken as {}, with no unit", name(role), name_of(role)));
  }
  if (roles[kRate] && !roles[kRepairRate] && options.mttr && !roles.chosen(kRate)) {
    doubts.push_back(
        fmt::format("column {} has no unit of time, so q = 1 - exp(-rate), whatever --mttr is; if "
                    "it counts failures a year, give {}",
                    name(kRate), roles.option_for(kOutagesPerYear, roles[kRate].index)));
  }
  if (roles[kRepairRate] &&
      roles[kRepairRate].unit.has_value() == static_cast<bool>(roles[kRate])) {
    doubts.push_back(
        fmt::format("only one of the failure rate and the repair rate {} states a unit of time, so "
                    "both are taken in that unit; if that is wrong, state the other's",
                    name(kRepairRate)));
  }
  if (options.demand.empty() || !roles[kCapacity] || roles[kLanes] || roles.chosen(kLanes)) return;
  for (int column = 0; column < count_of(roles.headers()); ++column) {
    if (!fit_of(roles.headers()[column], kLanes)) continue;
    doubts.push_back(
        fmt::format("column {} is taken as the whole link's; give {} if it is for each lane, as in "
                    "GMNS, or else --column lanes=none",
                    name(kCapacity), roles.option_for(kLanes, column)));
    return;
  }
}

}  // namespace

bool seems_a_status(const Header& header, Subject subject) {
  if (subject == Subject::kGroups || subject == Subject::kCandidates) return false;
  return has_part(header,
                  "status inservice outofservice operational underconstruction decommission "
                  "normallyopen") ||
         (has_word(header, "active inactive enabled disabled") && !header.amount.unit) ||
         (subject != Subject::kNodes &&
          (has_word(header, "state open closed") || header.stem == "service"));
}

std::string advice_on_failure_data(const Roles& roles, const ModelOptions& options) {
  const Records& records = roles.records();
  for (int column = 0; column < count_of(roles.headers()) && records.size() > 0; ++column) {
    const Header& header = roles.headers()[column];
    if (!roles.taken(column) && seems_failure_data(header) && !names_passing_faults(header) &&
        likely_failure_role(header) != kMttr && looks_numeric(records.cell(0, column)))
      return failure_options(roles, column, options);
  }
  return "";
}

std::vector<std::string> doubts_about(const Roles& roles, const ModelOptions& options) {
  constexpr size_t kMostDoubts = 8;
  std::vector<std::string> doubts;
  add_doubts_about_roles(roles, options, doubts);
  const Records& records = roles.records();
  std::vector<char> filled;
  for (int column = 0; column < count_of(roles.headers()) && doubts.size() < kMostDoubts;
       ++column) {
    const auto topic =
        roles.taken(column) ? std::nullopt : seeming_topic(roles, roles.headers()[column], options);
    if (!topic) continue;
    const auto [what, role] = *topic;
    // Whoever has picked a column of this kind, or none, has seen the others.
    if (role == kQ
            ? std::ranges::any_of(kFailureRoles, [&](Role each) { return roles.chosen(each); })
            : roles.chosen(role))
      continue;
    if (filled.empty()) filled = records.filled_columns();
    if (filled[column] == 0) continue;
    doubts.push_back(fmt::format(
        "column {} looks like {}, but is not used; to use it, give {}",
        in_quotes(records.columns()[column]), what,
        role == kQ ? failure_options(roles, column, options) : roles.option_for(role, column)));
  }
  for (std::string& doubt : doubts) doubt.insert(0, records.header_place() + ": ");
  return doubts;
}

}  // namespace rarenet
