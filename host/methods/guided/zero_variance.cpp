#include "host/methods/guided/zero_variance.hpp"

#include <fmt/core.h>

#include "host/criteria/connectivity/reduce.hpp"
#include "host/engine/cpu/cpu_sampler.hpp"
#include "host/methods/exact/order.hpp"
#include "host/methods/guided/alpha.hpp"
#include "host/methods/guided/recursion.hpp"
#include "host/methods/guided/spines.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

/// With --series-parallel: one shock at the first terminal is decided, and the graph reduced again.
Decomposition decide_one_shock(const Model& model, Real beta) {
  const ShockId shock = Elements(model).list[0].shock;
  Decomposition parts{0, {Cell{0, 0, {shock}, {}}, Cell{0, 0, {}, {shock}}}};
  std::array<Approximation, 2> after;
  for (const int down : {0, 1}) {
    const Reduction rest = reduce(within(model, parts.cells[down]));
    const Approximation left = rest.model.certain
                                   ? Approximation{}
                                   : Walker(rest.model, Elements(rest.model), beta).approximation();
    after[down] = {rest.offset + rest.factor * left.cut, rest.offset + rest.factor * left.path};
  }
  const Choice choice(0, model.shocks[shock].q, after, beta);
  for (const int down : {0, 1}) {
    parts.cells[down].chance = choice.probability[down];
    parts.cells[down].weight = choice.likelihood_ratio[down];
  }
  return parts;
}

/// Breadth first would decide all links of a hub before any path through it is known to be broken.
/// The order of an exact sweep finishes each neighbourhood instead: on 200 parallel rails, that
/// lowers the variance fifty times.
Elements elements_for_paths(const Model& model, const Context& context) {
  Elements elements(model);
  if (const auto order = sweep_order(model, 1e6, context.cancellation))
    elements.reorder(model, *order);
  return elements;
}

void check_flows_fit(const Model& model, const Elements& elements) {
  if (CutGuide::bytes(model, elements) < 5e8) return;
  throw InputError(
      fmt::format("a flow for each of {} terminals would take too much memory on this network; use "
                  "--method auto or --method gs",
                  model.terminals));
}

Plan plan_with_beta(const Model& model, const Context& context, Real beta) {
  if (context.options.series_parallel) {
    return plan_recursion(model, context,
                          [beta](const Model& reduced) { return decide_one_shock(reduced, beta); });
  }
  const Elements elements = beta > 0 ? elements_for_paths(model, context) : Elements(model);
  if (beta < 1) check_flows_fit(model, elements);
  const uint64_t chunk_size =
      chunk_size_for((beta > 0 ? 200.0 : 20.0) * model.link_count() * (model.terminals - 1));
  return {make_cpu_sampler(context, chunk_size, [&model, elements, beta, context] {
    return worker_of<SpineSampler>(model, elements, beta, context);
  })};
}

}  // namespace

Plan plan_is_mincut(const Model& model, const Context& context) {
  return plan_with_beta(model, context, 0);
}

Plan plan_is_minpath(const Model& model, const Context& context) {
  return plan_with_beta(model, context, 1);
}

Plan plan_is_mixed(const Model& model, const Context& context) {
  const Elements elements = elements_for_paths(model, context);
  check_flows_fit(model, elements);
  const Real beta = choose_beta(model, elements, context);
  Plan plan = plan_with_beta(model, context, beta);
  if (plan.sampler) plan.reason = fmt::format("alpha = 1 - {:.4g}", beta);
  return plan;
}

}  // namespace rarenet
