#include "host/io/schema/headers.hpp"

#include <algorithm>
#include <tuple>

#include "host/base/strings.hpp"

namespace rarenet {
namespace {

struct RoleNames {
  std::string_view name;
  std::string_view stems;
};

// In the order of Role.
constexpr std::array<RoleNames, kRoleCount> kRoles{{
    {"source", ""},
    {"target", ""},
    {"id", "id linkid edgeid uid lineid branchid pipeid circuitid link linkname name"},
    {"length", "length distance dist len linklength km"},
    {"q",
     "q unavailability unavail unreliability failureprobability probabilityoffailure failureprob "
     "failprob pfail "
     "outageprobability"},
    {"availability", "availability avail reliability p uptime"},
    {"rate", "rate failurerate lambda \u03BB"},
    {"mttr", "mttr meantimetorepair repairtime"},
    {"mtbf", "mtbf mttf meantimebetweenfailures meantimetofailure"},
    {"outages_per_year", "outages failures faults cuts"},
    {"repair_rate", "mu \u03BC \u00B5 repairrate"},
    {"in_service", "inservice brstatus status active isactive enabled"},
    {"circuits",
     "circuits numparallel parallel numcircuits ncircuits numberofcircuits noofcircuits "
     "circuitcount"},
    {"one_way", "oneway isoneway directed isdirected dirflag"},
    {"capacity", "capacity linkcapacity rating bandwidth ratea contrating thermallimit cap"},
    {"reverse_capacity", ""},
    {"lanes", "lanes numlanes numberoflanes"},
    {"states", "states capacitystates"},
    {"load", "load demand pd peakload"},
    {"mean_load", ""},
    {"supply", "supply generation pmax"},
    {"customers",
     "customers customercount numcustomers ncustomers numberofcustomers noofcustomers consumers "
     "subscribers households"},
    {"label", "label name"},
    {"latitude", "latitude lat"},
    {"longitude", "longitude lon lng long"},
    {"x", "x"},
    {"y", "y"},
    {"position", "pos position"},
    {"group", "group groupname groupid srlg riskgroup duct name"},
    {"link", "link linkid edge edgeid"},
    {"node", "node nodeid site bus"},
    {"name", "name candidate project upgrade purchase option measure item description id"},
    {"cost", "cost price capex totalcost investment"},
    {"probability", "probability prob"},
}};

bool is_unit(const std::string& word) {
  return hours_in(word) || kilometres_in(word) || is_percent(word) || is_among(word, "ppm fit");
}

/// Where the unit starts in a name that has it outside brackets.
size_t unit_start(const Words& words) {
  // "Node A" and "site m" end in a name, not in a unit.
  if (words.size() < 2 || is_among(words[0], "node site")) return words.size();
  size_t start = std::find(words.begin() + 1, words.end(), "per") - words.begin();
  if (start > 1 &&
      (is_unit(words[start - 1]) || (start < words.size() && is_among(words[start - 1], "1 f"))))
    --start;
  return start;
}

/// The words of the stem, and those of the unit.
std::pair<Words, Words> stem_and_unit(std::string_view written) {
  const std::string narrow = with_narrow_forms(written.substr(0, 200));
  const std::string_view text = narrow;
  Words unit;
  const size_t bracket = std::min(text.find_first_of("(["), text.size());
  Words words = words_of(text.substr(0, bracket));
  Words bracketed = words_of(text.substr(bracket));
  // As in "Repair time (avg. hours)" and "Length (in route km)".
  std::erase_if(bracketed, [](const std::string& word) {
    return is_among(word, "in avg average mean approx est estimated typical route");
  });
  // "Failures per km (1/yr)" has a unit in both places, but "km (route)" has none before.
  if (bracketed.empty() || std::ranges::count(words, "per") > 0) {
    unit.assign(words.begin() + static_cast<ptrdiff_t>(unit_start(words)), words.end());
    words.resize(words.size() - unit.size());
    if (!unit.empty() && words.size() > 1 && words.back() == "in") words.pop_back();
    if (!unit.empty() && !bracketed.empty() && bracketed[0] == "1")
      bracketed.erase(bracketed.begin());
  }
  unit.insert(unit.end(), bracketed.begin(), bracketed.end());
  // As in "Hours to repair", "% availability" and "Miles". "Min" may be a minimum.
  const bool is_measured =
      words.size() == 1 || std::ranges::any_of(words, [](const std::string& word) {
        return is_among(word,
                        "repair restore between failure availability unavailability uptime length "
                        "line route cable pipe");
      });
  if (unit.empty() && is_measured && is_unit(words[0]) &&
      !is_among(words[0], "min sec second fit") && words[0].size() > (words.size() == 1 ? 2 : 1)) {
    unit = {words[0]};
    words.erase(words.begin());
  }
  if (words.size() > 1 && is_among(words[0], "annual yearly") &&
      is_among(words[1],
               "failure fault outage break burst cut failures faults outages breaks bursts cuts")) {
    if (!parse_per(unit).value_or(Per{}).hours) unit.insert(unit.end(), {"per", "year"});
    words[0] = "annual";
  }
  return {words, unit};
}

}  // namespace

Header::Header(std::string_view written) : amount(written) {
  std::tie(words, unit) = stem_and_unit(written);
  for (const std::string& word : words) stem += word;
}

std::string Header::stem_of(std::string_view written) {
  std::string joined;
  for (const std::string& word : stem_and_unit(written).first) joined += word;
  return joined;
}

bool Header::is_usually(Role role) const {
  return !stem.empty() && std::ranges::count(usual_names(role), stem) > 0;
}

std::string_view name_of(Role role) { return kRoles[static_cast<size_t>(role)].name; }

const std::vector<std::string>& usual_names(Role role) {
  static const auto all = [] {
    std::array<std::vector<std::string>, kRoleCount> lists;
    for (size_t i = 0; i < kRoleCount; ++i) lists[i] = split(kRoles[i].stems, ' ');
    return lists;
  }();
  return all[static_cast<size_t>(role)];
}

const std::vector<std::string>& node_id_names() {
  static const std::vector<std::string> names = split(
      "id nodeid busid siteid stationid junctionid busi busnumber osmid node bus site station "
      "substation junction vertex pop nodename busname sitename stationname name label",
      ' ');
  return names;
}

}  // namespace rarenet
