// Non-negative numbers with an exponent of their own, so that 1e-400 is not zero.
#pragma once

#include "kernels/core/portable.hpp"

namespace rarenet {

inline constexpr double kLn2 = 0.693147180559945309417;

/// 2^exponent for exponent <= 1023; zero below the normal range.
RARENET_HD double power_of_two(int64_t exponent) {
  return exponent < -1022 ? 0.0 : bits_as<double>(static_cast<uint64_t>(exponent + 1023) << 52);
}

/// floor(log2 |x|) of a normal number.
RARENET_HD int binary_exponent(double x) {
  return static_cast<int>((bits_as<uint64_t>(x) >> 52) & 0x7FF) - 1023;
}

/// mantissa * 2^exponent, with the mantissa in [1, 2) or zero.
struct Scaled {
  static constexpr int64_t kZeroExponent = -(int64_t{1} << 60);

  double mantissa = 0;
  int64_t exponent = kZeroExponent;

  /// x * 2^shift for finite x; zero unless x is positive.
  RARENET_HD static Scaled of(double x, int64_t shift = 0) {
    if (!(x > 0)) return {};
    if (x < 0x1p-1000) {
      x *= 0x1p100;
      shift -= 100;
    }
    const uint64_t fraction = bits_as<uint64_t>(x) & first_bits(52);
    return {bits_as<double>(fraction | (uint64_t{1023} << 52)), shift + binary_exponent(x)};
  }

  /// e^x.
  RARENET_HD static Scaled from_log(double x) {
    if (!(x > -1e15)) return {};
    const double whole = floor(x * (1 / kLn2));
    return of(exp(x - whole * kLn2), static_cast<int64_t>(whole));
  }

  RARENET_HD bool is_zero() const { return mantissa == 0; }
  RARENET_HD double ln() const { return log(mantissa) + static_cast<double>(exponent) * kLn2; }

  /// The nearest double: zero below 2e-308, and at most 2^1024.
  RARENET_HD double value() const {
    return mantissa * power_of_two(smaller<int64_t>(exponent, 1023));
  }

  RARENET_HD friend Scaled operator*(Scaled a, Scaled b) {
    return of(a.mantissa * b.mantissa, a.exponent + b.exponent);
  }
  RARENET_HD friend Scaled operator*(Scaled a, double b) { return of(a.mantissa * b, a.exponent); }
  RARENET_HD friend Scaled operator/(Scaled a, Scaled b) {
    return of(a.mantissa / b.mantissa, a.exponent - b.exponent);
  }
  RARENET_HD friend Scaled operator+(Scaled a, Scaled b) {
    const int64_t top = larger(a.exponent, b.exponent);
    return of(
        a.mantissa * power_of_two(a.exponent - top) + b.mantissa * power_of_two(b.exponent - top),
        top);
  }
  RARENET_HD friend bool operator<(Scaled a, Scaled b) {
    return a.exponent != b.exponent ? a.exponent < b.exponent : a.mantissa < b.mantissa;
  }
};

}  // namespace rarenet
