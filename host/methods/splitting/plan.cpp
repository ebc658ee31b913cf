#include "host/methods/splitting/plan.hpp"

#include "host/base/fingerprint.hpp"
#include "host/engine/cpu/cpu_sampler.hpp"
#include "host/engine/cuda/cuda.hpp"
#include "host/methods/splitting/hit_and_run.hpp"
#include "host/methods/splitting/pilot.hpp"

namespace rarenet {
namespace {

Plan plan_with_pilot(const Model& model, const Context& context, Timing timing, Move move) {
  return plan_splitting(
      find_ladder(std::make_shared<Terrain>(model, context), timing, move, context), context);
}

}  // namespace

std::shared_ptr<const Ladder> find_ladder(std::shared_ptr<const Terrain> terrain, Timing timing,
                                          Move move, const Context& context) {
  // Levels depend only on how u falls with depth, so Gibbs chains find them for hit-and-run too.
  const Model& model = terrain->model;
  // A sweep may search once for each link of a cut, so between terminals of high degree its cost is
  // quadratic.
  const double degree = std::min(model.arcs[0].size(), model.arcs[1].size());
  const auto most = static_cast<int>(std::clamp(1e7 / (degree * degree), 128.0, 3000.0));
  const int population = pilot_population(model, 4e6, 128, most);
  const FailureCurve curve =
      run_pilot(*terrain, timing, population, context.aside(Purpose::kLevels));
  const int split_factor = context.options.split_factor;
  return std::make_shared<Ladder>(std::move(terrain), timing, curve.level_depths(split_factor),
                                  move, split_factor);
}

SplittingView bind_ladder(Memory& memory, const Ladder& ladder) {
  const Terrain& terrain = *ladder.terrain;
  std::vector<LevelRule> rules;
  for (const Level& level : ladder.levels)
    rules.insert(rules.end(), level.rules.begin(), level.rules.end());
  return {memory.put(terrain.model),
          ladder.move,
          count_of(ladder.levels) - 1,
          ladder.split_factor,
          count_of(terrain.class_q),
          memory.put(terrain.class_of),
          memory.put(rules)};
}

uint64_t identity_of(const Ladder& ladder) {
  Fingerprint hash;
  // Rounded, since the last bits of a logarithm can differ between machines.
  for (const Level& level : ladder.levels) hash.add_real(static_cast<float>(level.depth));
  return hash.value();
}

Plan plan_splitting(const std::shared_ptr<const Ladder>& ladder, const Context& context) {
  const uint64_t chunk_size = chunk_size_for(ladder->work_per_root());
  const std::vector<Gpu> gpus = gpus_for(context);
  if (!gpus.empty()) {
    return {.sampler = make_cuda_splitting_sampler(
                context, gpus, chunk_size, ladder->unit,
                [&](Memory& memory) { return bind_ladder(memory, *ladder); }),
            .identity = identity_of(*ladder)};
  }
  return {.sampler = make_cpu_sampler(
              context, chunk_size,
              [ladder, context] {
                return with_criterion(ladder->terrain->model, [&]<class Criterion>(Criterion) {
                  return ladder->move == Move::kGibbs
                             ? worker_of<Trajectory<GibbsMover<Criterion>>>(*ladder, context)
                             : worker_of<Trajectory<HitAndRunMover<Criterion>>>(*ladder, context);
                });
              }),
          .identity = identity_of(*ladder)};
}

Plan plan_gs_anti(const Model& model, const Context& context) {
  return plan_with_pilot(model, context, Timing::kAntiShocks, Move::kGibbs);
}

Plan plan_gs_shock(const Model& model, const Context& context) {
  return plan_with_pilot(model, context, Timing::kShocks, Move::kGibbs);
}

Plan plan_gs_hit_and_run(const Model& model, const Context& context) {
  return plan_with_pilot(model, context, Timing::kShocks, Move::kHitAndRun);
}

}  // namespace rarenet
