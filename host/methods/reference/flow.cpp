#include <map>
#include <queue>

#include "host/methods/reference/plain.hpp"
#include "host/methods/reference/reference.hpp"

namespace rarenet::reference {
namespace {

/// It takes away its shocks, and those of the earlier arrivals of its link.
struct Arrival {
  int owner;  ///< A link, or minus one less than a shared shock.
  std::vector<int> shocks;
  double rate;
};

std::vector<Arrival> arrivals_of(const Model& model) {
  std::map<int, std::map<Amount, std::vector<int>>> by_owner;
  for (int shock = 0; shock < model.shock_count(); ++shock) {
    const int owner = model.links_of[shock].size() == 1 ? model.links_of[shock][0] : -1 - shock;
    by_owner[owner][model.leaves[shock]].push_back(shock);
  }
  std::vector<Arrival> arrivals;
  for (const auto& [owner, levels] : by_owner) {
    Real lower = 0;
    std::vector<int> so_far;
    for (const auto& level : levels) {
      for (const int shock : level.second)
        lower = either(lower, model.shocks[so_far.emplace_back(shock)].q);
      const auto rate = static_cast<double>(-std::log(lower));
      if (!arrivals.empty() && arrivals.back().owner == owner) arrivals.back().rate -= rate;
      arrivals.push_back({owner, so_far, rate});
    }
  }
  return arrivals;
}

Real raise_levels(const Model& model, const std::vector<Arrival>& arrivals, Generator& generator,
                  Cancellation& cancellation) {
  std::vector<double> times(arrivals.size());
  for (size_t i = 0; i < times.size(); ++i)
    times[i] = -std::log(draw_uniform(generator)) / arrivals[i].rate;
  std::vector<bool> present(model.shocks.size(), true);
  const auto is_to_come = [&](const Arrival& arrival) -> bool {
    return present[arrival.shocks.back()];
  };
  std::vector<Real> step_rates;
  for (const int next : sorted_by(times)) {
    if (!is_to_come(arrivals[next])) continue;
    cancellation.check();
    Real& rate = step_rates.emplace_back();
    for (const Arrival& arrival : arrivals) rate += is_to_come(arrival) ? arrival.rate : 0;
    for (const int shock : arrivals[next].shocks) present[shock] = false;
    if (carries_demand(model, present)) break;
  }
  return hypoexponential(step_rates, &cancellation).tail;
}

}  // namespace

bool carries_demand(const Model& model, const std::vector<bool>& present) {
  std::vector<std::map<int, Amount>> residual(model.nodes);
  for (int link = 0; link < model.link_count(); ++link) {
    Amount capacity = model.capacities[link];
    for (const int shock : model.shocks_of[link])
      capacity = present[shock] ? std::min(capacity, model.leaves[shock]) : capacity;
    residual[model.ends[link].a][model.ends[link].b] += capacity;
    residual[model.ends[link].b][model.ends[link].a] += model.one_way[link] != 0 ? 0 : capacity;
  }
  for (Amount missing = model.demand; missing > 0;) {
    std::vector<int> before(model.nodes, -1);
    std::queue<int> waiting;
    for (waiting.push(before[0] = 0); !waiting.empty(); waiting.pop()) {
      for (const auto& [to, room] : residual[waiting.front()]) {
        if (room == 0 || before[to] >= 0) continue;
        before[to] = waiting.front();
        waiting.push(to);
      }
    }
    if (before[1] < 0) return false;
    Amount sent = missing;
    for (int node = 1; node != 0; node = before[node])
      sent = std::min(sent, residual[before[node]][node]);
    for (int node = 1; node != 0; node = before[node]) {
      residual[before[node]][node] -= sent;
      residual[node][before[node]] += sent;
    }
    missing -= sent;
  }
  return true;
}

Plan plan_levels(const Model& model, const Context& context) {
  return make_plan(
      context, chunk_size_for(100.0 * model.shock_count() * model.link_count()),
      [&model, arrivals = arrivals_of(model), &cancellation = context.cancellation](
          Generator& generator) { return raise_levels(model, arrivals, generator, cancellation); });
}

}  // namespace rarenet::reference
