#include "host/methods/sweep/plan.hpp"

#include <fmt/core.h>

#include "host/base/fingerprint.hpp"
#include "host/criteria/connectivity/reduce.hpp"
#include "host/engine/thread_sampler.hpp"
#include "host/methods/sweep/order.hpp"
#include "host/methods/sweep/program.hpp"
#include "host/methods/sweep/steering.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

constexpr int kMostTerminals = 8;
constexpr int kMostWords = 4;
constexpr int kMostOpenGroups = 24;
/// The stored steps of one beam take about 20 bytes for each.
constexpr double kMostStatesStored = 6e6;
constexpr int kNarrowestBeam = 96;
/// The product of the factors at a node must stay within the range of a double.
constexpr double kMostFlowAtNode = 500;

using Flows = std::vector<std::vector<double>>;

/// What a program refers to, kept in one place.
struct Setting {
  explicit Setting(std::shared_ptr<const Reduction> of)
      : rest(std::move(of)), causes(rest->model) {}

  std::shared_ptr<const Reduction> rest;
  Causes causes;
  std::vector<BeamProgram> programs;
};

bool fits_a_double(const Model& model, const Flows& flows) {
  for (NodeId node = model.terminals; node < model.nodes; ++node) {
    for (const std::vector<double>& flow : flows) {
      double total = 0;
      for (const Arc arc : model.arcs[node]) total += std::abs(flow[arc.link]);
      if (!(total < kMostFlowAtNode)) return false;
    }
  }
  return true;
}

class SweepTuner {
 public:
  SweepTuner(const Survey& survey, const Context& context)
      : survey_(survey),
        model_(survey.model()),
        context_(context),
        setting_(std::make_shared<Setting>(survey.basis().rest)) {}

  Candidate run() {
    if (model_.is_of_flow() || model_.terminals > kMostTerminals ||
        model_.nodes * double{kNarrowestBeam} > kMostStatesStored)
      return {};
    const std::vector<NodeOrder> orders = layered_orders(model_);
    for (const NodeOrder& order : orders) {
      if (order.mean_frontier > std::min(3 * orders[0].mean_frontier, 64.0 * kMostWords)) break;
      BeamProgram program(model_, setting_->causes, order.nodes);
      if (program.words() <= kMostWords && program.most_open_groups() <= kMostOpenGroups &&
          program.steps() * kNarrowestBeam <= kMostStatesStored)
        setting_->programs.push_back(std::move(program));
    }
    const Scaled at_least = to_scaled(survey_.events()->union_at_least(model_));
    if (setting_->programs.empty() || !steer_for(at_least)) return {};
    size_t program = 0;
    int width = kNarrowestBeam;
    Candidate best = tried(0, width);
    for (size_t other = 1; other < setting_->programs.size(); ++other) {
      Candidate rival = tried(other, width);
      if (!is_better(rival, best)) continue;
      best = std::move(rival);
      program = other;
    }
    // A beam that is too narrow is mostly far too low, and its pilot does not show it. So the width
    // grows until the replications nearly agree.
    const double most_width = std::min<double>(
        BeamKernel::kMostWidth, kMostStatesStored / setting_->programs[program].steps());
    while (spread_of(best) > kSettledSpread && 3 * width <= most_width) {
      if (!steer_for(std::max(at_least, best.pilot.mean()))) return {};
      const double before = spread_of(best);
      best = tried(program, width *= 3);
      // What is left then comes from the draws, and is as cheaply averaged out by more beams.
      if (before < 1 && spread_of(best) > before / 3) break;
    }
    if (spread_of(best) > kMostSpread) best.work = std::numeric_limits<double>::infinity();
    return best;
  }

 private:
  static constexpr double kSettledSpread = 0.03;
  static constexpr double kMostSpread = 3;

  /// The relative variance of the pilot's replications.
  static double spread_of(const Candidate& candidate) {
    return static_cast<double>(candidate.pilot.count) / effective_hits(candidate.pilot) - 1;
  }

  static bool is_better(const Candidate& a, const Candidate& b) {
    return spread_of(a) < spread_of(b) && b.pilot.mean() < a.pilot.mean() * 2;
  }

  /// With a flow of -ln u, the states that have yet to make their cut weigh as much as those that
  /// have made it.
  bool steer_for(Scaled unreliability) {
    const double value = std::max(-unreliability.ln(), 0.0);
    if (flows_ && std::abs(value - value_) < 0.7) return true;
    Flows flows(model_.terminals - 1);
    parallel_for(context_, flows.size(), [&](size_t part, int) {
      flows[part] = spread_flow(model_, setting_->causes, static_cast<NodeId>(part + 1), value,
                                context_.cancellation);
    });
    value_ = value;
    flows_ = std::make_shared<Flows>(std::move(flows));
    return fits_a_double(model_, *flows_);
  }

  Candidate tried(size_t index, int width) const {
    const BeamProgram& program = setting_->programs[index];
    const double work = (model_.terminals - 1) * (25.0 + 5 * program.words()) * program.choices() *
                        width * program.steps();
    const auto make_plan = [basis = survey_.basis(), setting = setting_, flows = flows_, index,
                            width, work, value = value_](const Context& context) {
      Plan plan = basis.begin_plan("sweep");
      const auto bind = [setting, flows, index, width](Memory& memory) {
        return setting->programs[index].bind(memory, *flows, width);
      };
      plan.sampler = make_thread_sampler(context, {work}, bind);
      plan.make_replayer = replayer_of(context, bind);
      // A replication is itself a sum over many thousands of states.
      plan.fewest_replications = 50;
      plan.unseen_outcome = 0.5;
      plan.identity =
          Fingerprint().add(index).add(width).add_real(static_cast<float>(value)).value();
      plan.work_per_replication = work;
      return plan;
    };
    return forecast(make_plan, context_, 5e7, 12, 100);
  }

  const Survey& survey_;
  const Model& model_;
  const Context& context_;
  std::shared_ptr<Setting> setting_;
  std::shared_ptr<const Flows> flows_;
  double value_ = 0;
};

}  // namespace

Candidate tune_sweep(const Survey& survey, const Context& context) {
  return SweepTuner(survey, context).run();
}

Plan plan_sweep(const Model& model, const Context& context) {
  const auto rest = std::make_shared<const Reduction>(without_fatal_shocks(model));
  if (rest->model.certain)
    return {.offset = to_scaled(rest->offset), .reason = "every shock that matters is fatal alone"};
  const Candidate tuned = tune_sweep(Survey(rest, context.cancellation), context);
  if (!tuned.make_plan) {
    throw InputError(fmt::format(
        "--method sweep takes up to {} terminals, a frontier of {} nodes (half as "
        "many where nodes fail) and {} groups, {:.0f} nodes in all, and probabilities above about "
        "1e-100; "
        "use --method auto",
        kMostTerminals, 64 * kMostWords, kMostOpenGroups, kMostStatesStored / kNarrowestBeam));
  }
  Plan plan = tuned.make_plan(context);
  plan.pilot_was_erratic = std::isinf(tuned.work);
  return plan;
}

}  // namespace rarenet
