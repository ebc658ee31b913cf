// Networks that fail by many small losses at once, whose unreliability is known by convolution.
#pragma once

#include "tests/support/support.hpp"

namespace rarenet::testing {

struct BankDesign {
  int units = 300;
  double unit_q = 0.1;
  int largest = 1;       ///< The sizes go round from 1 to this.
  int spare = 58;        ///< So much capacity can be lost.
  double tie_q = 1e-4;   ///< Of each of the two links to T, which are the likeliest cut.
  int storm_units = 0;   ///< So many also fail together,
  double storm_q = 0.0;  ///< with this probability.
};

/// Units from S feed a strong mesh, which two ties join to T. The units are the first links.
Case bank(const BankDesign& design);

/// S feeds each of `feeders` loads of 1 to 3 through two links, and more than `spare` must be lost.
/// No link loses anything alone, and no one node set is in many of the failures.
Case twin_feeders(int feeders, double q, int spare);

}  // namespace rarenet::testing
