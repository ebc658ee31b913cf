#include "host/io/schema/amount_units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"

namespace rarenet {
namespace {

constexpr double kLitresInAGallon = 3.785411784;
constexpr double kLitresInACubicFoot = 28.316846592;
constexpr std::string_view kAmountWords =
    "capacity bandwidth rating load demand supply generation limit pmax cap pd rate speed flow";

/// A word such as "mw" as its prefix's letter and size, if it ends in one of the bases. An "m" is
/// mega, since nobody rates a network in milliwatts.
std::optional<std::pair<std::string, double>> prefix_of(std::string_view word,
                                                        std::string_view bases) {
  struct Prefix {
    std::string_view spellings;
    const char* letter;
    double size;
  };
  constexpr std::array<Prefix, 4> kPrefixes{
      {{"k kilo", "k", 1e3}, {"m mega", "M", 1e6}, {"g giga", "G", 1e9}, {"t tera", "T", 1e12}}};
  if (is_among(word, bases)) return std::pair("", 1.0);
  for (const size_t length : {1, 4}) {
    for (const Prefix& prefix : kPrefixes) {
      if (word.size() > length && is_among(word.substr(0, length), prefix.spellings) &&
          is_among(word.substr(length), bases))
        return std::pair(prefix.letter, prefix.size);
    }
  }
  return std::nullopt;
}

/// Short names as a quotient.
std::string_view spelled_out(std::string_view lower) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 21> kShortNames{
      {{"lps", "l/s"},
       {"lpm", "l/min"},
       {"lph", "l/h"},
       {"mld", "ml/d"},
       {"cms cumecs m3s", "m3/s"},
       {"cmh m3h", "m3/h"},
       {"cmd m3d", "m3/d"},
       {"cfs", "ft3/s"},
       {"gpm", "gal/min"},
       {"gph", "gal/h"},
       {"gpd", "gal/d"},
       {"mgd", "mgal/d"},
       {"imgd", "imgal/d"},
       {"afd", "af/d"},
       {"vph", "veh/h"},
       {"vpd", "veh/d"},
       {"k", "kb/s"},
       {"m meg", "mb/s"},
       {"t", "tb/s"},
       {"g ge gbe gig gige", "gb/s"},
       {"pps", "packets/s"}}};
  for (const auto& [spellings, quotient] : kShortNames) {
    if (is_among(lower, spellings)) return quotient;
  }
  return lower;
}

/// What flows, as a unit of it an hour.
std::optional<AmountUnit> known_stuff(std::string_view lower, bool is_bytes) {
  const auto litres = look_up({{"l litre litres liter liters", 1},
                               {"m3 kl cbm", 1e3},
                               {"ml megalitre megalitres", 1e6},
                               {"gal gallon gallons usgal", kLitresInAGallon},
                               {"kgal", 1e3 * kLitresInAGallon},
                               {"mgal mg", 1e6 * kLitresInAGallon},
                               {"imgal", 4.54609e6},
                               {"ft3 cf", kLitresInACubicFoot},
                               {"af", 43560 * kLitresInACubicFoot}},
                              lower);
  if (litres) return AmountUnit{"", "flow", *litres};
  if (const auto bits = prefix_of(lower, "b bit bits"))
    return AmountUnit{"", "data rate", bits->second * (is_bytes ? 8 : 1)};
  if (const auto bytes = prefix_of(lower, "byte bytes"))
    return AmountUnit{"", "data rate", bytes->second * 8};
  if (const auto energy = prefix_of(lower, "wh")) return AmountUnit{"", "power", energy->second};
  if (const auto mass = look_up({{"kg", 1}, {"t tonne tonnes", 1e3}}, lower))
    return AmountUnit{"", "mass flow", *mass};
  if (is_among(lower, "veh vehs vehicle vehicles")) return AmountUnit{"", "traffic", 1};
  return std::nullopt;
}

/// With `any_stuff`, whatever stands before the slash is a measure.
std::optional<AmountUnit> parse_quotient(std::string_view written, bool any_stuff) {
  const std::string lower = lowercase(written);
  std::string quotient(spelled_out(lower));
  const bool is_short = quotient != lower;
  if (quotient.ends_with("bps")) quotient.replace(quotient.size() - 2, 2, "/s");
  if (lower.size() > 1 && prefix_of(lower, "b bit bits")) quotient += "/s";
  const size_t slash = quotient.find('/');
  if (slash == std::string::npos || slash == 0) return std::nullopt;
  const std::string stuff = quotient.substr(0, slash);
  const std::string time = quotient.substr(slash + 1);
  const std::optional<double> hours = hours_in(time == "a" ? "year" : time);
  // Only a capital among small letters tells bytes from bits: "MB/s", but not "MBPS".
  const bool is_bytes = written.ends_with("B/s") || written.ends_with("Bps");
  std::optional<AmountUnit> unit = known_stuff(stuff, is_bytes);
  if (!unit && any_stuff && lower.find('/') != std::string::npos &&
      !is_among(stuff, kAmountWords) && !is_digit(stuff[0]))
    unit = AmountUnit{"", stuff + " over time", 1};
  if (!unit || !hours) return std::nullopt;
  unit->size = *hours < 1 ? unit->size * std::round(1 / *hours) : unit->size / *hours;
  const auto bits = is_bytes || time != "s" ? std::nullopt : prefix_of(stuff, "b bit bits");
  unit->name = written;
  if (bits) unit->name = bits->first + "b/s";
  if (is_short && unit->measure == "flow" && !is_digit(lower[1])) {
    std::ranges::transform(lower, unit->name.begin(),
                           [](char c) { return static_cast<char>(c - 32); });
  }
  return unit;
}

/// With units of several words as one, and "s-1" as "/s".
std::string with_short_units(std::string_view written) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 13> kLongNames{
      {{"cubic metres", "m3"},
       {"cubic meters", "m3"},
       {"cubic metre", "m3"},
       {"cubic meter", "m3"},
       {"cubic feet", "ft3"},
       {"million gallons", "Mgal"},
       {"million litres", "ML"},
       {"\u207B\u00B9", "-1"},
       {"^-1", "-1"},
       {" s-1", "/s"},
       {" min-1", "/min"},
       {" h-1", "/h"},
       {" d-1", "/d"}}};
  std::string text(written);
  if (text.find_first_of(" ^") == std::string::npos) return text;
  std::string lower = lowercase(text);
  for (const auto& [name, symbol] : kLongNames) {
    const size_t at = lower.find(name);
    if (at == std::string::npos) continue;
    text.replace(at, name.size(), symbol);
    lower = lowercase(text);
  }
  return text;
}

/// "m³ per hour" as "m3/hour".
std::string tightened(std::string_view text) {
  std::string tight;
  while (!text.empty()) {
    const bool is_per = equal_ignoring_case(text.substr(0, 5), " per ");
    const bool is_cube = text.starts_with("\u00B3");
    if (is_per || is_cube || std::string_view(" ^.").find(text[0]) == std::string_view::npos)
      tight += is_per ? '/' : is_cube ? '3' : text[0];
    text.remove_prefix(is_per ? 5 : is_cube ? 2 : 1);
  }
  return tight;
}

std::optional<AmountUnit> parse_any_unit(std::string_view text, bool any_stuff) {
  if (text.empty() || text.size() > 40) return std::nullopt;
  const std::string tight = tightened(with_short_units(text));
  const std::string lower = lowercase(tight);
  struct Base {
    std::string_view spellings;
    const char* symbol;
    const char* measure;
  };
  constexpr std::array<Base, 6> kBases{{{"w watt watts we", "W", "power"},
                                        {"va", "VA", "power"},
                                        {"var vars", "var", "reactive power"},
                                        {"wh", "Wh", "energy"},
                                        {"v volt volts", "V", "voltage"},
                                        {"a amp amps ampere amperes", "A", "current"}}};
  for (const Base& base : kBases) {
    const auto prefix = prefix_of(lower, base.spellings);
    if (prefix && !is_among(lower, "ma ga ta tv gv mv we"))
      return AmountUnit{prefix->first + base.symbol, base.measure, prefix->second};
  }
  if (lower == "pu") return AmountUnit{"pu", "per unit", 1};
  if (lower == "%" || is_percent(lower)) return AmountUnit{"%", "per unit", 0.01};
  return parse_quotient(tight, any_stuff);
}

struct NamePart {
  std::string text;
  bool is_bracketed;
};

std::vector<NamePart> parts_of_name(std::string_view name) {
  std::vector<NamePart> parts{{"", false}};
  for (const char c : name) {
    if (std::string_view(" _,;:-()[]{}").find(c) == std::string_view::npos) {
      parts.back().text += c;
    } else {
      const bool is_inside =
          c == '(' || c == '[' || (parts.back().is_bracketed && c != ')' && c != ']');
      parts.push_back({"", is_inside});
    }
  }
  std::erase_if(parts, [](const NamePart& part) { return part.text.empty(); });
  return parts;
}

/// The unit that these parts spell, as "m3", "per" and "h" do, or "l" and "s" in "demand_l_s".
std::optional<AmountUnit> unit_in(std::span<const NamePart> run) {
  if (run.size() == 1) {
    // A lone letter outside brackets is a label, as in "Rate A".
    const bool is_label =
        run[0].text.size() == 1 && !run[0].is_bracketed && !is_among(run[0].text, "W %");
    return is_label ? std::nullopt : parse_any_unit(run[0].text, true);
  }
  if (run.size() == 3 && !is_among(lowercase(run[1].text), "per /")) return std::nullopt;
  if (run.front().is_bracketed != run.back().is_bracketed) return std::nullopt;
  return parse_quotient(tightened(run.front().text + "/" + run.back().text),
                        run.size() == 3 && run[0].is_bracketed);
}

/// Removes the unit from the parts.
std::optional<AmountUnit> take_unit(std::vector<NamePart>& parts) {
  for (const ptrdiff_t length : {3, 2, 1}) {
    for (ptrdiff_t start = std::ssize(parts) - length; start >= 0; --start) {
      const auto first = parts.begin() + start;
      std::optional<AmountUnit> unit = unit_in({first, first + length});
      if (!unit) continue;
      parts.erase(first, first + length);
      return unit;
    }
  }
  // As in "capacityMW" and "MWLOAD".
  static const std::vector<std::string> amounts = split(kAmountWords, ' ');
  for (NamePart& part : parts) {
    const std::string lower = lowercase(part.text);
    for (const std::string& word : amounts) {
      const size_t at = lower.find(word);
      if (at == std::string::npos) continue;
      const size_t end = at + word.size();
      const bool is_after = end < lower.size();
      const std::string rest = is_after ? part.text.substr(end) : part.text.substr(0, at);
      std::optional<AmountUnit> unit = rest.size() > 1 ? parse_any_unit(rest, false) : std::nullopt;
      if (!unit) continue;
      part.text = is_after ? part.text.substr(0, end) : part.text.substr(at);
      return unit;
    }
  }
  return std::nullopt;
}

/// In Mb/s.
std::optional<double> line_rate(std::string_view cell) {
  const std::string name = lowercase(cell.substr(0, 12));
  if (const auto rate =
          look_up({{"e1", 2.048}, {"e3", 34.368}, {"t1 ds1", 1.544}, {"t3 ds3", 44.736}}, name))
    return rate;
  const size_t digits = std::min(name.find_first_of("0123456789"), name.size());
  const auto each = look_up({{"oc oc- sts sts-", 51.84}, {"stm stm-", 155.52}},
                            trimmed(std::string_view(name).substr(0, digits)));
  const double count = real_or_nan(std::string_view(name).substr(digits));
  return each && count >= 1 ? std::optional(*each * count) : std::nullopt;
}

}  // namespace

std::optional<AmountUnit> parse_amount_unit(std::string_view text) {
  return parse_any_unit(text, true);
}

std::optional<AmountUnit> amount_unit_named(std::string_view name) {
  if (name.empty()) return std::nullopt;
  return parse_amount_unit(name).value_or(AmountUnit{std::string(name), lowercase(name)});
}

std::pair<std::string, std::string_view> split_unit(std::string_view cell) {
  size_t end = 0;
  const auto is_in_number = [&](size_t at) {
    const std::string_view rest = cell.substr(at);
    const bool is_exponent = at > 0 && rest.size() > 1 && (rest[0] | 0x20) == 'e' &&
                             (is_digit(rest[1]) || rest[1] == '-' || rest[1] == '+');
    return is_digit(rest[0]) || is_exponent ||
           std::string_view("+-.,' %").find(rest[0]) != std::string_view::npos;
  };
  while (end < cell.size() && is_in_number(end)) ++end;
  if (end > 0) return {std::string(trimmed(cell.substr(0, end))), trimmed(cell.substr(end))};
  const std::optional<double> rate = line_rate(cell);
  if (!rate) return {std::string(cell), ""};
  // With no decimal mark, so that it reads the same under either.
  return {fmt::format("{:.0f}e-3", *rate * 1e3), "Mb/s"};
}

AmountHeader::AmountHeader(std::string_view written) {
  std::vector<NamePart> parts =
      parts_of_name(with_short_units(with_narrow_forms(written.substr(0, 200))));
  unit = take_unit(parts);
  for (const NamePart& part : parts)
    std::ranges::move(words_of(part.text),
                      std::back_inserter(part.is_bracketed ? qualifiers : words));
}

}  // namespace rarenet
