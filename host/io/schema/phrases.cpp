#include "host/io/schema/phrases.hpp"

#include <algorithm>

#include "host/base/strings.hpp"
#include "host/io/schema/headers.hpp"

namespace rarenet {
namespace {

using enum Role;

constexpr std::string_view kFillers =
    "of the to in at by avg average mean expected estimated est typical assumed nominal total "
    "value";
constexpr std::string_view kLinkNouns =
    "link line branch edge arc span pipe cable circuit route section segment fibre fiber asset "
    "component element";
constexpr std::string_view kNodeNouns = "node site bus station substation junction";
constexpr std::string_view kIdWords = "id uid name no nr num number code ref key";
constexpr std::string_view kFailures =
    "failure failures fail fault faults outage outages out break breaks burst bursts cut cuts leak "
    "leaks interruption interruptions trip trips lambda \u03BB";
constexpr std::string_view kLasting = "forced permanent perm sustained unplanned annual yearly";
constexpr std::string_view kSeasons =
    "summer winter spring autumn fall seasonal peak max maximum base installed rated design active "
    "real power";
constexpr std::string_view kEmergency = "emergency emerg lte ste short long term";
constexpr std::string_view kReverse =
    "reverse reversed rev backward backwards back bwd return ba za tf";

constexpr std::string_view kOfCapacity =
    "forward fwd ab az ft a b c continuous cont normal thermal transfer transmission flow carrying "
    "port interface data bit per lane";

/// A name fits if it has a word of `first` and one of any `second`, and its other words are
/// fillers, nouns for a component, years, or in `others`.
struct Phrase {
  std::string_view first;
  std::string_view second{};
  std::array<std::string_view, 4> others{};

  bool knows(std::string_view word) const {
    return is_among(word, first) || is_among(word, second) || is_among(word, kFillers) ||
           is_among(word, kLinkNouns) || is_among(word, kNodeNouns) ||
           (word.size() == 4 && std::ranges::all_of(word, is_digit)) ||
           std::ranges::any_of(others, [&](std::string_view list) { return is_among(word, list); });
  }

  /// Adds the known words that were run together in this one, as in "outrate".
  bool take_apart(std::string_view word, Words& parts) const {
    constexpr size_t kLongest = 40;
    if (knows(word)) return parts.emplace_back(word), true;
    for (size_t length = word.size(); length-- > 2 && word.size() <= kLongest;) {
      const std::string_view last = word.substr(word.size() - length);
      const bool is_word = (length > 2 || is_among(last, "to of id no")) && knows(last);
      // The longest last word is taken, with no going back, so that no name takes long.
      if (is_word && word.size() - length > 1)
        return parts.emplace_back(last), take_apart(word.substr(0, word.size() - length), parts);
    }
    return false;
  }

  bool fits(const Words& words) const {
    Words parts;
    const auto has = [&](std::string_view list) {
      return std::ranges::any_of(parts,
                                 [&](const std::string& part) { return is_among(part, list); });
    };
    return std::ranges::all_of(words,
                               [&](const std::string& word) { return take_apart(word, parts); }) &&
           has(first) && (second.empty() || has(second));
  }
};

bool fits_any(const Words& words, std::initializer_list<Phrase> phrases) {
  return std::ranges::any_of(phrases, [&](const Phrase& phrase) { return phrase.fits(words); });
}

bool has_any(const Words& words, std::string_view list) {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_among(word, list); });
}

std::optional<Fit> fit_if(bool holds, Fit fit = Fit::kPhrase) {
  return holds ? std::optional(fit) : std::nullopt;
}

/// With "A to B" and "B-A" as the words "ab" and "ba".
Words with_directions_joined(Words words) {
  for (size_t i = 0; i + 1 < words.size(); ++i) {
    const size_t other = i + (words[i + 1] == "to" && i + 2 < words.size() ? 2 : 1);
    const std::string pair = words[i] + words[other];
    const bool is_forward = is_among(pair, "ab az 12 fromto");
    if (!is_forward && !is_among(pair, "ba za 21 tofrom")) continue;
    words[i] = is_forward ? "ab" : "ba";
    words.erase(words.begin() + static_cast<ptrdiff_t>(i + 1),
                words.begin() + static_cast<ptrdiff_t>(other + 1));
  }
  return words;
}

/// The words of an amount's name, with those in brackets.
Words all_words(const AmountHeader& header) {
  Words all = header.words;
  all.insert(all.end(), header.qualifiers.begin(), header.qualifiers.end());
  return with_directions_joined(all);
}

bool is_usual_amount(const AmountHeader& header, Role role) {
  std::string stem;
  for (const std::string& word : header.words) stem += word;
  return std::ranges::count(usual_names(role), stem) > 0;
}

/// "Load (Mvar)" and "Rating (kV)" are no amounts that flow.
bool can_flow(const AmountHeader& header) {
  return !header.unit ||
         (header.unit->measure != "reactive power" && header.unit->measure != "voltage");
}

std::optional<Fit> fit_of_capacity(const Header& header, bool in_reverse) {
  const AmountHeader& amount = header.amount;
  const Words all = all_words(amount);
  if (!can_flow(amount) || has_any(all, kReverse) != in_reverse) return std::nullopt;
  const Words words = with_directions_joined(amount.words);
  const std::array others{kSeasons, kEmergency, kReverse, kOfCapacity};
  const bool is_data_rate = amount.unit && amount.unit->measure == "data rate";
  const bool is_usual = is_usual_amount(amount, kCapacity) || header.is_usually(kCapacity);
  const bool fits =
      is_usual ||

      fits_any(words, {{"capacity cap rating bandwidth bw ampacity ntc rateb ratec", "", others},
                       {"limit", "thermal flow transfer", others},
                       {"flow", "max maximum", others},
                       {"rate", "a b c", others},
                       {"nom", "s p"}}) ||
      (is_data_rate && fits_any(words, {{"speed rate bitrate throughput", "", others}}));
  const bool is_only_a_unit =
      amount.unit && amount.unit->measure != "per unit" && words.empty() && header.unit.empty();
  if (!fits)
    return fit_if(is_only_a_unit || (!amount.unit && fits_any(words, {{"speed", "", others}})),
                  Fit::kLastResort);
  if (has_any(all, kEmergency) || has_any(all, "b c rateb ratec")) return Fit::kLastResort;
  return is_usual ? Fit::kUsualName : Fit::kPhrase;
}

std::optional<Fit> fit_of_load(const Header& header, bool is_mean) {
  const AmountHeader& amount = header.amount;
  if (!can_flow(amount) || has_any(all_words(amount), "avg average mean") != is_mean)
    return std::nullopt;
  if (is_usual_amount(amount, kLoad) || header.is_usually(kLoad)) return Fit::kUsualName;
  return fit_if(
      fits_any(amount.words, {{"load demand consumption",
                               "",
                               {kSeasons, "p customer water traffic daily day hour hourly"}}}));
}

std::optional<Fit> fit_of_supply(const Header& header) {
  if (!can_flow(header.amount)) return std::nullopt;
  if (is_usual_amount(header.amount, kSupply) || header.is_usually(kSupply)) return Fit::kUsualName;
  return fit_if(fits_any(header.amount.words,
                         {{"supply generation production", "", {kSeasons, "capacity limit"}},
                          {"gen generating generator", "capacity max", {kSeasons}}}));
}

std::optional<Fit> fit_of_repair_time(const Header& header) {
  if (!header.unit.empty() && !parse_duration(header.unit)) return std::nullopt;
  // "Annual outage time" is an unavailability.
  if (has_any(header.words, "annual yearly total")) return std::nullopt;
  const bool is_named =
      fits_any(header.words, {{"mttr ttr mdt", "", {kLasting}},
                              {"repair restoration restore recovery fix outage down",
                               "time duration",
                               {kLasting, kFailures}},
                              {kFailures, "duration", {kLasting}},
                              {"duration downtime", "mean avg average"}});
  if (is_named) return Fit::kPhrase;
  // A bare "r" is a resistance.
  return fit_if(!header.unit.empty() &&
                    fits_any(header.words, {{"duration downtime repair restoration restore r"}}),
                Fit::kLastResort);
}

bool names_probability_of_failure(const Header& header) {
  const bool is_forced_outage_rate =
      !header.has_time() && (fits_any(header.words, {{"forced", "rate", {"outage equivalent"}}}) ||
                             is_among(header.stem, "for efor eford"));
  return is_forced_outage_rate ||
         fits_any(header.words, {{"unavailability unreliability", "", {kLasting, "steady state"}},
                                 {"probability prob chance likelihood p",
                                  "failure failing fail fault outage down",
                                  {kLasting}}});
}

bool names_length(const Header& header) {
  const bool has_unit = header.unit.size() == 1 && kilometres_in(header.unit[0]);
  return fits_any(header.words, {{"length distance dist len", "", {"physical geographic"}}}) ||
         (has_unit && fits_any(header.words, {{kLinkNouns}})) || (header.words.empty() && has_unit);
}

}  // namespace

std::string unknown_words(const Words& qualifiers) {
  const Phrase known{"", "", {kSeasons, kEmergency, kReverse, kOfCapacity}};
  std::string unknown;
  for (const std::string& word : with_directions_joined(qualifiers)) {
    if (!known.knows(word)) unknown += (unknown.empty() ? "" : " ") + word;
  }
  return unknown;
}

bool names_failures(const Header& header) {
  return fits_any(header.words,
                  {{kFailures, "", {kLasting, "rate frequency freq count number no"}}});
}

bool names_passing_faults(const Header& header) {
  return has_any(header.words, "tran transient temporary momentary");
}

std::optional<Fit> fit_of(const Header& header, Role role) {
  const Words& words = header.words;
  if (role == kCapacity || role == kReverseCapacity)
    return fit_of_capacity(header, role == kReverseCapacity);
  if (role == kLoad || role == kMeanLoad) return fit_of_load(header, role == kMeanLoad);
  if (role == kSupply) return fit_of_supply(header);
  // A rate with a unit of time is a frequency.
  if (role == kOutagesPerYear) {
    if (!header.has_time()) return std::nullopt;
    if (header.is_usually(role) || header.is_usually(kRate)) return Fit::kUsualName;
    if (names_failures(header)) return Fit::kPhrase;
    return fit_if(is_among(header.stem, "frequency f"), Fit::kLastResort);
  }
  if (header.is_usually(role)) {
    // "Q (Mvar)", "P (MW)" and "Rate (Gbit/s)" are not failure data.
    const bool is_other = header.stem.size() <= 4 &&
                          (role == kQ || role == kAvailability || role == kRate) &&
                          !parse_fraction(header.unit) && !parse_per(header.unit);
    const bool is_unit_price = role == kCost && parse_per(header.unit).value_or(Per{}).kilometres;
    return fit_if(!is_other && !is_unit_price && !(role == kRate && header.has_time()),
                  Fit::kUsualName);
  }
  switch (role) {
    case kQ:
      return fit_if(names_probability_of_failure(header));
    case kAvailability:
      return fit_if(fits_any(
          words, {{"availability avail uptime reliability", "", {"annual steady state"}}}));
    case kMtbf:
      return fit_if(fits_any(words, {{"mtbf mttf ttf"}, {"between", kFailures, {"time"}}}) ||
                    (has_any(words, "to") && fits_any(words, {{"time", "failure fail"}})));
    case kMttr:
      return fit_of_repair_time(header);
    case kRepairRate:
      return fit_if(fits_any(words, {{"repair restoration", "rate", {"mu \u03BC \u00B5"}}}));
    case kLength:
      return fit_if(names_length(header));
    case kCustomers:
      return fit_if(fits_any(words, {{"customers consumers subscribers households",
                                      "",
                                      {"number no num count served connected"}},
                                     {"customer consumer subscriber", "count"}}));
    case kCost:
      return fit_if(!has_any(header.unit, "per") &&
                    fits_any(words, {{"cost price capex investment",
                                      "",
                                      {"capital project purchase upgrade build eur usd gbp chf "
                                       "keur kusd meur musd k \u20AC \u00A3"}}}));
    case kId:
      return fit_if(fits_any(words, {{kLinkNouns, kIdWords}}) && !has_any(words, "of total") &&
                    !has_any(words, kNodeNouns) && !is_among(words[0], "no nr num number"));
    case kLink:
      return fit_if(header.unit.empty() && fits_any(words, {{kLinkNouns, "", {kIdWords}}}) &&
                    !has_any(words, "of total") && !has_any(words, kNodeNouns));
    case kNode:
      return fit_if(header.unit.empty() && fits_any(words, {{kNodeNouns, "", {kIdWords}}}) &&
                    !has_any(words, "of to total") && !has_any(words, kLinkNouns));
    case kGroup:
      return fit_if(fits_any(words, {{"group srlg duct", "", {kIdWords, "shared risk"}}}));
    default:
      return std::nullopt;
  }
}

}  // namespace rarenet
