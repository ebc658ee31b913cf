#pragma once

#include "host/engine/sampler.hpp"
#include "host/methods/exact/sweep.hpp"

namespace rarenet {

/// Decides from the structure and from pilot counts. No clock takes part, so a seed always gives
/// the same choice.
Plan plan_auto(const Model& model, const Context& context);

/// The budgets behind that choice. Small networks reach the later branches with other values.
struct AutoBudgets {
  SweepBudget quick_sweep{6e6};    ///< About 0.3 s.
  SweepBudget patient_sweep{1e8};  ///< About 5 s.
  double handicap = 1;  ///< Multiplies the work that the fast samplers are expected to take.
};

Plan plan_auto_within(const Model& model, const Context& context, const AutoBudgets& budgets);

/// The faster of `cuts` and `sweep`, or `tilts` for a flow, for a reduced model as it is.
Plan plan_sampler(const Model& model, const Context& context);

/// `auto` on the reference, which neither reduces nor solves.
Plan plan_reference_auto(const Model& model, const Context& context);

}  // namespace rarenet
