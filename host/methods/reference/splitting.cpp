// Generalized splitting with real times. Each shock has a score, and is present at level gamma if
// its score is above gamma: the anti-shock's time, or one over the shock's time.
#include <algorithm>
#include <numbers>

#include "host/methods/reference/plain.hpp"
#include "host/methods/reference/reference.hpp"

namespace rarenet::reference {
namespace {

enum class Variant : uint8_t { kAntiShocks, kShocks, kHitAndRun };

/// The scores; for hit-and-run, the standard normal variates behind them.
using State = std::vector<double>;

class Splitting {
 public:
  Splitting(const Model& model, Variant variant, int split_factor, Cancellation& cancellation)
      : model_(model),
        variant_(variant),
        split_factor_(split_factor),
        cancellation_(cancellation) {}

  /// The adaptive algorithm of Botev's appendix.
  void find_levels(Generator& generator) {
    constexpr size_t kSurvivors = 400;
    std::vector<State> states(kSurvivors * split_factor_);
    for (State& state : states) state = draw(generator);
    for (;;) {
      std::vector<double> scores(states.size());
      std::ranges::transform(states, scores.begin(),
                             [&](const State& state) { return critical_score(state); });
      const std::vector<int> order = sorted_by(scores);
      const size_t first = states.size() - kSurvivors;
      const double level = std::min(1.0, (scores[order[first - 1]] + scores[order[first]]) / 2);
      if (!levels_.empty() && level <= levels_.back())
        throw std::runtime_error("the splitting levels stopped advancing; try --device cpu");
      levels_.push_back(level);
      if (level == 1) return;
      std::vector<State> survivors;
      for (size_t slot = 0; slot < states.size(); ++slot) {
        if (scores[slot] > level) survivors.push_back(states[slot]);
      }
      states = split(survivors, level, generator);
      while (states.size() <= kSurvivors) states = split(states, level, generator);  // After ties.
    }
  }

  Real replicate(Generator& generator) const {
    std::vector<State> states{draw(generator)};
    for (size_t level = 0; level < levels_.size(); ++level) {
      if (level > 0) states = split(states, levels_[level - 1], generator);
      std::erase_if(states, [&](const State& state) {
        return works(model_, present(state, levels_[level]));
      });
    }
    return static_cast<Real>(states.size()) /
           std::pow(static_cast<Real>(split_factor_), levels_.size() - 1);
  }

 private:
  /// From the score's law, given that it is above `level`.
  double draw_score(int shock, double level, Generator& generator) const {
    const double u = draw_uniform(generator);
    if (variant_ == Variant::kAntiShocks)
      return level - std::log(u) / model_.shocks[shock].repair_rate();
    const double rate = model_.shocks[shock].failure_rate();
    return rate / -std::log1p(u * std::expm1(-rate / level));
  }

  State draw(Generator& generator) const {
    cancellation_.check();
    State state(model_.shocks.size());
    for (int shock = 0; shock < model_.shock_count(); ++shock) {
      state[shock] = variant_ == Variant::kHitAndRun ? std::normal_distribution<double>()(generator)
                                                     : draw_score(shock, 0, generator);
    }
    return state;
  }

  double score(const State& state, int shock) const {
    if (variant_ != Variant::kHitAndRun) return state[shock];
    return model_.shocks[shock].failure_rate() /
           -std::log1p(-std::erfc(-state[shock] / std::numbers::sqrt2) / 2);
  }

  std::vector<bool> present(const State& state, double level) const {
    std::vector<bool> shocks(state.size());
    for (int shock = 0; shock < model_.shock_count(); ++shock)
      shocks[shock] = score(state, shock) > level;
    return shocks;
  }

  /// The lowest level at which the network works.
  double critical_score(const State& state) const {
    cancellation_.check();
    std::vector<double> scores(state.size());
    for (int shock = 0; shock < model_.shock_count(); ++shock) scores[shock] = score(state, shock);
    std::ranges::sort(scores);
    return *std::ranges::partition_point(
        scores, [&](double level) { return !works(model_, present(state, level)); });
  }

  void gibbs_sweep(State& state, double level, Generator& generator) const {
    std::vector<bool> shocks = present(state, level);
    for (int shock = 0; shock < model_.shock_count(); ++shock) {
      const bool was_present = shocks[shock];
      if (shock % 32 == 0) cancellation_.check();
      shocks[shock] = false;
      state[shock] = draw_score(shock, was_present && works(model_, shocks) ? level : 0, generator);
      shocks[shock] = state[shock] > level;
    }
  }

  void hit_and_run(State& state, double level, Generator& generator) const {
    for (int step = 0; step < 30; ++step) {
      State direction = draw(generator);
      const double norm =
          std::sqrt(std::inner_product(direction.begin(), direction.end(), direction.begin(), 0.0));
      for (double& component : direction) component /= norm;
      const double mean =
          -std::inner_product(direction.begin(), direction.end(), state.begin(), 0.0);
      const double length = std::normal_distribution<double>(mean)(generator);
      State proposal = state;
      for (size_t shock = 0; shock < state.size(); ++shock)
        proposal[shock] += length * direction[shock];
      if (!works(model_, present(proposal, level))) state = proposal;
    }
  }

  std::vector<State> split(const std::vector<State>& parents, double level,
                           Generator& generator) const {
    std::vector<State> children;
    for (State state : parents) {
      for (int child = 0; child < split_factor_; ++child) {
        variant_ == Variant::kHitAndRun ? hit_and_run(state, level, generator)
                                        : gibbs_sweep(state, level, generator);
        children.push_back(state);
      }
    }
    return children;
  }

  const Model& model_;
  Variant variant_;
  int split_factor_;
  Cancellation& cancellation_;
  std::vector<double> levels_;
};

Plan plan_variant(const Model& model, const Context& context, Variant variant) {
  Splitting splitting(model, variant, context.options.split_factor, context.cancellation);
  Generator pilot = make_generator(context.options.seed, ~uint64_t{0});
  splitting.find_levels(pilot);
  return make_plan(context, chunk_size_for(100.0 * model.shock_count() * model.nodes),
                   [splitting](Generator& generator) { return splitting.replicate(generator); });
}

}  // namespace

Plan plan_gs_anti(const Model& model, const Context& context) {
  return plan_variant(model, context, Variant::kAntiShocks);
}

Plan plan_gs_shock(const Model& model, const Context& context) {
  return plan_variant(model, context, Variant::kShocks);
}

Plan plan_gs_hit_and_run(const Model& model, const Context& context) {
  return plan_variant(model, context, Variant::kHitAndRun);
}

}  // namespace rarenet::reference
