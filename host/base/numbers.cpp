#include "host/base/numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>

#include "host/base/strings.hpp"

namespace rarenet {
namespace {

inline bool take(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

inline std::string_view take_digits(std::string_view& text) {
  const std::string_view digits =
      text.substr(0, std::ranges::find_if_not(text, is_digit) - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

bool take_sign(std::string_view& text) {
  return !take(text, "+") && (take(text, "-") || take(text, "\u2212"));
}

bool take_thousands_separator(std::string_view& text, char mark) {
  return take(text, mark == '.' ? "," : ".") || take(text, " ") || take(text, "'") ||
         take(text, "\u2019");
}

}  // namespace

double Decimal::value() const {
  if (digits.empty()) return 0;
  double size = 0;
  if (digits.size() <= 15 && exponent <= 0 && exponent >= -22) {
    // Both terms are exact in a double, so their quotient is rounded correctly.
    for (const char digit : digits) size = 10 * size + (digit - '0');
    double divisor = 1;
    for (auto power = exponent; power < 0; ++power) divisor *= 10;
    size /= divisor;
  } else if (const std::string text = digits + 'e' + std::to_string(exponent);
             std::from_chars(text.data(), text.data() + text.size(), size).ec != std::errc()) {
    size = exponent + std::ssize(digits) > 0 ? std::numeric_limits<double>::infinity() : 0;
  }
  return negative ? -size : size;
}

bool Decimal::is_probability() const {
  return digits.empty() ||
         (!negative && (exponent + std::ssize(digits) <= 0 || (digits == "1" && exponent == 0)));
}

double Decimal::complement() const {
  if (digits.empty() || exponent + std::ssize(digits) != 0) return 1 - value();
  Decimal rest = *this;
  for (char& digit : rest.digits) digit = static_cast<char>('9' - digit + '0');
  ++rest.digits.back();  // The last digit is not 0, so there is no carry.
  rest.digits.erase(0, rest.digits.find_first_not_of('0'));
  return rest.value();
}

char decimal_mark_in(std::string_view text) {
  const auto is_mark = [](char c) { return c == '.' || c == ','; };
  const char* const first = std::ranges::find_if(text, is_mark);
  if (first == text.end()) return 0;
  const char* const last = &*std::find_if(text.rbegin(), text.rend(), is_mark);
  const char mark = *last;
  if (first != last) return *first != mark ? mark : static_cast<char>('.' + ',' - mark);
  take_sign(text);
  const std::string_view whole = take_digits(text);
  const bool could_be_thousands = !whole.empty() && whole.size() <= 3 && whole[0] != '0' &&
                                  text.size() == 4 && text[0] == mark &&
                                  std::ranges::all_of(text.substr(1), is_digit);
  return could_be_thousands ? '?' : mark;
}

std::optional<Decimal> parse_decimal(std::string_view text, char mark) {
  Decimal number;
  number.percent = text.ends_with('%');
  if (number.percent) text = trimmed(text.substr(0, text.size() - 1));
  number.negative = take_sign(text);
  number.digits = take_digits(text);
  const bool may_group =
      !number.digits.empty() && number.digits.size() <= 3 && number.digits[0] != '0';
  while (may_group && take_thousands_separator(text, mark)) {
    const std::string_view group = take_digits(text);
    if (group.size() != 3) return std::nullopt;
    number.digits += group;
  }
  if (take(text, {&mark, 1})) {
    const std::string_view fraction = take_digits(text);
    number.digits += fraction;
    number.exponent = -std::ssize(fraction);
  }
  if (number.digits.empty()) return std::nullopt;
  if (take(text, "e") || take(text, "E")) {
    const bool negative = take_sign(text);
    const std::string_view digits = take_digits(text);
    int power = 0;
    if (std::from_chars(digits.begin(), digits.end(), power).ec != std::errc()) return std::nullopt;
    number.exponent += negative ? -power : power;
  }
  if (!text.empty()) return std::nullopt;
  if (number.percent) number.exponent -= 2;
  number.digits.erase(0, number.digits.find_first_not_of('0'));
  for (; number.digits.ends_with('0'); ++number.exponent) number.digits.pop_back();
  return number;
}

bool looks_numeric(std::string_view text) {
  return parse_decimal(text, '.') || parse_decimal(text, ',');
}

double real_or_nan(std::string_view text) {
  if (is_among(lowercase(trimmed(text)), "inf +inf infinity infinite unlimited \u221E"))
    return kNoLimit;
  if (equal_ignoring_case(trimmed(text), "-inf")) return -kNoLimit;
  const std::optional<Decimal> number = parse_decimal(trimmed(text), '.');
  return number ? number->value() : std::numeric_limits<double>::quiet_NaN();
}

bool is_missing(std::string_view text) {
  static constexpr std::array<std::string_view, 8> kMarks{"",     "-",   "na",   "n/a",
                                                          "#n/a", "nan", "null", "none"};
  if (!text.empty() && is_digit(text[0])) return false;
  return std::ranges::any_of(
      kMarks, [&](std::string_view mark) { return equal_ignoring_case(text, mark); });
}

}  // namespace rarenet
