// Numbers as people type them: with decimal commas, thousands separators and percent signs.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <string_view>

namespace rarenet {

inline constexpr double kNoLimit = std::numeric_limits<double>::infinity();

/// digits * 10^exponent, held exactly.
struct Decimal {
  bool negative = false;
  std::string digits;  ///< No leading or trailing zeros; empty for zero.
  long exponent = 0;
  bool percent = false;  ///< Had a percent sign, which the exponent includes.

  double value() const;
  bool is_probability() const;
  /// 1 - value() for a probability, subtracted in decimal so that many nines survive.
  double complement() const;
};

/// The decimal mark that a number must be using: '.', ',', '?' where its one mark could also
/// separate thousands, as in "1,250", or 0 where it has none.
char decimal_mark_in(std::string_view text);

/// With `mark` as the decimal mark; the other mark may separate thousands.
std::optional<Decimal> parse_decimal(std::string_view text, char mark);

/// With a decimal point, as programs write it. "inf" is infinity, and anything else NaN.
double real_or_nan(std::string_view text);

bool looks_numeric(std::string_view text);

/// An empty cell, or one of the usual ways of writing "no value".
bool is_missing(std::string_view text);

}  // namespace rarenet
