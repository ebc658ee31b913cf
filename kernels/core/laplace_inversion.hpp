// The hypoexponential law by numerical inversion of its Laplace transform.
//
// With g(s) = e^s / s * prod L_k / (L_k + s), P(sum <= 1) is the integral of g / (2 pi i) along a
// contour that crosses the real axis above 0, and P(sum > 1) is minus that integral along one that
// crosses between -min L and 0. The contour is a parabola through the saddle point of g, on which
// the trapezoid rule converges geometrically and nothing cancels.
#pragma once

#include "kernels/core/scaled.hpp"

namespace rarenet::laplace {

inline constexpr double kPi = 3.14159265358979323846;

struct Saddle {
  double point;
  double curvature;  ///< f'' for f = ln |g|.
  double bend;       ///< The contour is point + iy - bend * y^2.
};

/// Solves 1 = 1 / s + sum 1 / (L_k + s) by Newton's method on the reciprocals, within a bracket.
template <class Rates>
RARENET_HD Saddle find_saddle(const Rates& rates, int count, double horizon, bool tail) {
  double low = tail ? -rates[count - 1] * horizon : 1;
  double high = tail ? 0 : count + 1.0;
  double s = tail ? low + smaller(1.0, -low / 2) : 1;
  for (int round = 0;; ++round) {
    const double origin = 1 / s;
    double first = tail ? 0 : origin;
    double second = first * first;
    double third = second * first;
    for (int k = 0; k < count; ++k) {
      const double pole = 1 / (rates[k] * horizon + s);
      first += pole;
      second += pole * pole;
      third += pole * pole * pole;
    }
    const double pull = tail ? 1 - origin : 1;
    const double pull_slope = tail ? origin * origin : 0;
    const double curvature = second + pull_slope;
    if ((pull - first) * (pull - first) < 1e-3 * curvature || round == 100) {
      return {s, curvature, third / (6 * curvature)};
    }
    (first > pull ? low : high) = s;
    s -= (1 / first - 1 / pull) / (second / (first * first) + pull_slope / (pull * pull));
    if (!(s > low && s < high)) s = (low + high) / 2;
  }
}

struct Complex {
  double re;
  double im;

  RARENET_HD friend Complex operator*(Complex a, Complex b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
};

RARENET_HD Complex unit_at(double angle) {
#ifdef __CUDA_ARCH__
  return {cospi(angle / kPi), sinpi(angle / kPi)};  // sin and cos would bring a call and a stack.
#else
  return {std::cos(angle), std::sin(angle)};
#endif
}

/// Multiplies each of `Width` products by prod (1 + z / (L_k + point)), for z = x + iy.
template <int Width, class Rates>
RARENET_HD void multiply_poles(const Rates& rates, int count, double horizon, double point,
                               const double* x, const double* y, double* re, double* im) {
  for (int first = 0; first < count; first += 8) {
    double on_axis = 1;
    for (int k = first; k < smaller(first + 8, count); ++k) {
      const double distance = rates[k] * horizon + point;
      on_axis *= distance;
      for (int w = 0; w < Width; ++w) {
        const double real = re[w] * (distance + x[w]) - im[w] * y[w];
        im[w] = re[w] * y[w] + im[w] * (distance + x[w]);
        re[w] = real;
      }
    }
    const double rescale = 1 / on_axis;
    for (int w = 0; w < Width; ++w) {
      re[w] *= rescale;
      im[w] *= rescale;
    }
  }
}

/// P(sum > horizon) if `tail`, else P(sum <= horizon). Accurate for the smaller of the two.
template <int Width, class Rates>
RARENET_HD Scaled invert(const Rates& rates, int count, double horizon, bool tail) {
  const Saddle saddle = find_saddle(rates, count, horizon, tail);
  const double step = 1 / (4.5 * sqrt(saddle.curvature));
  Scaled height = Scaled::from_log(saddle.point) * (step / (kPi * fabs(saddle.point)));
  for (int k = 0; k < count; ++k) {
    height = height * (rates[k] * horizon / (rates[k] * horizon + saddle.point));
  }

  // e^z at successive points, by recurrence: its ratio shrinks by a constant factor.
  const double fade = exp(-saddle.bend * step * step);
  Complex ratio = unit_at(step) * Complex{fade, 0};
  Complex wave{1, 0};
  double sum = 0.5;
  for (int first = 1; first < 4096; first += Width) {
    double x[Width], y[Width], re[Width], im[Width];
    for (int w = 0; w < Width; ++w) {
      y[w] = (first + w) * step;
      x[w] = -saddle.bend * y[w] * y[w];
      re[w] = 1 + x[w] / saddle.point;
      im[w] = y[w] / saddle.point;
    }
    multiply_poles<Width>(rates, count, horizon, saddle.point, x, y, re, im);
    for (int w = 0; w < Width; ++w) {
      wave = wave * ratio;
      ratio = ratio * Complex{fade * fade, 0};
      const double inverse_norm = 1 / (re[w] * re[w] + im[w] * im[w]);
      const Complex term = wave * Complex{1, 2 * saddle.bend * y[w]} *
                           Complex{re[w] * inverse_norm, -im[w] * inverse_norm};
      if (!(fabs(term.re) + fabs(term.im) > 1e-13)) return height * sum;
      sum += term.re;
    }
  }
  return height * sum;
}

}  // namespace rarenet::laplace
