#include "host/methods/permutation/plan.hpp"

#include "host/engine/thread_sampler.hpp"
#include "host/methods/permutation/circuit.hpp"
#include "host/methods/permutation/clock.hpp"
#include "host/methods/permutation/levels.hpp"
#include "kernels/thread/destruction.hpp"
#include "kernels/thread/repair.hpp"

namespace rarenet {
namespace {

bool has_equal_rates(const Model& model, Direction direction) {
  const auto [slowest, fastest] = std::ranges::minmax(rates_of(model, direction));
  return slowest == fastest;
}

template <class Time>
Plan plan_circuit(const Model& model, const Context& context, const Workload& workload,
                  const Circuit& circuit, Direction direction, bool turnip) {
  return {
      make_thread_sampler(context, workload, [&model, circuit, direction, turnip](Memory& memory) {
        return CircuitKernel<Time>{bind_circuit(memory, model, circuit, direction, turnip)};
      })};
}

std::vector<FourNodes> neighbours_in_fours(const Model& model) {
  std::vector<FourNodes> fours(model.nodes);
  for (uint32_t node = 0; node < static_cast<uint32_t>(model.nodes); ++node) {
    const FourNodes padding{{node, node, node, node}, 0};
    uint32_t entry = node;
    fours[entry] = padding;
    int filled = 0;
    for (const Arc arc : model.arcs[static_cast<NodeId>(node)]) {
      if (filled == 4) {
        entry = fours[entry].more = fours.size();
        fours.push_back(padding);
        filled = 0;
      }
      fours[entry].nodes[filled++] = arc.to;
    }
  }
  return fours;
}

Plan plan_repair(const Model& model, const Context& context, bool turnip) {
  if (const auto circuit = has_equal_rates(model, Direction::kRepair)
                               ? compile_circuit(model, turnip)
                               : std::nullopt) {
    const Workload workload{linear_work(model).work / 4, 4 * linear_work(model).chunk_size};
    // Only the turnip has gates enough to repay the CPU for shortening the times.
    const auto plan = turnip ? plan_circuit<uint16_t> : plan_circuit<uint32_t>;
    return plan(model, context, workload, *circuit, Direction::kRepair, turnip);
  }
  return {make_thread_sampler(context, linear_work(model), [&model, turnip](Memory& memory) {
    return RepairKernel{memory.put(model), bind_clock(memory, model, Direction::kRepair), turnip,
                        memory.put(neighbours_in_fours(model))};
  })};
}

Plan plan_destruction(const Model& model, const Context& context, Destruction scan) {
  return {make_thread_sampler(context, linear_work(model), [&model, scan](Memory& memory) {
    return DestructionKernel{memory.put(model), bind_clock(memory, model, Direction::kFailure),
                             scan};
  })};
}

}  // namespace

Plan plan_pmc_anti(const Model& model, const Context& context) {
  if (!model.is_of_flow()) return plan_repair(model, context, false);
  return {make_thread_sampler(context, {3 * linear_work(model).work},
                              [&model](Memory& memory) { return bind_levels(memory, model); })};
}

Plan plan_turnip_anti(const Model& model, const Context& context) {
  return plan_repair(model, context, true);
}

Plan plan_pmc_shock(const Model& model, const Context& context) {
  const bool is_small = model.shock_count() <= CircuitView::kMostDestroyed &&
                        has_equal_rates(model, Direction::kFailure);
  const auto circuit = is_small ? compile_circuit(model, false) : std::nullopt;
  return circuit ? plan_circuit<uint32_t>(model, context, linear_work(model), *circuit,
                                          Direction::kFailure, false)
                 : plan_destruction(model, context, Destruction::kForward);
}

Plan plan_pmc_reverse(const Model& model, const Context& context) {
  return plan_destruction(model, context, Destruction::kReverse);
}

Plan plan_turnip_shock(const Model& model, const Context& context) {
  return plan_destruction(model, context, Destruction::kTurnip);
}

}  // namespace rarenet
