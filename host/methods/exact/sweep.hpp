// The exact unreliability by a frontier sweep. Only failure mass is added up, since one minus the
// reliability would be zero.
#pragma once

#include <optional>
#include <vector>

#include "host/base/cancellation.hpp"
#include "host/model/model.hpp"

namespace rarenet {

/// Work is counted in states that take a step, each some 15 to 30 ns. No clock takes part, so that
/// the same models are solved on every machine.
struct SweepBudget {
  double work;
  int threads = 1;

  static constexpr double kMostStates = 20e6;  ///< At once: under 2 GB.
};

struct ExactSolution {
  Real unreliability = 0;
  std::vector<Real> birnbaum{};  ///< By shock, if asked for.
};

/// Nothing if the budget, from which the work is taken, would not suffice. That is usually known
/// before any state is made. With Birnbaum's measure, each unit of work also keeps 32 bytes.
std::optional<ExactSolution> sweep(const Model& model, SweepBudget& budget,
                                   Cancellation& cancellation, bool with_birnbaum = false);

}  // namespace rarenet
