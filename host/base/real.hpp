// Probabilities on the host, where products go far below a double's range.
#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/core/scaled.hpp"
#include "rarenet/result.hpp"

namespace rarenet {

/// Reaches 1e-4931 on x86-64 and AArch64.
using Real = long double;

/// P(A or B) for independent events, without cancellation.
inline Real either(Real a, Real b) { return a + b * (1 - a); }

inline Scaled to_scaled(Real x) {
  if (x > 1e-300L && x < 1e300L) return Scaled::of(static_cast<double>(x));
  int exponent = 0;
  const Real mantissa = std::frexp(x, &exponent);
  return Scaled::of(static_cast<double>(mantissa), exponent);
}

inline Real to_real(Scaled x) {
  return std::ldexp(static_cast<Real>(x.mantissa),
                    static_cast<int>(std::max<int64_t>(x.exponent, -20000)));
}

inline Real to_real(const Magnitude& number) {
  return number.value > 0 ? number.value : std::pow(10.0L, Real{number.log10});
}

inline Magnitude to_magnitude(Scaled x) {
  if (x.is_zero()) return {};
  const double value = x.value();
  return {value, value > 0 ? std::log10(value) : x.ln() / std::log(10.0)};
}

}  // namespace rarenet
