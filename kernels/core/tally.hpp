// Power sums of replications, kept relative to the largest value seen.
#pragma once

#include "kernels/core/scaled.hpp"

namespace rarenet {

struct Tally {
  uint64_t count = 0;
  int64_t exponent = Scaled::kZeroExponent;  ///< Every value below is in units of 2^exponent.
  double sum = 0;
  double squares = 0;
  double fourth_powers = 0;
  double largest = 0;

  /// `hits` ones among `count` values that are otherwise zero.
  RARENET_HD static Tally of_hits(uint64_t count, double hits) {
    return hits > 0 ? Tally{count, 0, hits, hits, hits, 1} : Tally{count};
  }

  RARENET_HD void add(Scaled value) {
    ++count;
    if (value.exponent > exponent) rescale(value.exponent);
    const double x = value.mantissa * shrink(value.exponent - exponent);
    sum += x;
    squares += x * x;
    fourth_powers += (x * x) * (x * x);
    largest = larger(largest, x);
  }

  RARENET_HD void merge(Tally other) {
    const int64_t top = larger(exponent, other.exponent);
    rescale(top);
    other.rescale(top);
    count += other.count;
    sum += other.sum;
    squares += other.squares;
    fourth_powers += other.fourth_powers;
    largest = larger(largest, other.largest);
  }

  RARENET_HD Scaled total() const { return Scaled::of(sum, exponent); }
  RARENET_HD Scaled mean() const { return Scaled::of(sum / static_cast<double>(count), exponent); }

 private:
  // Values 2^200 below the largest add nothing, and their powers would be slow subnormals.
  RARENET_HD static double shrink(int64_t shift) { return shift < -200 ? 0 : power_of_two(shift); }

  RARENET_HD void rescale(int64_t to) {
    const double factor = shrink(exponent - to);
    sum *= factor;
    squares *= factor * factor;
    fourth_powers *= (factor * factor) * (factor * factor);
    largest *= factor;
    exponent = to;
  }
};

}  // namespace rarenet
