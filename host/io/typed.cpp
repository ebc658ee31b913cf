#include "rarenet/typed.hpp"

#include <charconv>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/schema/amount_units.hpp"
#include "rarenet/error.hpp"

namespace rarenet::typed {
namespace {

Decimal decimal(const std::string& option, std::string_view text) {
  // "1,000" is a thousand to some and one to others, so no comma is taken.
  const auto number =
      text.find(',') == std::string::npos ? parse_decimal(trimmed(text), '.') : std::nullopt;
  if (!number || (number->value() == 0 && !number->digits.empty())) {
    throw InputError(option + ": " + in_quotes(text) +
                     " is not a number in range; write it as in 0.001, 1e-3 or 0.1%");
  }
  return *number;
}

}  // namespace

double number(const std::string& option, std::string_view text) {
  return decimal(option, text).value();
}

// By its digits, so that a seed keeps all its 64 bits.
uint64_t whole_number(const std::string& option, std::string_view text, uint64_t most) {
  const Decimal given = decimal(option, text);
  if (given.digits.empty()) return 0;
  const std::string digits = given.digits + std::string(std::clamp(given.exponent, 0L, 30L), '0');
  uint64_t value = 0;
  if (given.negative || given.exponent < 0 ||
      std::from_chars(digits.data(), digits.data() + digits.size(), value).ec != std::errc() ||
      value > most) {
    throw InputError(option + ": " + in_quotes(text) +
                     " is not a whole number in range; write it as in 4 or 1e6");
  }
  return value;
}

Amount amount(const std::string& option, std::string_view text) {
  if (real_or_nan(text) == kNoLimit) return {kNoLimit};
  const auto [figure, unit] = split_unit(trimmed(text));
  if (!parse_amount_unit(unit)) return {number(option, text)};
  return {number(option, figure), std::string(unit)};
}

std::vector<std::string> list(std::string_view text) { return split(text, ','); }

std::string shown(std::string_view text) { return printable(text); }

}  // namespace rarenet::typed
