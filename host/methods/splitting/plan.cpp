#include "host/methods/splitting/plan.hpp"

#include "host/base/fingerprint.hpp"
#include "host/engine/cuda/cuda.hpp"
#include "host/methods/splitting/abreast.hpp"
#include "host/methods/splitting/hit_and_run.hpp"
#include "host/methods/splitting/pilot.hpp"

namespace rarenet {
namespace {

Plan plan_with_pilot(const Model& model, const Context& context, Timing timing, Move move) {
  return plan_splitting(
      find_ladder(std::make_shared<Terrain>(model, context), timing, move, context), context);
}

/// As SplittingView::ways.
std::vector<uint32_t> rows_of_ways(const Lists<ShockId>& ways, int shocks) {
  std::vector<uint32_t> rows((shocks + size_t{1}) * kWarpSize);
  for (int way = 0; way < SplittingView::kMostWays; ++way) {
    for (const size_t row : way < ways.size() ? ways[way] : Range<ShockId>{&shocks, &shocks + 1})
      rows[row * kWarpSize + way % kWarpSize] |= 1U << way / kWarpSize;
  }
  return rows;
}

}  // namespace

std::shared_ptr<const Ladder> find_ladder(std::shared_ptr<const Terrain> terrain, Timing timing,
                                          Move move, const Context& context) {
  // Levels depend only on how u falls with depth, so Gibbs chains find them for hit-and-run too.
  const Model& model = terrain->model;
  // Between terminals of high degree a cut is long, and so is a sweep.
  const double degree = std::min(model.arcs[0].size(), model.arcs[1].size());
  const auto most = static_cast<int>(std::clamp(1e7 / (degree * degree), 128.0, 3000.0));
  const int population = pilot_population(model, 4e6, 128, most);
  const FailureCurve curve =
      run_pilot(*terrain, timing, population, context.aside(Purpose::kLevels));
  const int split_factor = context.options.split_factor;
  return std::make_shared<Ladder>(std::move(terrain), timing, curve.level_depths(split_factor),
                                  move, split_factor);
}

SplittingView bind_ladder(Memory& memory, const Ladder& ladder, const CutEvents* events) {
  const Terrain& terrain = *ladder.terrain;
  const Model& model = terrain.model;
  SplittingView view{};
  view.move = ladder.move;
  view.levels = count_of(ladder.levels) - 1;
  view.split_factor = ladder.split_factor;
  std::vector<LevelRule> rules;
  std::vector<uint8_t> ways_help;
  const Lists<ShockId> ways = with_criterion(model, [&](auto criterion) {
    view.model = criterion.bind_for_searches(memory, model);
    view.judge_words = criterion.warp_judge_words(model);
    const auto all = criterion.all_ways_to_work(model, SplittingView::kMostWays);
    view.has_all_ways = all && model.shock_count() <= SplittingView::kMostTableShocks;
    return view.has_all_ways ? *all : terrain.trees;
  });
  for (const Level& level : ladder.levels) {
    rules.insert(rules.end(), level.rules.begin(), level.rules.end());
    ways_help.push_back(static_cast<uint8_t>(view.has_all_ways || level.trees_help));
  }
  view.classes = count_of(terrain.class_q);
  view.class_of = memory.put(terrain.class_of);
  view.rules = memory.put(rules);
  view.ways = memory.put(rows_of_ways(ways, model.shock_count()));
  view.ways_help = memory.put(ways_help);
  if (events == nullptr) return view;
  view.events = events->bind(memory);
  std::vector<ShockId> places(terrain.original.size());
  for (ShockId place = 0; place < count_of(places); ++place)
    places[terrain.original[place]] = place;
  view.place_of = memory.put(places);
  return view;
}

uint64_t identity_of(const Ladder& ladder) {
  Fingerprint hash;
  // Rounded, since the last bits of a logarithm can differ between machines.
  for (const Level& level : ladder.levels) hash.add_real(static_cast<float>(level.depth));
  return hash.value();
}

std::unique_ptr<Sampler> make_splitting_sampler(const Context& context,
                                                const std::shared_ptr<const Ladder>& ladder,
                                                const std::shared_ptr<const CutEvents>& events,
                                                const std::function<Worker()>& make_worker,
                                                uint64_t block_size) {
  const Workload workload{ladder->work_per_root()};
  return on_chosen_device(
      context, workload,
      [&] { return make_cpu_sampler(context, workload.chunk_size, make_worker, block_size); },
      [context, workload, ladder, events](const GpuSurvey& gpus) {
        return make_cuda_splitting_sampler(
            context, gpus, workload, ladder->unit,
            [&](Memory& memory) { return bind_ladder(memory, *ladder, events.get()); });
      });
}

Plan plan_splitting(const std::shared_ptr<const Ladder>& ladder, const Context& context) {
  const bool may_go_abreast = ladder->move == Move::kGibbs && context.device != Device::kCuda &&
                              !context.tuning.draws_one_by_one;
  const auto abreast = std::make_shared<const std::optional<AbreastLadder>>(
      may_go_abreast ? AbreastLadder::if_faster(*ladder) : std::nullopt);
  const auto make_worker = [ladder, abreast, context] {
    return with_criterion(ladder->terrain->model, [&]<class Criterion>(Criterion) {
      if (*abreast) return worker_of<AbreastTrajectory<Criterion>>(**abreast, context);
      return ladder->move == Move::kGibbs
                 ? worker_of<Trajectory<GibbsMover<Criterion>>>(*ladder, context)
                 : worker_of<Trajectory<HitAndRunMover<Criterion>>>(*ladder, context);
    });
  };
  return {.sampler = make_splitting_sampler(context, ladder, nullptr, make_worker,
                                            *abreast ? AbreastLadder::kRootsInABlock : 0),
          .identity = identity_of(*ladder),
          .draws_by_device = true};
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
