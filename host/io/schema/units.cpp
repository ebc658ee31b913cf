#include "host/io/schema/units.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "host/base/notation.hpp"
#include "host/base/strings.hpp"

namespace rarenet {
namespace {

/// The part after the first "per": lengths and times, each perhaps with a number before it.
bool read_denominators(Words::const_iterator word, Words::const_iterator end, Per& per) {
  double multiple = 1;
  for (; word != end; ++word) {
    std::string_view unit = *word;
    if (is_among(unit, "per and of line cable circuit cct ckt route pipe")) continue;
    unsigned number = 0;
    const char* const rest = std::from_chars(unit.begin(), unit.end(), number).ptr;
    if (rest != unit.begin()) {
      // "1,000 km" arrives as two numbers.
      multiple = unit.starts_with("000") ? multiple * 1000 : multiple * number;
      unit.remove_prefix(rest - unit.begin());
    }
    if (const auto size = look_up({{"hundred", 1e2}, {"thousand", 1e3}, {"million", 1e6}}, unit)) {
      multiple *= *size;
    } else if (!unit.empty()) {
      const auto hours = is_among(unit, "a annum") ? kHoursInAYear : hours_in(unit);
      const auto size_of_one = hours ? hours : kilometres_in(unit);
      std::optional<double>& part = hours ? per.hours : per.kilometres;
      if (!size_of_one || part || multiple == 0) return false;
      part = *size_of_one * std::exchange(multiple, 1);
    }
  }
  return multiple == 1 && (per.hours || per.kilometres);
}

/// A code such as "SEK", a short word such as "kr", or a sign with any country's letters: "A$".
bool is_currency(std::string_view text) {
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  if (text.size() == 3 && std::ranges::all_of(text, is_capital)) return true;
  if (is_among(lowercase(text),
               "kr kr. r rs rs. rp rm fr fr. ft lei z\u0142 k\u010D euro euros eur usd gbp \u5143 "
               "\u5186"))
    return true;
  for (size_t at = 0; at < text.size() && text.size() <= 8; ++at) {
    utf8proc_int32_t code = 0;
    const auto* const rest = reinterpret_cast<const utf8proc_uint8_t*>(text.data() + at);
    if (utf8proc_iterate(rest, std::ssize(text.substr(at)), &code) > 0 &&
        utf8proc_category(code) == UTF8PROC_CATEGORY_SC)
      return !text.ends_with('.');
  }
  return false;
}

}  // namespace

std::optional<double> look_up(std::initializer_list<std::pair<std::string_view, double>> units,
                              std::string_view unit) {
  for (const auto& [spellings, size] : units) {
    if (is_among(unit, spellings)) return size;
  }
  return std::nullopt;
}

Words words_of(std::string_view text) {
  Words words(1);
  bool after_lower = false;
  for (; !text.empty(); text.remove_prefix(1)) {
    // A middle dot and a multiplication sign part units, as in "km·yr".
    if (text.starts_with("\u00B7") || text.starts_with("\u00D7")) {
      text.remove_prefix(1);
      words.emplace_back();
      continue;
    }
    const char c = text[0];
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

std::optional<double> hours_in(std::string_view unit) {
  return look_up({{"s sec secs second seconds", 1.0 / 3600},
                  {"min mins minute minutes", 1.0 / 60},
                  {"h hr hrs hour hours", 1},
                  {"d day days", 24},
                  {"wk wks week weeks", 168},
                  {"month months", 730},
                  {"y yr yrs year years", kHoursInAYear}},
                 unit);
}

std::optional<double> kilometres_in(std::string_view unit) {
  return look_up({{"km kilometre kilometres kilometer kilometers", 1},
                  {"m metre metres meter meters", 1e-3},
                  {"mi mile miles", 1.609344},
                  {"ft foot feet", 3.048e-4}},
                 unit);
}

std::optional<double> parse_duration(const Words& unit) {
  const bool is_plain =
      unit.size() == 1 || (unit.size() == 3 && unit[1] == "per" &&
                           is_among(unit[2], "f failure fault outage occ event repair break cut"));
  return is_plain ? hours_in(unit[0]) : std::nullopt;
}

bool is_percent(std::string_view unit) { return unit == "percent" || unit == "pct"; }

std::optional<Per> parse_per(const Words& unit) {
  Per per;
  const auto first_per = std::ranges::find(unit, "per");
  for (auto word = unit.begin(); word != first_per; ++word) {
    if (is_among(*word, "fit fits")) {
      per.hours = 1e9;
    } else if (is_among(*word, "annual yearly annually pa")) {
      per.hours = kHoursInAYear;
    } else if (is_percent(*word)) {
      per.count = 0.01;
    } else if (!is_among(*word,
                         "1 f n no nr fl fail failure failures fault faults outage outages occ "
                         "occurrences events times cuts breaks bursts int interruptions repair "
                         "repairs")) {
      // As in "yr^-1" and "km-1 a-1".
      Words inverse;
      for (word = unit.begin(); unit.end() - word > 1 && word[1] == "1"; word += 2)
        inverse.push_back(*word);
      const bool is_read =
          word == unit.end() && read_denominators(inverse.begin(), inverse.end(), per);
      return is_read ? std::optional(per) : std::nullopt;
    }
  }
  const bool is_read = first_per == unit.end() ? per.hours.has_value()
                                               : read_denominators(first_per, unit.end(), per);
  return is_read ? std::optional(per) : std::nullopt;
}

std::optional<double> parse_fraction(const Words& unit) {
  if (unit.empty() || unit == Words{"p", "u"} || unit == Words{"per", "unit"} ||
      unit == Words{"0", "1"})
    return 1;
  if (unit.size() == 1) {
    return look_up({{"1 pu fraction ratio probability", 1},
                    {"percent pct", 1e-2},
                    {"permille \u2030", 1e-3},
                    {"ppm dpm", 1e-6}},
                   unit[0]);
  }
  Per per;
  const std::optional<double> hours = hours_in(unit[0]);
  if (!hours || unit[1] != "per" || !read_denominators(unit.begin() + 1, unit.end(), per) ||
      per.kilometres)
    return std::nullopt;
  return *hours / *per.hours;
}

std::optional<double> scale_in(const Words& unit) {
  for (const std::string& word : unit) {
    const auto scale = look_up({{"hundred hundreds 100 x100", 1e2},
                                {"thousand thousands 1000 1000s x1000 000 000s 1e3", 1e3},
                                {"million millions 1e6", 1e6}},
                               word);
    if (scale) return scale;
  }
  return std::nullopt;
}

bool looks_like_unit(const Words& unit) {
  return std::ranges::any_of(unit, [](const std::string& word) {
    return hours_in(word) || kilometres_in(word) || is_percent(word) ||
           is_among(word, "per ppm fit nines 10 x10 1e x1e e x1000 x100 1000 100 log log10 db");
  });
}

std::pair<std::string_view, std::string_view> split_currency(std::string_view text) {
  const size_t first = text.find_first_of("0123456789+-");
  const size_t last = text.find_last_of("0123456789");
  if (last == std::string_view::npos) return {text, ""};
  const std::string_view before = trimmed(text.substr(0, first));
  const std::string_view after = trimmed(text.substr(last + 1));
  if (after.empty() && is_currency(before)) return {text.substr(first), before};
  if (before.empty() && is_currency(after)) return {text.substr(0, last + 1), after};
  return {text, ""};
}

}  // namespace rarenet
