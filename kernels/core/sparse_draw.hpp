// Draws which of many independent events happen, at a cost that follows the few that do.
#pragma once

#include "kernels/core/random.hpp"

namespace rarenet {

/// The first of `count` rising values that is above `position`, or else the last.
RARENET_HD int first_above(const double* values, int count, double position) {
  int index = 0;
  for (int span = count; span > 1; span -= span / 2)
    index += values[index + span / 2 - 1] <= position ? span / 2 : 0;
  return index;
}

struct SparseDraw {
  int count;
  /// By event: the sum of -ln(1 - its probability) over it and those before it.
  const double* hazards;

  template <class Stream, class Visit>
  RARENET_HD void for_each_hit(Stream& stream, Visit visit) const {
    double position = 0;
    for (int next = 0; next < count; ++next) {
      position -= log(fine_uniform(stream));
      if (position >= hazards[count - 1]) return;
      next += first_above(hazards + next, count - next, position);
      position = hazards[next];
      visit(next);
    }
  }
};

}  // namespace rarenet
