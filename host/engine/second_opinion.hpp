// What an unrelated method says of a sampler.
#pragma once

#include <string>

#include "kernels/core/scaled.hpp"

namespace rarenet {

/// The same quantity from an unrelated method.
struct SecondOpinion {
  std::string method;
  Scaled mean;
  double relative_error = 0;
  /// It is good only to a factor, and the error is that of its logarithm.
  bool is_rough = false;
  /// Splitting can miss a short cut behind a long one. This is its mean with what it cannot be
  /// relied on to meet, such as the listed cuts, taken from the list instead.
  Scaled with_unmet{};

  bool agrees_with(Scaled value, double its_error) const;
};

/// A failed state that an unrelated method met, as a sampler of weighted states sees it.
struct Witness {
  Scaled mass;    ///< The probability of the failures that it stands for.
  double chance;  ///< That one replication draws a failure with this weight or a larger one.
};

/// Whether `a` exceeds `b` by more than their relative errors explain.
bool clearly_above(Scaled a, double a_error, Scaled b, double b_error);

/// Whether two values differ by more than that.
bool disagree(Scaled a, double a_error, Scaled b, double b_error);

}  // namespace rarenet
