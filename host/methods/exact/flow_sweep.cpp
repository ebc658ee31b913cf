#include "host/methods/exact/flow_sweep.hpp"

#include <span>

#include "host/methods/exact/flow_steps.hpp"
#include "host/methods/exact/order.hpp"
#include "host/model/flow_model.hpp"

namespace rarenet {
namespace {

/// The states after a step, end to end: the flags of the shared shocks, and then a value for each
/// colouring.
class FlowLayer {
 public:
  explicit FlowLayer(size_t colourings) : length_(colourings + 1), table_(64, -1) {}

  int size() const { return count_of(masses); }
  size_t bytes() const { return values_.size() * sizeof(Amount); }
  std::span<const Amount> operator[](int state) const {
    return {&values_[state * length_], length_};
  }

  int add(std::span<const Amount> state, Real mass) {
    uint64_t hash = 0;
    for (const Amount value : state) hash = std::rotl(hash, 7) * 5 + value;
    hash = (hash ^ hash >> 31) * 0x9E3779B97F4A7C15;
    size_t place = place_of(hash);
    for (; table_[place] >= 0; place = (place + 1) % table_.size()) {
      const int found = table_[place];
      if (hashes_[found] != hash || !std::ranges::equal((*this)[found], state)) continue;
      masses[found] += mass;
      return found;
    }
    table_[place] = size();
    values_.insert(values_.end(), state.begin(), state.end());
    hashes_.push_back(hash);
    masses.push_back(mass);
    if (2 * masses.size() > table_.size()) grow();
    return size() - 1;
  }

  std::vector<Real> masses;

 private:
  size_t place_of(uint64_t hash) const { return hash >> 32 & (table_.size() - 1); }

  void grow() {
    table_.assign(4 * table_.size(), -1);
    for (int state = 0; state < size(); ++state) {
      size_t place = place_of(hashes_[state]);
      while (table_[place] >= 0) place = (place + 1) % table_.size();
      table_[place] = state;
    }
  }

  size_t length_;
  std::vector<Amount> values_;
  std::vector<uint64_t> hashes_;
  std::vector<int> table_;
};

enum : int8_t { kEnough = -1, kShort = -2, kUndecided = -3 };

/// A value that the later links are sure to raise to the demand is replaced by the demand.
int advance(const FlowStep& step, std::span<const Amount> state, size_t outcome, Amount demand,
            std::vector<Amount>& next) {
  const auto flags = static_cast<uint64_t>(state[0]);
  const Amount capacity = (flags & step.blocking) != 0 ? 0 : step.capacities[outcome];
  std::ranges::fill(next, demand);
  next[0] = static_cast<Amount>((flags | (outcome == 0 ? step.sets : 0)) & ~step.closing);
  Amount* const values = next.data() + 1;
  for (size_t colouring = 0; colouring < step.is_cut.size(); ++colouring) {
    Amount& value = values[step.becomes[colouring]];
    value = std::min(value, state[1 + (colouring & (step.colourings_before - 1))] +
                                step.is_cut[colouring] * capacity);
  }
  Amount lowest = demand;
  Amount best_case = demand;
  for (size_t colouring = 0; colouring + 1 < next.size(); ++colouring) {
    best_case = std::min(best_case, values[colouring] + step.most_ahead[colouring]);
    values[colouring] =
        values[colouring] + step.least_ahead[colouring] >= demand ? demand : values[colouring];
    lowest = std::min(lowest, values[colouring]);
  }
  return best_case < demand ? kShort : lowest == demand ? kEnough : kUndecided;
}

/// What the backward pass needs of a step.
struct FlowMoves {
  std::vector<Real> masses;
  std::vector<int> targets;  ///< By state and outcome.
};

/// From the probability of a shortfall given each outcome of the step.
void note_birnbaum(const Model& model, const FlowStep& step, const std::vector<Real>& given,
                   std::vector<Real>& birnbaum) {
  for (const ShockId leading : step.shocks) {
    if (leading_shock(model, leading) != leading) continue;
    // Without the component, its outcomes become whatever the other shocks after them make of it.
    Real without = given.back();
    Real gain = 0;
    for (size_t outcome = step.shocks.size(); outcome-- > 0;) {
      const ShockId shock = step.shocks[outcome];
      if (leading_shock(model, shock) == leading) {
        gain += step.chances[outcome] * (given[outcome] - without);
      } else {
        without = std::lerp(without, given[outcome], model.shocks[shock].q);
      }
    }
    birnbaum[leading] = std::max<Real>(gain, 0) / model.shocks[leading].q;
  }
}

std::vector<Real> flow_birnbaum(const Model& model, const std::vector<FlowStep>& steps,
                                const std::vector<FlowMoves>& moves) {
  std::vector<Real> birnbaum(model.shock_count());
  std::vector<Real> later;  // By state: the probability of a shortfall from there.
  for (size_t index = steps.size(); index-- > 0;) {
    const FlowStep& step = steps[index];
    std::vector<Real> given(step.chances.size());
    std::vector<Real> now(moves[index].masses.size());
    for (size_t move = 0; move < moves[index].targets.size(); ++move) {
      const int target = moves[index].targets[move];
      const Real fails = target >= 0 ? later[target] : target == kShort ? 1 : 0;
      given[move % given.size()] += moves[index].masses[move / given.size()] * fails;
      now[move / given.size()] += step.chances[move % given.size()] * fails;
    }
    note_birnbaum(model, step, given, birnbaum);
    later = std::move(now);
  }
  return birnbaum;
}

}  // namespace

std::optional<ExactSolution> sweep_flow(const Model& model, SweepBudget& budget,
                                        Cancellation& cancellation, bool with_birnbaum) {
  constexpr size_t kMostLayerBytes = size_t{400} << 20;
  const auto order = sweep_order(model, std::min(budget.work, 2e7), cancellation);
  const auto steps =
      order ? plan_flow_steps(model, *order, std::min(budget.work / 8, 2e6)) : std::nullopt;
  if (!steps) return std::nullopt;
  double work_ahead = 0;  // For one state.
  for (const FlowStep& step : *steps) work_ahead += step.work();
  ExactSolution solution;
  std::vector<FlowMoves> moves(steps->size());
  FlowLayer layer(1);
  layer.add(std::array<Amount, 2>{}, 1);
  for (size_t index = 0; index < steps->size(); ++index) {
    const FlowStep& step = (*steps)[index];
    // The states seldom thin out much before the end.
    if (layer.size() * std::max(work_ahead / 2, step.work()) > budget.work) return std::nullopt;
    work_ahead -= step.work();
    budget.work -= layer.size() * step.work();
    FlowLayer next(step.most_ahead.size());
    std::vector<Amount> state(step.most_ahead.size() + 1);
    for (int from = 0; from < layer.size(); ++from) {
      if (from % 256 == 0) cancellation.check();
      if (next.bytes() > kMostLayerBytes) return std::nullopt;
      for (size_t outcome = 0; outcome < step.chances.size(); ++outcome) {
        const Real mass = layer.masses[from] * step.chances[outcome];
        int target = advance(step, layer[from], outcome, model.demand, state);
        if (target == kShort) solution.unreliability += mass;
        if (target == kUndecided) target = next.add(state, mass);
        if (with_birnbaum) moves[index].targets.push_back(target);
      }
    }
    if (with_birnbaum) moves[index].masses = std::move(layer.masses);
    layer = std::move(next);
  }
  if (with_birnbaum) solution.birnbaum = flow_birnbaum(model, *steps, moves);
  return solution;
}

}  // namespace rarenet
