#include "host/base/notation.hpp"

#include <fmt/core.h>

#include <cmath>

namespace rarenet {

std::string scientific(const Magnitude& number, int decimals) {
  if (std::isinf(number.log10) && number.log10 < 0) return "0";
  if (number.value == 1) return "1";
  if (number.value > 0 && std::abs(number.log10) < 300)
    return fmt::format("{:.{}e}", number.value, decimals);
  double power = std::floor(number.log10);
  double mantissa = std::pow(10.0, number.log10 - power);
  if (mantissa >= 10 - std::pow(10.0, -decimals) / 2) {
    mantissa = 1;
    ++power;
  }
  return fmt::format("{:.{}f}e{:+.0f}", mantissa, decimals, power);
}

std::string percent(double fraction) { return fmt::format("{:.3g}%", 100 * fraction); }

}  // namespace rarenet
