// Going forward gives each state's probability. Going back gives, for each state and each slot of
// the frontier, the chance that the slot's node ends up with no supply.
#include "host/methods/exact/every_node.hpp"

#include "host/methods/exact/route.hpp"

namespace rarenet {
namespace {

/// A probability, and its derivative when each q grows by q over its repair time. For the chance of
/// being out, that is the rate at which outages begin.
struct Dual {
  double value = 0;
  double slope = 0;

  Dual operator+(Dual other) const { return {value + other.value, slope + other.slope}; }
  Dual operator*(Dual other) const {
    return {value * other.value, value * other.slope + slope * other.value};
  }
};

/// Of the step's sides, up and down.
std::array<Dual, 2> chances_of(const SupplyModel& model, const SweepStep& step) {
  Real slope = 0;
  for (const ShockId shock : step.shocks) {
    const Real q = model.shocks[shock].q;
    slope += model.repair_rates[shock] * q * (1 - step.q) / (1 - q);
  }
  return {Dual{static_cast<double>(1 - step.q), static_cast<double>(-slope)},
          Dual{static_cast<double>(step.q), static_cast<double>(slope)}};
}

struct StateMoves {
  std::array<int, 2> next;
  std::array<std::array<uint8_t, 2>, 2> heirs;
};

struct StepRecord {
  std::vector<StateMoves> moves;
  std::vector<Dual> masses;  ///< Kept only where a node leaves.
};

class ForwardPass {
 public:
  size_t states() const { return states_.size(); }

  StepRecord advance(const SweepStep& step, const std::array<Dual, 2>& chances) {
    const std::vector<FrontierState> before = std::exchange(states_, {});
    StepRecord record{std::vector<StateMoves>(before.size()), std::exchange(masses_, {})};
    states_.reserve(2 * before.size());
    masses_.reserve(2 * before.size());
    table_.assign(3 * before.size() + 1, -1);
    for (size_t from = 0; from < before.size(); ++from) {
      for (const int side : {0, 1}) {
        FrontierState state = before[from];
        record.moves[from].heirs[side] = step.apply_for_all(state, side == 1 && step.q > 0);
        const int to = record.moves[from].next[side] = index_of(state);
        masses_[to] = masses_[to] + record.masses[from] * chances[side];
      }
    }
    if (!step.leaves[0] && !step.leaves[1]) record.masses = std::vector<Dual>();
    record.masses.shrink_to_fit();
    return record;
  }

 private:
  int index_of(const FrontierState& state) {
    size_t place = (state.hash() >> 32) * table_.size() >> 32;
    for (; table_[place] >= 0; place = place + 1 == table_.size() ? 0 : place + 1) {
      if (states_[table_[place]] == state) return table_[place];
    }
    table_[place] = count_of(states_);
    states_.push_back(state);
    masses_.emplace_back();
    return table_[place];
  }

  std::vector<FrontierState> states_{FrontierState{}};
  std::vector<Dual> masses_{Dual{1, 0}};
  std::vector<int> table_;
};

class BackwardPass {
 public:
  BackwardPass(int nodes, size_t width) : values(nodes), width_(width), later_(width) {}

  void retreat(const SweepStep& step, const std::array<Dual, 2>& chances,
               const StepRecord& record) {
    // The difference is taken first, so that the slope has no terms that cancel.
    const auto mixed = [chances](Dual up, Dual down) {
      return Dual{chances[0].value * up.value + chances[1].value * down.value,
                  chances[0].value * up.slope + chances[1].value * down.slope +
                      chances[1].slope * (down.value - up.value)};
    };
    const auto fate = [](const Dual* slots, int heir) {
      return heir < kMostFrontier ? slots[heir]
                                  : Dual{heir == SweepStep::kWithTerminal ? 0.0 : 1.0};
    };
    now_.resize(std::max(now_.size(), record.moves.size() * width_));
    std::array<Dual, 2> sums{};
    for (size_t state = 0; state < record.moves.size(); ++state) {
      const StateMoves& moves = record.moves[state];
      const Dual* const up = &later_[moves.next[0] * width_];
      const Dual* const down = &later_[moves.next[1] * width_];
      Dual* const own = &now_[state * width_];
      for (size_t slot = 0; slot < width_; ++slot) own[slot] = mixed(up[slot], down[slot]);
      for (const int end : {0, 1}) {
        if (!step.leaves[end]) continue;
        own[step.slots[end]] =
            mixed(fate(up, moves.heirs[0][end]), fate(down, moves.heirs[1][end]));
        sums[end] = sums[end] + record.masses[state] * own[step.slots[end]];
      }
    }
    for (const int end : {0, 1}) {
      if (step.leaves[end])
        values[step.ends[end]] = {std::min(sums[end].value, 1.0), std::max(sums[end].slope, 0.0)};
    }
    later_.swap(now_);
  }

  std::vector<NodeValue> values;

 private:
  size_t width_;
  std::vector<Dual> later_;  // By state, and then by slot.
  std::vector<Dual> now_;
};

}  // namespace

std::optional<std::vector<NodeValue>> sweep_every_node(const SupplyModel& model, SweepBudget budget,
                                                       Cancellation& cancellation) {
  constexpr size_t kMostInALayer = 1'500'000;  // Going back takes 500 bytes for each.
  if (model.nodes == 1) return std::vector<NodeValue>(1);
  Route route(model, budget, cancellation);
  if (!route.exists()) return std::nullopt;
  const std::vector<SweepStep>& steps = route.steps();
  ForwardPass forward;
  std::vector<StepRecord> records;
  int width = 0;
  for (size_t index = 0; index < steps.size(); ++index) {
    cancellation.check();
    if (!route.can_afford(index, forward.states()) || forward.states() > kMostInALayer)
      return std::nullopt;
    records.push_back(forward.advance(steps[index], chances_of(model, steps[index])));
    width = std::max({width, steps[index].slots[0] + 1, steps[index].slots[1] + 1});
  }
  BackwardPass backward(model.nodes, width);
  for (size_t index = steps.size(); index-- > 0; records.pop_back()) {
    cancellation.check();
    backward.retreat(steps[index], chances_of(model, steps[index]), records.back());
  }
  for (NodeId node = 1; node < model.nodes; ++node) {
    if (backward.values[node].out < 1e-280L) return std::nullopt;
  }
  return std::move(backward.values);
}

}  // namespace rarenet
