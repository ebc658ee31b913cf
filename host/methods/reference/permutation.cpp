#include "host/methods/reference/plain.hpp"
#include "host/methods/reference/reference.hpp"

namespace rarenet::reference {
namespace {

using Flags = std::vector<bool>;

uint64_t chunk_size(const Model& model) {
  return chunk_size_for(5.0 * model.shock_count() * model.nodes);
}

std::vector<int> random_order(const std::vector<double>& rates, Generator& generator) {
  std::vector<double> times(rates.size());
  for (size_t shock = 0; shock < rates.size(); ++shock)
    times[shock] = -std::log(draw_uniform(generator)) / rates[shock];
  return sorted_by(times);
}

Real total_rate(const std::vector<double>& rates, const Flags& to_come) {
  Real total = 0;
  for (size_t shock = 0; shock < rates.size(); ++shock) total += to_come[shock] ? rates[shock] : 0;
  return total;
}

/// Drops the shocks to come none of whose links `matters`.
void discard(const Model& model, Flags& to_come, const std::function<bool(int)>& matters) {
  for (int shock = 0; shock < model.shock_count(); ++shock) {
    to_come[shock] = to_come[shock] && std::ranges::any_of(model.links_of[shock], matters);
  }
}

Real repair(const Model& model, const std::vector<double>& rates, bool turnip, Generator& generator,
            Cancellation& cancellation) {
  Flags present(rates.size(), true);
  Flags to_come = present;
  std::vector<Real> step_rates;
  for (const int shock : random_order(rates, generator)) {
    if (!to_come[shock]) continue;
    cancellation.check();
    step_rates.push_back(total_rate(rates, to_come));
    to_come[shock] = present[shock] = false;
    if (works(model, present)) break;
    if (!turnip) continue;
    const std::vector<int> component = components(model, present);
    discard(model, to_come, [&](int link) {
      return component[model.ends[link].a] != component[model.ends[link].b];
    });
  }
  return hypoexponential(step_rates, &cancellation).tail;
}

Real destroy(const Model& model, const std::vector<double>& rates, bool turnip,
             Generator& generator, Cancellation& cancellation) {
  Flags present(rates.size(), false);
  Flags to_come(rates.size(), true);
  std::vector<Real> step_rates;
  for (const int shock : random_order(rates, generator)) {
    if (!to_come[shock]) continue;
    cancellation.check();
    step_rates.push_back(total_rate(rates, to_come));
    to_come[shock] = false;
    present[shock] = true;
    if (!works(model, present)) break;
    if (!turnip) continue;
    const std::vector<int> component = components(model, present);
    discard(model, to_come, [&](int link) {
      const bool up =
          std::ranges::none_of(model.shocks_of[link], [&](int other) { return present[other]; });
      return up && component[model.ends[link].a] == 0;
    });
  }
  return hypoexponential(step_rates, &cancellation).cdf;
}

Real destroy_in_reverse(const Model& model, const std::vector<double>& rates, bool /*turnip*/,
                        Generator& generator, Cancellation& cancellation) {
  const std::vector<int> order = random_order(rates, generator);
  Flags present(rates.size(), true);
  size_t remaining = order.size();
  for (; !works(model, present); cancellation.check()) present[order[--remaining]] = false;
  Flags to_come(rates.size(), true);
  std::vector<Real> step_rates;
  for (size_t step = 0; step <= remaining; ++step) {
    cancellation.check();
    step_rates.push_back(total_rate(rates, to_come));
    to_come[order[step]] = false;
  }
  return hypoexponential(step_rates, &cancellation).cdf;
}

Plan plan(const Model& model, const Context& context, decltype(&repair) replicate,
          double (Shock::*rate)() const, bool turnip) {
  std::vector<double> rates;
  rates.reserve(model.shocks.size());
  for (const Shock& shock : model.shocks) rates.push_back((shock.*rate)());
  return make_plan(context, chunk_size(model),
                   [=, &model, &cancellation = context.cancellation](Generator& generator) {
                     return replicate(model, rates, turnip, generator, cancellation);
                   });
}

}  // namespace

Plan plan_crude(const Model& model, const Context& context) {
  return make_plan(context, chunk_size_for(30.0 * model.shock_count()),
                   [&model](Generator& generator) -> Real {
                     Flags present(model.shocks.size());
                     for (size_t shock = 0; shock < present.size(); ++shock)
                       present[shock] = draw_uniform(generator) < model.shocks[shock].q;
                     return works(model, present) ? 0 : 1;
                   });
}

Plan plan_pmc_anti(const Model& model, const Context& context) {
  if (model.is_of_flow()) return plan_levels(model, context);
  return plan(model, context, repair, &Shock::repair_rate, false);
}

Plan plan_turnip_anti(const Model& model, const Context& context) {
  return plan(model, context, repair, &Shock::repair_rate, true);
}

Plan plan_pmc_shock(const Model& model, const Context& context) {
  return plan(model, context, destroy, &Shock::failure_rate, false);
}

Plan plan_pmc_reverse(const Model& model, const Context& context) {
  return plan(model, context, destroy_in_reverse, &Shock::failure_rate, false);
}

Plan plan_turnip_shock(const Model& model, const Context& context) {
  return plan(model, context, destroy, &Shock::failure_rate, true);
}

}  // namespace rarenet::reference
