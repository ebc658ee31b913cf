#include "host/io/headers.hpp"

#include <algorithm>

#include "host/io/strings.hpp"

namespace rarenet {
namespace {

struct RoleNames {
  std::string_view name;
  std::string_view stems;
};

// In the order of Role.
constexpr std::array<RoleNames, kRoleCount> kRoles{{
    {"source",
     "source from fromnode frombus fbus src nodea node1 sourcenode sourceid fromid nodefrom "
     "busfrom startnode start "
     "aend sitea fromsite bus1 origin tail u a"},
    {"target",
     "target to tonode tobus tbus dst nodeb node2 targetnode targetid toid nodeto busto endnode "
     "end "
     "zend siteb tosite bus2 destination head v b bend dest nodez sitez"},
    {"id", "id linkid edgeid uid lineid branchid pipeid circuitid link linkname name"},
    {"length", "length distance dist len linklength km"},
    {"q",
     "q unavailability unavail unreliability failureprobability probabilityoffailure failureprob "
     "failprob pfail "
     "outageprobability"},
    {"availability", "availability avail reliability p uptime"},
    {"rate", "rate failurerate lambda"},
    {"mttr", "mttr meantimetorepair repairtime"},
    {"mtbf", "mtbf mttf meantimebetweenfailures meantimetofailure"},
    {"outages_per_year", "outages failures faults cuts"},
    {"in_service", "inservice brstatus status"},
    {"label", "label name"},
    {"latitude", "latitude lat"},
    {"longitude", "longitude lon lng long"},
    {"x", "x"},
    {"y", "y"},
    {"position", "pos position"},
    {"group", "group groupname groupid srlg riskgroup duct name"},
    {"link", "link linkid edge edgeid"},
    {"node", "node nodeid site bus"},
    {"probability", "probability prob"},
}};

std::optional<double> look_up(std::initializer_list<std::pair<std::string_view, double>> units,
                              std::string_view unit) {
  for (const auto& [spellings, size] : units) {
    const std::vector<std::string> names = split(spellings, ' ');
    if (std::ranges::find(names, unit) != names.end()) return size;
  }
  return std::nullopt;
}

bool is_unit(std::string_view word) {
  return hours_in(word) || kilometres_in(word) || is_percent(word) || is_per_year(word);
}

/// Lower-case words, split at punctuation and where camelCase rises. A slash reads as "per".
std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words(1);
  bool after_lower = false;
  for (const char c : text) {
    const bool lower = c >= 'a' && c <= 'z';
    const bool upper = c >= 'A' && c <= 'Z';
    const bool in_word = lower || upper || is_digit(c) || static_cast<unsigned char>(c) >= 0x80;
    if (!in_word || (upper && after_lower)) words.emplace_back();
    if (in_word) words.back() += upper ? static_cast<char>(c + 32) : c;
    if (c == '%' || c == '/') words.insert(words.end() - 1, c == '%' ? "percent" : "per");
    after_lower = lower;
  }
  std::erase(words, "");
  return words;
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

std::string joined(const std::vector<std::string>& words, size_t first, size_t end) {
  std::string text;
  for (size_t i = first; i < end; ++i) text += words[i];
  return text;
}

}  // namespace

Header::Header(std::string_view written) {
  const std::string narrow = with_narrow_forms(written);
  const std::string_view text = narrow;
  const size_t bracket = std::min(text.find_first_of("(["), text.size());
  const std::vector<std::string> words = words_of(text.substr(0, bracket));
  const std::vector<std::string> bracketed = words_of(text.substr(bracket));
  unit = joined(bracketed, !bracketed.empty() && bracketed[0] == "in" ? 1 : 0, bracketed.size());
  size_t stem_words = words.size();
  for (const size_t unit_words : {2, 1}) {
    if (!unit.empty() || words.size() <= unit_words) continue;
    const std::string ending = joined(words, words.size() - unit_words, words.size());
    // "Node A" and "site m" end in a name, not in a unit.
    if (!is_unit(ending) || words[0] == "node" || words[0] == "site") continue;
    unit = ending;
    stem_words -= unit_words;
    if (stem_words > 1 && words[stem_words - 1] == "in") --stem_words;
  }
  stem = joined(words, 0, stem_words);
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

bool is_usual_name(Role role, std::string_view header) {
  return std::ranges::count(usual_names(role), Header(header).stem) > 0;
}

std::optional<double> hours_in(std::string_view unit) {
  return look_up({{"s sec seconds", 1.0 / 3600},
                  {"min mins minutes", 1.0 / 60},
                  {"h hr hrs hour hours", 1},
                  {"d day days", 24},
                  {"weeks", 168},
                  {"months", 730},
                  {"y yr yrs year years", 8760}},
                 unit);
}

std::optional<double> kilometres_in(std::string_view unit) {
  return look_up({{"km kilometres kilometers", 1},
                  {"m metres meters", 1e-3},
                  {"mi mile miles", 1.609344},
                  {"ft feet", 3.048e-4}},
                 unit);
}

bool is_percent(std::string_view unit) { return unit == "percent" || unit == "pct"; }

bool is_per_year(std::string_view unit) {
  return unit.ends_with("peryear") || unit.ends_with("peryr") || unit.ends_with("pera") ||
         unit.ends_with("perannum");
}

}  // namespace rarenet
