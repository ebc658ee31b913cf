#include "host/methods/exact/route.hpp"

namespace rarenet {

Route::Route(const Model& model, SweepBudget& budget, Cancellation& cancellation)
    : budget_(budget), cancellation_(cancellation), allowed_(budget.work) {
  for (const double effort : {0.0, 1e6, 2.5e7, 1e8}) {
    if (effort > 5 * std::min(budget.work, expected_) + 1) break;
    const auto order = sweep_order(model, effort, cancellation);
    auto steps = order ? plan_steps(model, *order) : std::nullopt;
    if (!steps) continue;
    double work = 0;
    for (const SweepStep& step : *steps) work += step.expected_states;
    if (work >= expected_) continue;
    expected_ = work;
    steps_ = std::move(*steps);
  }
  // The forecast can be far too high, as when a sparse graph realises few of the partitions.
  constexpr double kMostOverestimate = 300;
  if (expected_ > kMostOverestimate * budget.work) steps_.clear();
}

bool Route::can_afford(size_t step, size_t states) {
  if (step % 16 == 15) cancellation_.check();
  budget_.work -= static_cast<double>(states);
  expected_so_far_ += steps_[step].expected_states;
  // Once some work is done, it calibrates the forecast of the rest.
  const double done = allowed_ - budget_.work;
  const bool hopeless =
      done > std::min(allowed_ / 30, 3e6) && done * expected_ / expected_so_far_ > 2 * allowed_;
  return budget_.work >= 0 && !hopeless && static_cast<double>(states) <= SweepBudget::kMostStates;
}

}  // namespace rarenet
