// Whether a run's interval should be believed, and why not.
#pragma once

#include <optional>
#include <string>

#include "host/experiment/experiment.hpp"

namespace rarenet {

/// The same quantity from an unrelated method.
struct SecondOpinion {
  std::string method;
  Scaled mean;
  double relative_error = 0;
};

/// Sets `trusted` and `warnings` in a summary that the experiment has filled in.
void judge(const Experiment& experiment, const Bounds& certain,
           const std::optional<SecondOpinion>& second, RunSummary& summary);

/// Why these replications alone do not support an interval. Empty if they do.
std::vector<std::string> doubts_about(const Tally& tally);

}  // namespace rarenet
