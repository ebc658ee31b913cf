#include "host/methods/exact/sweep.hpp"

#include "host/methods/exact/flow_sweep.hpp"
#include "host/methods/exact/layer.hpp"
#include "host/methods/exact/reach_sweep.hpp"
#include "host/methods/exact/route.hpp"

namespace rarenet {
namespace {

/// Goes back through the steps with each state's chance of failing. A decision's measure is the
/// mean difference that it makes to that chance.
std::vector<Real> birnbaum_measures(const Model& model, const std::vector<SweepStep>& steps,
                                    const std::vector<std::vector<Trace>>& traces) {
  std::vector<Real> measures(model.shock_count());
  std::vector<Real> later;
  for (size_t index = steps.size(); index-- > 0;) {
    const SweepStep& step = steps[index];
    const auto failing = [&](int next) {
      return next >= 0 ? later[next] : next == kToFails ? 1 : 0;
    };
    std::vector<Real> now;
    now.reserve(traces[index].size());
    Real measure = 0;
    for (const Trace& trace : traces[index]) {
      const Real up = failing(trace.next[0]);
      const Real down = failing(trace.next[1]);
      now.push_back((1 - step.q) * up + step.q * down);
      measure += trace.mass * std::max<Real>(down - up, 0);
    }
    // Of a link's several shocks, one matters only if the others are absent.
    for (const ShockId shock : step.shocks)
      measures[shock] = measure * (1 - step.q) / (1 - model.shocks[shock].q);
    later.swap(now);
  }
  return measures;
}

template <class Mass>
std::optional<ExactSolution> sweep_with(const Model& model, Route route, int threads,
                                        Cancellation& cancellation, bool with_birnbaum) {
  const std::vector<SweepStep>& steps = route.steps();
  Layer<Mass> layer(threads, cancellation);
  std::vector<std::vector<Trace>> traces;
  for (size_t index = 0; index < steps.size(); ++index) {
    if (!route.can_afford(index, layer.states())) return std::nullopt;
    if (with_birnbaum) {
      traces.push_back(layer.advance_traced(steps[index]));
    } else {
      layer.advance(steps[index]);
    }
  }
  // Below this, what was dropped could matter.
  if (layer.failed() < Layer<Mass>::kLeastMass * 1e22L) return ExactSolution{};
  ExactSolution solution{std::min<Real>(layer.failed(), 1)};
  if (with_birnbaum) solution.birnbaum = birnbaum_measures(model, steps, traces);
  return solution;
}

}  // namespace

std::optional<ExactSolution> sweep(const Model& model, SweepBudget& budget,
                                   Cancellation& cancellation, bool with_birnbaum) {
  if (model.is_of_flow()) {
    const auto reach = sweep_reach(model, budget, cancellation, with_birnbaum);
    return reach ? reach : sweep_flow(model, budget, cancellation, with_birnbaum);
  }
  if (model.certain) return ExactSolution{*model.certain};
  const Route route(model, budget, cancellation);
  if (!route.exists()) return std::nullopt;
  // Doubles are much the faster, and nearly always have the range.
  if (!with_birnbaum) {
    const double allowed = budget.work;
    auto quick = sweep_with<double>(model, route, budget.threads, cancellation, false);
    if (!quick || quick->unreliability > 0) return quick;
    budget.work = allowed;
  }
  auto solution = sweep_with<Real>(model, route, budget.threads, cancellation, with_birnbaum);
  return solution && solution->unreliability > 0 ? solution : std::nullopt;
}

}  // namespace rarenet
