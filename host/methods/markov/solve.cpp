// Both methods add and multiply only positive numbers, so a tiny probability keeps all its digits.
#include "host/methods/markov/solve.hpp"

#include <array>
#include <random>
#include <unordered_map>

namespace rarenet {
namespace {

struct Jump {
  int to;
  double rate;
};

/// State 0 is all-up, and the rest follow by their number of failures.
struct Chain {
  Lists<Jump> jumps;
  std::vector<double> down_rate;
  std::vector<double> total_rate;
};

std::optional<Chain> enumerate(const FlatSystem& system, int most_states,
                               Cancellation& cancellation) {
  struct Found {
    uint64_t key;  // The sum of a random word for each failure.
    int parent;
    int last_class;
  };
  const SystemView view = system.view();
  std::vector<uint64_t> words(view.classes);
  std::ranges::generate(words, std::mt19937_64(view.classes));
  std::vector<Found> states{{0, -1, -1}};
  std::unordered_map<uint64_t, int> index_of{{0, 0}};
  HostState state(system);
  Chain chain;
  for (int index = 0; index < count_of(states); ++index) {
    if (count_of(states) > most_states || chain.jumps.items.size() > size_t{30} * most_states)
      return std::nullopt;
    if (index % 1024 == 1023) cancellation.check();
    const auto walk = [&](int by) {
      for (int at = index; at > 0; at = states[at].parent)
        state->change(view, states[at].last_class, by);
    };
    walk(1);
    double down_rate = 0;
    double total_rate = 0;
    for (int c = 0; c < view.classes; ++c) {
      const double failure = state->failure_rate(view, c);
      const double repair = state->repair_rate(view, c);
      total_rate += failure + repair;
      if (repair > 0)
        chain.jumps.items.push_back({index_of.at(states[index].key - words[c]), repair});
      if (failure == 0) continue;
      state->change(view, c, 1);
      if (state->is_down(view)) {
        down_rate += failure;
      } else {
        const auto [entry, is_new] =
            index_of.try_emplace(states[index].key + words[c], count_of(states));
        if (is_new) states.push_back({entry->first, index, c});
        chain.jumps.items.push_back({entry->second, failure});
      }
      state->change(view, c, -1);
    }
    walk(-1);
    chain.jumps.close();
    chain.down_rate.push_back(down_rate);
    chain.total_rate.push_back(total_rate);
  }
  return chain;
}

/// Grassmann, Taksar and Heyman's elimination, for which stiffness is no trouble.
CycleSolution eliminate(const Chain& chain) {
  const size_t count = chain.down_rate.size();
  std::vector<std::vector<Real>> rates(count, std::vector<Real>(count));
  std::vector<Real> down(chain.down_rate.begin(), chain.down_rate.end());
  std::vector<Real> time(count, 1);
  for (size_t from = 0; from < count; ++from) {
    for (const Jump jump : chain.jumps[static_cast<int>(from)]) rates[from][jump.to] = jump.rate;
  }
  for (size_t last = count - 1; last > 0; --last) {
    const std::span<const Real> onward(rates[last].data(), last);
    const Real leaving = std::accumulate(onward.begin(), onward.end(), down[last]);
    for (size_t from = 0; from < last; ++from) {
      if (rates[from][last] == 0) continue;
      const Real through = rates[from][last] / leaving;
      for (size_t to = 0; to < last; ++to) rates[from][to] += through * onward[to];
      down[from] += through * down[last];
      time[from] += through * time[last];
    }
  }
  return {down[0] / chain.total_rate[0], time[0] / chain.total_rate[0]};
}

/// Gauss-Seidel sweeps from zero, inward and outward, until what their rate of convergence leaves
/// to come is negligible in every state.
std::optional<CycleSolution> iterate(const Chain& chain, double most_work,
                                     Cancellation& cancellation) {
  const int count = count_of(chain.down_rate);
  std::vector<std::array<double, 2>> values(count);  // Those of all-up stay 0: a cycle ends there.
  const auto evaluate = [&](int state) {
    std::array<double, 2> sums{chain.down_rate[state], 1};
    for (const Jump jump : chain.jumps[state]) {
      for (const int i : {0, 1}) sums[i] += jump.rate * values[jump.to][i];
    }
    return std::array{sums[0] / chain.total_rate[state], sums[1] / chain.total_rate[state]};
  };
  double last_change = 1;
  for (int64_t round = 0; static_cast<double>(round) * count_of(chain.jumps.items) < most_work;
       ++round) {
    cancellation.check();
    double change = 0;
    for (int step = 1 - count; step < count; ++step) {
      if (step == 0) continue;
      const std::array<double, 2> updated = evaluate(std::abs(step));
      for (const int i : {0, 1})
        change = std::max(change, updated[i] > 0 ? 1 - values[std::abs(step)][i] / updated[i] : 0);
      values[std::abs(step)] = updated;
    }
    if (change < 1e-11 * (1 - change / last_change)) {
      const std::array<double, 2> start = evaluate(0);
      return start[0] > 1e-290 ? std::optional(CycleSolution{start[0], start[1]}) : std::nullopt;
    }
    last_change = change;
  }
  return std::nullopt;
}

}  // namespace

std::optional<CycleSolution> solve_cycle(const FlatSystem& system, int most_states,
                                         Cancellation& cancellation) {
  constexpr size_t kMostToEliminate = 700;
  const std::optional<Chain> chain = enumerate(system, most_states, cancellation);
  if (!chain) return std::nullopt;
  return chain->down_rate.size() <= kMostToEliminate
             ? eliminate(*chain)
             : iterate(*chain, 2000.0 * most_states, cancellation);
}

}  // namespace rarenet
