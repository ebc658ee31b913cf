// Whether a run's interval should be believed, and why not.
#pragma once

#include <optional>
#include <string>

#include "host/analysis/experiment.hpp"
#include "host/engine/doubts.hpp"

namespace rarenet {

/// What a sampled result is held against.
struct Check {
  Bounds bounds{};
  std::optional<SecondOpinion> second{};
  bool ran_out_of_time = false;
  /// Unless the bounds are close, the result is not trusted without a second opinion.
  bool needs_second = false;
};

/// Sets `trusted` and `warnings` in a summary that the experiment has filled in.
void judge(const Experiment& experiment, const Check& check, RunSummary& summary);

}  // namespace rarenet
