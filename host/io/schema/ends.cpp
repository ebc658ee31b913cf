#include "host/io/schema/ends.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"

namespace rarenet {
namespace {

/// How much a pair of words needs beside it to name ends.
enum class Needs : uint8_t {
  kNothing,
  kLikelyValues,  ///< "start" and "end" may be years, and "a" and "b" coefficients.
  kNoun,
};

struct Opposed {
  std::array<std::string_view, 2> words;
  Needs needs;
};

/// Best first.
constexpr std::array<Opposed, 26> kOpposed{{{{"source", "target"}, Needs::kNothing},
                                            {{"0", "1"}, Needs::kNoun},
                                            {{"from", "to"}, Needs::kNothing},
                                            {{"f", "t"}, Needs::kNoun},
                                            {{"src", "dst"}, Needs::kNothing},
                                            {{"a", "b"}, Needs::kLikelyValues},
                                            {{"1", "2"}, Needs::kNoun},
                                            {{"start", "end"}, Needs::kLikelyValues},
                                            {{"a", "z"}, Needs::kNoun},
                                            {{"origin", "destination"}, Needs::kNothing},
                                            {{"source", "destination"}, Needs::kNothing},
                                            {{"source", "dest"}, Needs::kNothing},
                                            {{"src", "dest"}, Needs::kNothing},
                                            {{"origin", "dest"}, Needs::kNothing},
                                            {{"tail", "head"}, Needs::kLikelyValues},
                                            {{"u", "v"}, Needs::kLikelyValues},
                                            {{"begin", "end"}, Needs::kNoun},
                                            {{"init", "term"}, Needs::kNoun},
                                            {{"upstream", "downstream"}, Needs::kNoun},
                                            {{"us", "ds"}, Needs::kNoun},
                                            {{"hv", "lv"}, Needs::kNoun},
                                            {{"i", "j"}, Needs::kNoun},
                                            {{"sending", "receiving"}, Needs::kNoun},
                                            {{"local", "remote"}, Needs::kNoun},
                                            {{"near", "far"}, Needs::kNoun},
                                            {{"first", "second"}, Needs::kNoun}}};

constexpr std::string_view kEndNouns =
    "node bus site end junction station substation vertex point pop router";
/// "city1" and "hostA" are as often nodes as headings.
constexpr std::string_view kPlaceNouns =
    "city town place location loc facility exchange office clli hub terminal device host switch "
    "manhole structure pole stop airport zone area region country endpoint";
constexpr std::string_view kEndings = "id name number no num idx code key";

/// A column's name as one of a pair: "from_bus_id" has the first word of from and to, and "busid".
struct EndName {
  int column;
  size_t pair;
  size_t side;
  std::string rest;
  bool is_weak;      ///< Its values must bear it out.
  bool may_be_node;  ///< In the first row of a table, it does not show that row to be a header.
  bool is_of_place = false;  ///< It may only say where the end lies.
};

void add_end_names(const std::string& stem, int column, std::vector<EndName>& names) {
  constexpr size_t kLongest = 32;
  const auto has_noun = [](std::string_view rest, std::string_view nouns) {
    for (size_t length = 1; length <= rest.size(); ++length) {
      if ((length == rest.size() || is_among(rest.substr(length), kEndings)) &&
          is_among(rest.substr(0, length), nouns))
        return true;
    }
    return false;
  };
  for (size_t pair = 0; pair < kOpposed.size() && stem.size() <= kLongest; ++pair) {
    const auto& [words, needs] = kOpposed[pair];
    const bool is_short = words[0].size() <= 2;
    for (const size_t side : {0, 1}) {
      for (size_t at = stem.find(words[side]); at != std::string::npos;
           at = stem.find(words[side], at + 1)) {
        std::string rest = std::string(stem).erase(at, words[side].size());
        if (has_noun(rest, kEndNouns)) {
          names.push_back({column, pair, side, rest, false, false});
        } else if (has_noun(rest, kPlaceNouns)) {
          names.push_back({column, pair, side, rest, false, is_short, true});
        } else if (needs != Needs::kNoun &&
                   (rest.empty() || (!is_short && is_among(rest, kEndings)))) {
          names.push_back(
              {column, pair, side, rest, rest.empty() && needs != Needs::kNothing, is_short});
        }
      }
    }
  }
}

/// What the first rows say against two columns as ends.
enum class Objection : uint8_t { kNone, kNoSharedNode, kNumbers, kNoNames };

Objection objection_to(const Records& records, EndColumns ends) {
  constexpr size_t kRowsToCheck = 2000;
  std::array<std::unordered_set<std::string_view>, 2> values;
  bool has_fractions = false;
  bool are_years = true;
  bool are_dates = true;
  for (size_t row = 0; row < std::min(records.size(), kRowsToCheck); ++row) {
    for (const size_t side : {0, 1}) {
      const std::string_view cell = records.cell(row, side == 0 ? ends.source : ends.target);
      if (cell.empty() || cell == "{...}" || !values[side].insert(cell).second) continue;
      const double number = real_or_nan(cell);
      has_fractions = has_fractions || number > std::floor(number);
      are_years = are_years && number >= 1800 && number <= 2200;
      are_dates = are_dates && cell.size() >= 10 && real_or_nan(cell.substr(0, 4)) >= 1800 &&
                  cell[4] == '-' && cell[7] == '-';
    }
  }
  if (records.size() == 0) return Objection::kNone;
  if (values[0].empty() || values[1].empty() || are_dates) return Objection::kNoNames;
  const bool share = std::ranges::any_of(
      values[0], [&](std::string_view value) { return values[1].contains(value); });
  if (has_fractions || (are_years && !share)) return Objection::kNumbers;
  return share ? Objection::kNone : Objection::kNoSharedNode;
}

/// Lower is better, and the earlier members count first.
struct EndRank {
  bool is_unmatched;
  bool has_numbers;
  bool is_weak;
  bool is_of_place;
  bool shares_no_node;  ///< Nor do the ends of a star, so this counts for little.
  int ending;           ///< None, then "id", then any other.
  size_t pair;

  auto operator<=>(const EndRank&) const = default;
};

/// Nothing if the values rule the two out. The less the names say, the more the values must.
std::optional<EndRank> rank_of(const Records& records, const EndName& source,
                               const EndName& target) {
  const bool is_matched = source.pair == target.pair && source.rest == target.rest;
  const bool is_weak = source.is_weak || target.is_weak;
  const Objection objection = objection_to(records, {source.column, target.column});
  const Objection most = !is_matched && (source.may_be_node || target.may_be_node)
                             ? Objection::kNone
                         : !is_matched || is_weak ? Objection::kNoSharedNode
                                                  : Objection::kNoNames;
  if (objection > most) return std::nullopt;
  const bool is_plain = source.rest.empty() || is_among(source.rest, kEndNouns);
  return EndRank{!is_matched || objection == Objection::kNoNames,
                 objection >= Objection::kNumbers,
                 is_weak,
                 source.is_of_place,
                 objection != Objection::kNone,
                 is_plain                      ? 0
                 : source.rest.ends_with("id") ? 1
                                               : 2,
                 source.pair};
}

}  // namespace

bool names_end(std::string_view header, Role end) {
  std::vector<EndName> names;
  add_end_names(Header::stem_of(header), 0, names);
  return std::ranges::any_of(names, [&](const EndName& name) {
    return name.side == (end == Role::kSource ? 0 : 1) && !name.may_be_node;
  });
}

EndColumns find_ends(const Records& records, const std::vector<Header>& headers,
                     const std::vector<int>& free, EndColumns given) {
  constexpr size_t kMostNames = 64;
  const std::array wanted{given.source, given.target};
  std::vector<EndName> names;
  for (const int column : free) {
    if (names.size() < kMostNames) add_end_names(headers[column].stem, column, names);
  }
  std::erase_if(names, [&](const EndName& name) { return wanted[name.side] >= 0; });
  for (const size_t side : {0, 1}) {
    if (wanted[side] < 0) continue;
    add_end_names(headers[wanted[side]].stem, wanted[side], names);
    names.push_back({wanted[side], kOpposed.size(), side, "", false, false});
  }
  std::optional<EndRank> best;
  EndColumns chosen = given;
  for (const EndName& source : names) {
    for (const EndName& target : names) {
      if (source.side != 0 || target.side != 1 || source.column == target.column ||
          (given.source >= 0 && source.column != given.source) ||
          (given.target >= 0 && target.column != given.target))
        continue;
      if (records.is_own(source.column) && records.is_own(target.column))
        return {source.column, target.column};
      const std::optional<EndRank> rank = rank_of(records, source, target);
      if (!rank || (best && best <= rank)) continue;
      best = rank;
      chosen = {source.column, target.column};
    }
  }
  return chosen;
}

}  // namespace rarenet
