#include "host/methods/reference/plain.hpp"

#include <algorithm>
#include <queue>

#include "host/engine/cpu/cpu_sampler.hpp"

namespace rarenet::reference {

Generator make_generator(uint64_t seed, uint64_t number) {
  std::seed_seq words{seed, seed >> 32, number, number >> 32};
  return Generator(words);
}

double draw_uniform(Generator& generator) {
  return (static_cast<double>(generator() >> 12) + 0.5) * 0x1p-52;
}

std::vector<int> components(const Model& model, const std::vector<bool>& present) {
  std::vector<bool> down(model.link_count());
  for (int shock = 0; shock < model.shock_count(); ++shock) {
    if (!present[shock]) continue;
    for (const int link : model.links_of[shock]) down[link] = true;
  }
  std::vector<int> component(model.nodes, -1);
  std::queue<int> waiting;
  for (int start = 0; start < model.nodes; ++start) {
    if (component[start] >= 0) continue;
    component[start] = start;
    for (waiting.push(start); !waiting.empty(); waiting.pop()) {
      for (const Arc arc : model.arcs[waiting.front()]) {
        if (down[arc.link] || component[arc.to] >= 0) continue;
        component[arc.to] = start;
        waiting.push(arc.to);
      }
    }
  }
  return component;
}

bool works(const Model& model, const std::vector<bool>& present) {
  if (model.is_of_flow()) return carries_demand(model, present);
  const std::vector<int> component = components(model, present);
  return std::count(component.begin(), component.begin() + model.terminals, 0) == model.terminals;
}

std::vector<int> sorted_by(const std::vector<double>& times) {
  std::vector<int> order = indices(count_of(times));
  std::ranges::sort(order, {}, [&](int shock) { return times[shock]; });
  return order;
}

// exp(Q) = sum over n of Poisson(n; L) (I + Q / L)^n, with L the largest rate. Nothing is negative,
// so nothing cancels. The last state absorbs.
Hypoexponential hypoexponential(const std::vector<Real>& rates, Cancellation* cancellation) {
  const Real fastest = std::ranges::max(rates);
  std::vector<Real> row(rates.size() + 1);
  row[0] = 1;
  Hypoexponential result{0, 0};
  Real log_poisson = -fastest;
  for (size_t n = 1;; ++n) {
    if (cancellation != nullptr && n % 16 == 0) cancellation->check();
    const Real poisson = std::exp(log_poisson);
    result.tail += poisson * std::accumulate(row.begin(), row.end() - 1, Real{0});
    result.cdf += poisson * row.back();
    if (static_cast<Real>(n) > fastest && n > rates.size() && poisson <= 1e-18L * result.cdf)
      return result;
    for (size_t state = rates.size(); state-- > 0;) {
      row[state + 1] += row[state] * rates[state] / fastest;
      row[state] *= (fastest - rates[state]) / fastest;
    }
    log_poisson += std::log(fastest / static_cast<Real>(n));
  }
}

Plan make_plan(const Context& context, uint64_t chunk_size,
               std::function<Real(Generator&)> replicate) {
  const Worker worker = [&cancellation = context.cancellation, seed = context.options.seed,
                         replicate = std::move(replicate)](ReplicationRange range) {
    Generator generator = make_generator(seed, range.first);
    Tally tally;
    for (uint64_t i = 0; i < range.count; ++i) {
      if (i % 16 == 0) cancellation.check();
      tally.add(to_scaled(replicate(generator)));
    }
    return tally;
  };
  return {make_cpu_sampler(context, chunk_size, [worker] { return Worker(worker); })};
}

}  // namespace rarenet::reference
