// Whether a run's interval should be believed, and why not.
#pragma once

#include <optional>
#include <string>

#include "host/analysis/experiment.hpp"

namespace rarenet {

/// The same quantity from an unrelated method.
struct SecondOpinion {
  std::string method;
  Scaled mean;
  double relative_error = 0;
};

/// What a sampled result is held against.
struct Check {
  Bounds bounds{};
  std::optional<SecondOpinion> second{};
  bool ran_out_of_time = false;
};

/// Sets `trusted` and `warnings` in a summary that the experiment has filled in.
void judge(const Experiment& experiment, const Check& check, RunSummary& summary);

/// Whether two values differ by more than their relative errors explain.
bool disagree(Scaled a, double a_error, Scaled b, double b_error);

/// Why these replications alone do not support an interval. Empty if they do.
std::vector<std::string> doubts_about(const Tally& tally, const Plan& plan = {});

}  // namespace rarenet
