// The law of a sum of independent exponential times with decreasing rates L_1 >= ... >= L_c.
// `Width` is how many terms are worked on at once; it does not change what is computed.
#pragma once

#include "kernels/core/laplace_inversion.hpp"

namespace rarenet {

/// e^(-rate * horizon), for rates that no table covers.
struct ComputedDecay {
  double horizon;

  RARENET_HD Scaled whole(double rate) const { return Scaled::from_log(-rate * horizon); }
  RARENET_HD double gap(double rate) const { return exp(-rate * horizon); }
};

/// The same for whole-number rates.
struct TabulatedDecay {
  double horizon;
  const Scaled* powers;

  RARENET_HD Scaled whole(double rate) const { return powers[static_cast<int>(rate)]; }
  RARENET_HD double gap(double rate) const { return whole(rate).value(); }
};

namespace hypoexponential {

/// The closed form stops at a term this small beside the sum, and is given up if the terms' sizes
/// add up to this many times the sum. Each leaves an error of about 1e-11.
inline constexpr double kNegligible = 1e-11;
inline constexpr double kMostCancellation = 1e4;

/// For each of `Width` rates r, ratios[w] * 2^result = prod over L_k != r of L_k / (L_k - r).
template <int Width, class Rates>
RARENET_HD int64_t lagrange_weights(const Rates& rates, int count, const double* own,
                                    double* ratios) {
  double above = 1;
  double below[Width];
  for (int w = 0; w < Width; ++w) below[w] = 1;
  int64_t exponent = 0;
  for (int first = 0; first < count; first += 20) {
    if (first > 0) {
      const int above_shift = binary_exponent(above);
      const int below_shift = binary_exponent(below[0]);
      above *= power_of_two(-above_shift);
      for (int w = 0; w < Width; ++w) below[w] *= power_of_two(-below_shift);
      exponent += above_shift - below_shift;
    }
    for (int k = first; k < smaller(first + 20, count); ++k) {
      const double rate = rates[k];
      above *= rate;
#pragma omp simd
      for (int w = 0; w < Width; ++w) {
        const double gap = rate - own[w];
        below[w] *= gap == 0 ? rate : gap;
      }
    }
  }
#pragma omp simd
  for (int w = 0; w < Width; ++w) ratios[w] = above / below[w];
  return exponent;
}

/// P(sum > horizon) = sum_j e^(-L_j horizon) prod_(k != j) L_k / (L_k - L_j), from the last term
/// backwards until the terms vanish. They alternate: returns zero if too many digits cancel.
template <int Width, class Rates, class Decay>
RARENET_HD Scaled closed_form_tail(const Rates& rates, int count, const Decay& decay) {
  const double slowest = rates[count - 1];
  double sum = 0;
  double size = 0;
  int64_t unit = 0;
  bool done = false;
  for (int top = count - 1; top >= 0 && !done; top -= Width) {
    double own[Width], ratios[Width];
    for (int w = 0; w < Width; ++w) own[w] = rates[larger(top - w, 0)];
    const int64_t exponent = lagrange_weights<Width>(rates, count, own, ratios);
    if (top == count - 1) unit = exponent;
    const double to_unit = power_of_two(smaller<int64_t>(exponent - unit, 1023));
    for (int w = 0; w < Width && !done; ++w) {
      const int j = top - w;
      const double term = ratios[w] * to_unit * decay.gap(own[w] - slowest);
      const bool tied = j > 0 && rates[j - 1] == own[w];
      const bool runaway = j < count - 1 && fabs(term) > kMostCancellation * size;
      if (tied || runaway || !(fabs(ratios[w]) > 1e-250 && fabs(term) < 1e250)) return {};
      sum += term;
      size += fabs(term);
      done = j == 0 || fabs(term) < kNegligible * fabs(sum);
    }
    if (!done && count - top > 48) return {};
  }
  if (size > kMostCancellation * sum) return {};
  return decay.whole(slowest) * Scaled::of(sum, unit);
}

inline constexpr double kMostSeriesRate = 0.6;

/// P(sum <= 1) = prod L_k * e^(-L_1) * sum_n h_n / (c + n)!, where h_n is the complete symmetric
/// polynomial in L_1 and the gaps L_1 - L_k. No term is negative, and term n is below L_1^n / n!.
template <class Rates>
RARENET_HD Scaled series_cdf(const Rates& rates, int count, double horizon) {
  constexpr int kTerms = 12;
  double symmetric[kTerms + 1] = {1};
  for (int n = 1; n <= kTerms; ++n) symmetric[n] = symmetric[n - 1] * (rates[0] * horizon);
  Scaled factor = Scaled::from_log(-rates[0] * horizon);
  for (int k = 0; k < count; ++k) {
    const double gap = (rates[0] - rates[k]) * horizon;
    for (int n = 1; n <= kTerms; ++n) symmetric[n] += gap * symmetric[n - 1];
    factor = factor * (rates[k] * horizon / (k + 1));
  }
  double sum = 0;
  for (int n = kTerms; n > 0; --n) sum = (sum + symmetric[n]) / (count + n);
  return factor * (1 + sum);
}

/// Computes whichever side of the law is the smaller, and complements it if need be.
template <int Width, class Rates>
RARENET_HD Scaled by_smaller_side(const Rates& rates, int count, double horizon, bool tail) {
  double mean = 0;
  for (int k = 0; k < count; ++k) mean += 1.0 / rates[k];
  const bool tail_is_smaller = mean < horizon;
  const Scaled side = rates[0] * horizon <= kMostSeriesRate
                          ? series_cdf(rates, count, horizon)
                          : laplace::invert<Width>(rates, count, horizon, tail_is_smaller);
  return tail == tail_is_smaller ? side : Scaled::of(1 - side.value());
}

}  // namespace hypoexponential

/// P(sum > decay.horizon).
template <int Width, class Rates, class Decay>
RARENET_HD Scaled hypoexponential_tail(const Rates& rates, int count, const Decay& decay) {
  const Scaled quick = hypoexponential::closed_form_tail<Width>(rates, count, decay);
  if (!quick.is_zero()) return quick;
  return hypoexponential::by_smaller_side<Width>(rates, count, decay.horizon, true);
}

/// P(sum <= horizon).
template <int Width, class Rates>
RARENET_HD Scaled hypoexponential_cdf(const Rates& rates, int count, double horizon) {
  return hypoexponential::by_smaller_side<Width>(rates, count, horizon, false);
}

}  // namespace rarenet
