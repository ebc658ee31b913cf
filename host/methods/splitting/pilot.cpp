#include "host/methods/splitting/pilot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

namespace rarenet {
namespace {

// Each step aims to keep this share of the population, and is tried again outside the limits.
constexpr double kAimedSurvival = 0.4;
constexpr double kLeastSurvival = 0.2;
constexpr double kMostSurvival = 0.65;
constexpr int kMostTries = 60;
constexpr double kLowestLogFailure = -7000;  // About 10,000 halvings, or 1e-3000.

template <class Mover>
class Pilot {
 public:
  Pilot(const Terrain& terrain, Timing timing, int population, const Context& context)
      : terrain_(terrain),
        timing_(timing),
        context_(context),
        movers_(context.threads),
        chains_(population),
        children_(population),
        survived_(population) {}

  FailureCurve run(const std::function<void(const PilotStep&)>& after_step) {
    double step =
        std::min(1.0, -0.7 / terrain_.class_log_q[terrain_.class_of[terrain_.class_of.size() / 2]]);
    for (int steps = 1; depth() < 1; ++steps) {
      const FailureCurve::Point before = curve_.points.back();
      if (depth() > 0) regrow();
      advance(step);
      if (after_step) after_step({survived_, parents_, static_cast<double>(work_)});
      const double slope =
          (curve_.log_unreliability() - before.log_failure) / (depth() - before.depth);
      step = slope < 0 ? std::log(kAimedSurvival) / slope : 1;
      if (steps >= 100 && curve_.log_unreliability() / depth() < kLowestLogFailure)
        stall("the unreliability is heading below 1e-3000");
    }
    return curve_;
  }

 private:
  double depth() const { return curve_.points.back().depth; }

  [[noreturn]] void stall(const char* cause) const {
    throw LevelsStalled(
        fmt::format("the splitting levels stopped advancing at a probability of about 1e{:.0f}: "
                    "{}; try --method exact or --method turnip",
                    curve_.log_unreliability() / std::log(10.0), cause));
  }

  /// Calls `body` for each item, in blocks that each have a stream of their own.
  void for_each(size_t count, const std::function<void(Mover&, size_t)>& body) {
    constexpr size_t kBlock = 16;
    ++passes_;
    // Waking a thread costs more than a small pass does.
    Context context = context_;
    if (!terrain_.model.is_of_flow() &&
        chains_.size() *
                (50 + (parents_.empty() ? terrain_.class_of.size() : parents_[0].shocks.size())) <
            50'000)
      context.threads = 1;
    parallel_for(context, (count + kBlock - 1) / kBlock, [&](size_t block, int thread) {
      if (!movers_[thread]) movers_[thread] = std::make_unique<Mover>(terrain_);
      movers_[thread]->judge().stop_at(context_.cancellation);
      movers_[thread]->random().restart(context_.key().at(passes_ << 32 | block));
      for (size_t item = block * kBlock; item < std::min(count, (block + 1) * kBlock); ++item)
        body(*movers_[thread], item);
      if constexpr (requires { movers_[0]->judge().finish_task(); })
        work_ += movers_[thread]->judge().finish_task();
    });
  }

  /// Brings the population back to its size, by sweeps from the survivors.
  void regrow() {
    const Level level(terrain_, timing_, depth(), depth());
    for_each(parents_.size(), [&](Mover& mover, size_t parent) {
      ShockChain chain = parents_[parent];
      for (size_t slot = parent; slot < chains_.size(); slot += parents_.size()) {
        mover.move(level, chain);
        chains_[slot] = chain;
      }
    });
  }

  double survival_at(double target) {
    const Level here(terrain_, timing_, depth(), target);
    const Level next(terrain_, timing_, target, target);
    for_each(chains_.size(), [&](Mover& mover, size_t slot) {
      survived_[slot] = static_cast<char>(
          here.depth == 0 ? mover.start(next, children_[slot])
                          : mover.promote(here, next, chains_[slot], children_[slot]));
    });
    return static_cast<double>(std::ranges::count(survived_, 1)) /
           static_cast<double>(survived_.size());
  }

  void advance(double step) {
    const FailureCurve::Point from = curve_.points.back();
    std::vector<FailureCurve::Point> found;  // Tries that fell short still lie on the curve.
    double too_short = 0;
    double too_long = 2;
    for (int tries = 0; tries < kMostTries; ++tries) {
      const double target = std::min(1.0, from.depth + step);
      step = target - from.depth;
      const double survival = survival_at(target);
      if (survival >= kLeastSurvival) {
        found.push_back({target, std::min(from.log_failure + std::log(survival),
                                          found.empty() ? 0 : found.back().log_failure)});
      }
      if (survival >= kLeastSurvival && (survival <= kMostSurvival || target == 1)) {
        curve_.points.insert(curve_.points.end(), found.begin(), found.end());
        parents_.clear();
        for (size_t slot = 0; slot < children_.size(); ++slot) {
          if (survived_[slot] != 0) parents_.push_back(children_[slot]);
        }
        return;
      }
      (survival < kLeastSurvival ? too_long : too_short) = step;
      step = too_long < 2 ? (too_short + too_long) / 2 : 2 * step;
    }
    stall("no deeper level keeps a fair share of the chains");
  }

  const Terrain& terrain_;
  Timing timing_;
  const Context& context_;
  std::vector<std::unique_ptr<Mover>> movers_;
  std::vector<ShockChain> parents_;
  std::vector<ShockChain> chains_;
  std::vector<ShockChain> children_;
  std::vector<char> survived_;
  FailureCurve curve_;
  uint64_t passes_ = 0;
  std::atomic<int64_t> work_ = 0;
};

}  // namespace

std::vector<double> FailureCurve::level_depths(int split_factor) const {
  const double drop = std::log(split_factor);
  std::vector<double> depths;
  auto after = points.begin();
  for (int level = 1; -(level + 0.3) * drop > log_unreliability(); ++level) {
    while (after->log_failure > -level * drop) ++after;
    const Point& before = after[-1];
    depths.push_back(
        std::lerp(before.depth, after->depth,
                  (before.log_failure + level * drop) / (before.log_failure - after->log_failure)));
  }
  depths.push_back(1);
  return depths;
}

int pilot_population(const Model& model, double shock_visits, int least, int most) {
  return static_cast<int>(
      std::clamp<double>(shock_visits / (model.shock_count() + model.link_count()), least, most));
}

FailureCurve run_pilot(const Terrain& terrain, Timing timing, int population,
                       const Context& context,
                       const std::function<void(const PilotStep&)>& after_step) {
  return with_criterion(terrain.model, [&]<class Criterion>(Criterion) {
    return Pilot<GibbsMover<Criterion>>(terrain, timing, population, context).run(after_step);
  });
}

}  // namespace rarenet
