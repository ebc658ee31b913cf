#include "host/methods/exact/reach_sweep.hpp"

#include "host/methods/exact/reach_steps.hpp"
#include "host/model/flow_model.hpp"

namespace rarenet {
namespace {

/// By state.
using Values = std::vector<double>;

/// By state: the probability that every link into a node from a reached one is down.
class LinksDown {
 public:
  LinksDown(const ReachStep& step, int bits)
      : low_bits_(bits / 2), low_(bit_at(low_bits_), 1), high_(bit_at(bits - low_bits_), 1) {
    for (const ReachStep::Part& link : step.links_in) {
      const bool is_low = link.from < low_bits_;
      Values& table = is_low ? low_ : high_;
      const size_t needs = link.from < 0 ? 0 : bit_at(is_low ? link.from : link.from - low_bits_);
      for (size_t state = 0; state < table.size(); ++state)
        table[state] *= (state & needs) == needs ? link.q : 1;
    }
  }

  double operator[](size_t state) const {
    return low_[state & (low_.size() - 1)] * high_[state >> low_bits_];
  }

 private:
  int low_bits_;
  Values low_;
  Values high_;
};

/// The probability that a reached node does not reach node 1 at once.
double sink_missed(const ReachStep& step, const ReachStep::Part* but_for = nullptr) {
  double chance = 1;
  for (const ReachStep::Part& link : step.links_to_sink) chance *= &link == but_for ? 1 : link.q;
  return chance;
}

template <class Visit>
void for_each_state_without(int bit, size_t states, Visit visit) {
  for (size_t first = 0; first < states; first += 2 * bit_at(bit)) {
    for (size_t state = first; state < first + bit_at(bit); ++state)
      visit(state, state + bit_at(bit));
  }
}

/// Returns the mass that has failed at this step.
double advance(const ReachStep& step, int bits, Values& masses) {
  const LinksDown down(step, bits);
  const double works = 1 - step.node.q;
  const double goes_on = works * sink_missed(step);
  for_each_state_without(step.bit, masses.size(), [&](size_t state, size_t reached) {
    masses[reached] = masses[state] * goes_on * (1 - down[state]);
    masses[state] *= step.node.q + works * down[state];
  });
  double failed = 0;
  if (step.must_be_reached)
    for_each_state_without(step.bit, masses.size(), [&](size_t state, size_t) {
      failed += std::exchange(masses[state], 0);
    });
  for (size_t closing = step.closing; closing != 0; closing &= closing - 1) {
    for_each_state_without(lowest_bit(closing), masses.size(), [&](size_t state, size_t reached) {
      masses[state] += std::exchange(masses[reached], 0);
    });
  }
  return failed;
}

/// Shares out the derivative with respect to a part's q among its components.
void note_derivative(const Model& model, const ReachStep::Part& part, double derivative,
                     std::vector<Real>& birnbaum) {
  for (const ShockId leading : part.shocks) {
    Real own = 0;
    Real others = 0;
    for (const ShockId shock : part.shocks) {
      Real& chance = leading_shock(model, shock) == leading ? own : others;
      chance = either(chance, model.shocks[shock].q);
    }
    birnbaum[leading] = std::max(derivative, 0.0) * own * (1 - others) / model.shocks[leading].q;
  }
}

/// From the masses before a step, and the chances of failing after it, to those before it.
void go_back(const Model& model, const ReachStep& step, int bits, const Values& masses,
             Values& failing, std::vector<Real>& birnbaum) {
  const LinksDown down(step, bits);
  const double works = 1 - step.node.q;
  const double missed = sink_missed(step);
  Values before(failing.size());
  Values by_link(step.links_in.size());
  double by_node = 0;
  double by_sink = 0;
  for_each_state_without(step.bit, masses.size(), [&](size_t state, size_t reached) {
    const double later = failing[reached & ~step.closing];
    const double if_not = step.must_be_reached ? 1 : failing[state & ~step.closing];
    before[state] =
        (step.node.q + works * down[state]) * if_not + works * (1 - down[state]) * missed * later;
    const double difference = masses[state] * (if_not - missed * later);
    by_node += difference * (1 - down[state]);
    by_sink += masses[state] * works * (1 - down[state]) * later;
    for (size_t i = 0; i < by_link.size(); ++i) {
      const int from = step.links_in[i].from;
      by_link[i] += from < 0 || (state >> from & 1) != 0 ? difference * works * down[state] : 0;
    }
  });
  failing = std::move(before);
  note_derivative(model, step.node, by_node, birnbaum);
  for (size_t i = 0; i < by_link.size(); ++i)
    note_derivative(model, step.links_in[i], by_link[i] / step.links_in[i].q, birnbaum);
  for (const ReachStep::Part& link : step.links_to_sink)
    note_derivative(model, link, by_sink * sink_missed(step, &link), birnbaum);
}

/// Goes back over the steps from `first` to before `last`. The masses within are made again by
/// halves, so that only a few are kept at a time.
void go_back_over(const Model& model, const ReachSteps& plan, size_t first, size_t last,
                  const Values& masses, Values& failing, std::vector<Real>& birnbaum,
                  Cancellation& cancellation) {
  if (last - first == 1)
    return go_back(model, plan.steps[first], plan.bits, masses, failing, birnbaum);
  const size_t middle = (first + last) / 2;
  {
    Values later = masses;
    for (size_t index = first; index < middle; ++index) {
      cancellation.check();
      advance(plan.steps[index], plan.bits, later);
    }
    go_back_over(model, plan, middle, last, later, failing, birnbaum, cancellation);
  }
  go_back_over(model, plan, first, middle, masses, failing, birnbaum, cancellation);
}

}  // namespace

std::optional<ExactSolution> sweep_reach(const Model& model, SweepBudget& budget,
                                         Cancellation& cancellation, bool with_birnbaum) {
  constexpr int kMostBits = 23;  // 64 MB.
  // Each takes about a nanosecond, a twentieth of another sweep's. They get twenty times the time,
  // too, since the failures of such a network are often too varied for any sampler.
  constexpr double kStatesInAUnit = 400;
  // Below this, what has underflowed could matter.
  constexpr double kLeastValue = 1e-250;
  const std::optional<ReachSteps> plan = plan_reach_steps(model, kMostBits);
  if (!plan || plan->steps.empty()) return std::nullopt;
  const double work = std::ldexp(count_of(plan->steps), plan->bits) / kStatesInAUnit;
  if (work > budget.work) return std::nullopt;
  budget.work -= work;
  Values start(bit_at(plan->bits));
  start[0] = 1;
  Values masses = start;
  double failed = 0;
  for (const ReachStep& step : plan->steps) {
    cancellation.check();
    failed += advance(step, plan->bits, masses);
  }
  ExactSolution solution{std::min(plan->needs_all ? failed : masses[0], 1.0)};
  if (solution.unreliability < kLeastValue) return std::nullopt;
  if (!with_birnbaum) return solution;
  solution.birnbaum.resize(model.shocks.size());
  masses[0] = plan->needs_all ? 0 : 1;
  go_back_over(model, *plan, 0, plan->steps.size(), start, masses, solution.birnbaum, cancellation);
  return solution;
}

}  // namespace rarenet
