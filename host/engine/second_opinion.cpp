#include "host/engine/second_opinion.hpp"

namespace rarenet {
namespace {

// An honest run lands this many standard errors out about once in 16,000.
constexpr double kMostStandardErrors = 4;

}  // namespace

bool clearly_above(Scaled a, double a_error, Scaled b, double b_error) {
  if (!(b < a)) return false;
  const double ratio = (b / a).value();
  return 1 - ratio > kMostStandardErrors * std::hypot(a_error, ratio * b_error) + 1e-9;
}

bool disagree(Scaled a, double a_error, Scaled b, double b_error) {
  return clearly_above(a, a_error, b, b_error) || clearly_above(b, b_error, a, a_error);
}

bool SecondOpinion::agrees_with(Scaled value, double its_error) const {
  if (!is_rough) return !disagree(mean, relative_error, value, its_error);
  const double margin = kMostStandardErrors * std::hypot(relative_error, its_error);
  // The logarithm of an unbiased estimate is low by half its variance.
  const double expected = value.ln() - relative_error * relative_error / 2;
  const Scaled highest = mean < with_unmet ? with_unmet : mean;
  return mean.ln() <= expected + margin && highest.ln() >= expected - margin;
}

}  // namespace rarenet
