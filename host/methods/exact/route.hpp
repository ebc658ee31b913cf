// The steps of a sweep, and whether its budget will see it through them.
#pragma once

#include "host/methods/exact/steps.hpp"
#include "host/methods/exact/sweep.hpp"

namespace rarenet {

class Route {
 public:
  /// Searches harder for an order only while the sweep would cost more than the search.
  Route(const Model& model, SweepBudget& budget, Cancellation& cancellation);

  /// False if no order fits, or none has a chance within the budget.
  bool exists() const { return !steps_.empty(); }
  const std::vector<SweepStep>& steps() const { return steps_; }

  /// Takes the work of the next step from the budget. False if the sweep should be given up.
  bool can_afford(size_t step, size_t states);

 private:
  SweepBudget& budget_;
  Cancellation& cancellation_;
  std::vector<SweepStep> steps_;
  double allowed_;
  double expected_ = std::numeric_limits<double>::infinity();
  double expected_so_far_ = 0;
};

}  // namespace rarenet
