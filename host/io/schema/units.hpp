// The units that follow a column's name, as lists of lower-case words in which a slash is "per".
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace rarenet {

using Words = std::vector<std::string>;

/// Split at punctuation and where camelCase rises. A slash reads as "per", and "%" as "percent".
Words words_of(std::string_view text);

/// The size that goes with a unit, in a list of spellings parted by spaces.
std::optional<double> look_up(std::initializer_list<std::pair<std::string_view, double>> units,
                              std::string_view unit);

std::optional<double> hours_in(std::string_view unit);
std::optional<double> kilometres_in(std::string_view unit);
bool is_percent(std::string_view unit);

/// In hours. "Hours per outage" are hours.
std::optional<double> parse_duration(const Words& unit);

/// What a count is per, as in "failures per 100 km per year". Either part may be missing.
struct Per {
  std::optional<double> hours{};
  std::optional<double> kilometres{};
  double count = 1;  ///< What a 1 in the column counts, such as 0.01 for "% a year".
};

/// Nothing unless every word is understood.
std::optional<Per> parse_per(const Words& unit);

/// The fraction that a 1 stands for in a unit such as "%", "ppm" or "minutes per year".
std::optional<double> parse_fraction(const Words& unit);

/// What "thousands", "x1000" or "million" among the words multiplies by.
std::optional<double> scale_in(const Words& unit);

/// Whether the words have anything of a unit about them, as "2023" or "SLA" do not.
bool looks_like_unit(const Words& unit);

/// "$1,200" and "1,200 USD" as the amount and the currency, which may be empty.
std::pair<std::string_view, std::string_view> split_currency(std::string_view text);

}  // namespace rarenet
