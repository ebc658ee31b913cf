#include "host/io/schema/headers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "host/base/strings.hpp"

namespace rarenet {
namespace {

struct RoleNames {
  std::string_view name;
  std::string_view stems;
};

// In the order of Role.
constexpr std::array<RoleNames, kRoleCount> kRoles{{
    {"source",
     "source bus0 from fromnode frombus fbus src nodea node1 sourcenode sourceid fromid nodefrom "
     "busfrom startnode start "
     "aend sitea fromsite bus1 origin tail u a"},
    {"target",
     "target bus1 to tonode tobus tbus dst nodeb node2 targetnode targetid toid nodeto busto "
     "endnode "
     "end "
     "zend siteb tosite bus2 destination head v b bend dest nodez sitez"},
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
    {"in_service", "inservice brstatus status active isactive enabled"},
    {"circuits",
     "circuits numparallel parallel numcircuits ncircuits numberofcircuits noofcircuits "
     "circuitcount"},
    {"one_way", "oneway isoneway directed isdirected dirflag"},
    {"capacity", "capacity linkcapacity rating bandwidth ratea contrating thermallimit cap"},
    {"states", "states capacitystates"},
    {"load", "load demand pd peakload mwload"},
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

/// Names such as "from_node_id" and "to_node_id", or "station A" and "station B".
void add_composed_ends(std::vector<std::string>& sources, std::vector<std::string>& targets) {
  using Pair = std::pair<const char*, const char*>;
  for (const std::string& noun :
       split("node bus site junction station substation vertex point pop router", ' ')) {
    for (const std::string& ending : split(" id name number no num idx code", ' ')) {
      for (const auto& [from, to] : {Pair{"from", "to"},
                                     {"start", "end"},
                                     {"source", "target"},
                                     {"src", "dst"},
                                     {"source", "destination"},
                                     {"origin", "destination"},
                                     {"begin", "end"},
                                     {"init", "term"},
                                     {"upstream", "downstream"},
                                     {"us", "ds"},
                                     {"f", "t"},
                                     {"hv", "lv"},
                                     {"a", "b"},
                                     {"a", "z"},
                                     {"i", "j"},
                                     {"0", "1"},
                                     {"1", "2"}}) {
        sources.push_back(fmt::format("{}{}{}", from, noun, ending));
        targets.push_back(fmt::format("{}{}{}", to, noun, ending));
        sources.push_back(fmt::format("{}{}{}", noun, from, ending));
        targets.push_back(fmt::format("{}{}{}", noun, to, ending));
      }
    }
  }
  sources.insert(sources.end(), {"fromname", "startid", "sourcename", "srcid"});
  targets.insert(targets.end(), {"toname", "endid", "targetname", "dstid"});
}

bool is_unit(const std::string& word) {
  return hours_in(word) || kilometres_in(word) || is_percent(word) || is_among(word, "ppm fit");
}

/// East Asian keyboards type brackets and letters in their full-width forms, U+FF01 to U+FF5E.
std::string with_narrow_forms(std::string_view text) {
  std::string narrow;
  for (text = text.substr(0, 200); !text.empty();) {
    const bool is_wide =
        text.size() >= 3 && text.substr(0, 3) >= "\uFF01" && text.substr(0, 3) <= "\uFF5E";
    narrow += is_wide ? static_cast<char>(((text[1] & 1) << 6 | (text[2] & 0x3F)) + 0x20) : text[0];
    text.remove_prefix(is_wide ? 3 : 1);
  }
  return narrow;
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

}  // namespace

Header::Header(std::string_view written) {
  const std::string narrow = with_narrow_forms(written);
  const std::string_view text = narrow;
  const size_t bracket = std::min(text.find_first_of("(["), text.size());
  words = words_of(text.substr(0, bracket));
  Words bracketed = words_of(text.substr(bracket));
  if (!bracketed.empty() && bracketed[0] == "in") bracketed.erase(bracketed.begin());
  // "Failures per km (1/yr)" has a unit in both places, but "km (route)" has none before.
  if (bracketed.empty() || std::ranges::count(words, "per") > 0) {
    unit.assign(words.begin() + static_cast<ptrdiff_t>(unit_start(words)), words.end());
    words.resize(words.size() - unit.size());
    if (!unit.empty() && words.size() > 1 && words.back() == "in") words.pop_back();
    if (!unit.empty() && !bracketed.empty() && bracketed[0] == "1")
      bracketed.erase(bracketed.begin());
  }
  unit.insert(unit.end(), bracketed.begin(), bracketed.end());
  if (words.size() > 1 && is_among(words[0], "annual yearly") &&
      is_among(words[1], "failure fault outage failures faults outages")) {
    if (!parse_per(unit).value_or(Per{}).hours) unit.insert(unit.end(), {"per", "year"});
    words[0] = "annual";
  }
  for (const std::string& word : words) stem += word;
}

std::string_view name_of(Role role) { return kRoles[static_cast<size_t>(role)].name; }

const std::vector<std::string>& usual_names(Role role) {
  static const auto all = [] {
    std::array<std::vector<std::string>, kRoleCount> lists;
    for (size_t i = 0; i < kRoleCount; ++i) lists[i] = split(kRoles[i].stems, ' ');
    add_composed_ends(lists[static_cast<size_t>(Role::kSource)],
                      lists[static_cast<size_t>(Role::kTarget)]);
    // Amounts are taken in whatever unit they share, as in "capacity_mw" and "Bandwidth Gb/s".
    for (const Role amount : {Role::kCapacity, Role::kLoad, Role::kSupply}) {
      std::vector<std::string>& names = lists[static_cast<size_t>(amount)];
      for (const std::string& name : std::vector(names)) {
        for (const std::string& unit :
             split("kw mw gw kva mva bps kbps mbps gbps tbps mb gb mbit gbit lps gpm m3", ' '))
          names.push_back(name + unit);
      }
    }
    std::vector<std::string>& costs = lists[static_cast<size_t>(Role::kCost)];
    for (const std::string& name : std::vector(costs)) {
      for (const std::string& unit :
           split("eur usd gbp chf keur kusd meur musd k \u20AC \u00A3", ' '))
        costs.push_back(name + unit);
    }
    return lists;
  }();
  return all[static_cast<size_t>(role)];
}

const std::vector<std::string>& paired_names(Role role) {
  static const std::vector<std::string> repair_times = split(
      "outageduration repairduration faultduration failureduration restorationtime restoretime "
      "outagetime timetorepair meanrepairtime averagerepairtime avgrepairtime meanoutageduration "
      "averageoutageduration avgoutageduration meandowntime meanduration averageduration mdt ttr "
      "repair downtime duration r",
      ' ');
  static const std::vector<std::string> frequencies = split(
      "outagerate faultrate failrate failurefrequency faultfrequency outagefrequency breakrate "
      "burstrate cutrate annualfailurerate annualfaultrate annualoutagerate annualfailures "
      "annualfaults annualoutages breaks bursts frequency f",
      ' ');
  return role == Role::kMttr ? repair_times : frequencies;
}

const std::vector<std::string>& node_id_names() {
  static const std::vector<std::string> names = split(
      "id nodeid busid siteid stationid junctionid busi busnumber osmid node bus site station "
      "substation junction vertex pop nodename busname sitename stationname name label",
      ' ');
  return names;
}

bool is_usual_name(Role role, std::string_view header) {
  static const auto sets = [] {
    std::array<std::unordered_set<std::string>, kRoleCount> all;
    for (size_t i = 0; i < kRoleCount; ++i) {
      const std::vector<std::string>& names = usual_names(static_cast<Role>(i));
      all[i].insert(names.begin(), names.end());
    }
    return all;
  }();
  return sets[static_cast<size_t>(role)].contains(Header(header).stem);
}

const char* seeming_topic(const Header& header, Subject subject) {
  const auto has_part = [&](std::string_view parts) {
    return std::ranges::any_of(split(parts, ' '), [&](const std::string& part) {
      return header.stem.find(part) != std::string::npos;
    });
  };
  const auto has_word = [&](std::string_view list) {
    return std::ranges::any_of(header.words,
                               [&](const std::string& word) { return is_among(word, list); });
  };
  if (has_part("fail outage outrate availab unavail reliab mtbf mttf mttr lambda \u03BB repair "
               "downtime uptime probab") ||
      has_word("fault faults prob avail breaks bursts") ||
      (parse_per(header.unit).value_or(Per{}).hours >= 730 && !has_part("cost price")))
    return "failure data";
  if (subject == Subject::kGroups || subject == Subject::kCandidates) return nullptr;
  if (has_part("status inservice outofservice operational underconstruction decommission "
               "normallyopen") ||
      has_word("active inactive enabled disabled") ||
      (subject == Subject::kLinks && (has_word("state open closed") || header.stem == "service")))
    return "a status";
  if (subject != Subject::kLinks) return nullptr;
  if (has_part("circuits parallel") || has_word("cables multiplicity"))
    return "a count of circuits";
  if (has_part("direct oneway twoway") || has_word("dir")) return "a direction";
  return nullptr;
}

}  // namespace rarenet
