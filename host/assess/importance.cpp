#include "host/assess/importance.hpp"

#include <map>

#include "host/driver/run.hpp"
#include "host/exact/sweep.hpp"
#include "host/methods/cuts.hpp"

namespace rarenet {
namespace {

constexpr size_t kCutsListed = 10;

class Namer {
 public:
  explicit Namer(const Network& network) : network_(network) {}

  Component of(const Shock& shock) {
    const auto index = static_cast<size_t>(shock.index);
    if (shock.kind == Component::Kind::kNode) return {shock.kind, index, network_.nodes[index].id};
    if (shock.kind == Component::Kind::kGroup)
      return {shock.kind, index, network_.groups[index].name};
    if (link_names_.empty()) link_names_ = link_names(network_);
    return {shock.kind, index, link_names_[index]};
  }

  Cut of(const Model& model, const CutEvent& event) {
    Cut cut{{}, to_magnitude(to_scaled(event.probability))};
    for (const ShockId shock : event.clauses.items) cut.members.push_back(of(model.shocks[shock]));
    std::ranges::sort(cut.members, {},
                      [](const Component& member) { return std::pair(member.kind, member.index); });
    return cut;
  }

 private:
  const Network& network_;
  std::vector<std::string> link_names_;
};

/// A shock's share is P(it is present, and the network would work without it) / u: a ratio of two
/// means over the same replications, with the error of such a ratio.
class ShareSampler {
 public:
  ShareSampler(const Survey& found, const Context& context)
      : found_(found),
        context_(context),
        ladder_(ladder_of(found, context)),
        unit_(Scaled::from_log(found.curve.log_unreliability())),
        sums_(found.terrain->model.shocks.size()),
        workers_(context.threads) {}

  void run(double rel_error) {
    constexpr uint64_t kBatch = 256;
    constexpr double kMostWork = 3e10;
    std::vector<Replication> batch(kBatch);
    const Stopwatch clock;
    do {
      parallel_for(context_, kBatch, [&](size_t i, int thread) {
        batch[i] = replicate(static_cast<uint64_t>(count_) + i, thread);
      });
      for (const Replication& replication : batch) add(replication);
    } while (!has_reached(rel_error) && count_ * ladder_->work_per_root() < kMostWork &&
             clock.seconds() < time_limit(context_.options));
  }

  void report(Namer& namer, Result& result) const {
    const Model& model = found_.terrain->model;
    const Scaled unreliability = unit_ * (total_.sum / count_);
    for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
      const Sums& own = sums_[shock];
      if (own.sum == 0) continue;
      const double share = own.sum / total_.sum;
      const double spread = own.squares - 2 * share * own.products + share * share * total_.squares;
      const double error = std::max(std::sqrt(std::max(spread, 0.0)) / total_.sum, unseen());
      result.importance.push_back(
          {namer.of(model.shocks[shock]),
           (unreliability * share / to_scaled(model.shocks[shock].q)).value(), share, error});
    }
  }

 private:
  struct Replication {
    double value = 0;
    std::map<ShockId, double> needed;
  };
  struct Sums {
    double sum = 0;
    double squares = 0;
    double products = 0;
  };
  struct Worker {
    CutSampler sampler;
    CutFinder finder;
  };

  double unseen() const { return ladder_->mean_surviving_root() / count_; }

  bool has_reached(double rel_error) const {
    const double variance = total_.squares / (total_.sum * total_.sum) - 1 / count_;
    return count_ >= 4 * kFewestReplications && unseen() < rel_error / 2 &&
           variance < rel_error * rel_error;
  }

  Replication replicate(uint64_t number, int thread) {
    if (!workers_[thread])
      workers_[thread] = std::make_unique<Worker>(
          Worker{{found_, *ladder_, context_}, CutFinder(*found_.terrain)});
    CutFinder& finder = workers_[thread]->finder;
    Replication replication;
    Boundary cut;
    const Scaled value =
        workers_[thread]->sampler.replicate(number, [&](const ShockList& shocks, Scaled weight) {
          finder.set_present(shocks, 1);
          finder.find_cut(cut);
          // A shock that the failure needs is in every cut of the state.
          for (const ShockId shock : shocks_in(cut)) {
            finder.present()[shock] = 0;
            if (!finder.find_cut(cut)) replication.needed[shock] += (weight / unit_).value();
            finder.present()[shock] = 1;
          }
          finder.set_present(shocks, 0);
        });
    replication.value = (value / unit_).value();
    return replication;
  }

  void add(const Replication& replication) {
    const auto add_to = [&](Sums& sums, double value) {
      sums.sum += value;
      sums.squares += value * value;
      sums.products += value * replication.value;
    };
    ++count_;
    add_to(total_, replication.value);
    for (const auto& [shock, value] : replication.needed) add_to(sums_[shock], value);
  }

  const Survey& found_;
  Context context_;
  std::shared_ptr<const Ladder> ladder_;
  Scaled unit_;  // Near u, to keep the sums within the range of a double.
  double count_ = 0;
  Sums total_;
  std::vector<Sums> sums_;
  std::vector<std::unique_ptr<Worker>> workers_;
};

bool add_exact_shares(const Model& model, const Context& context, Namer& namer, Result& result) {
  SweepBudget budget{2e7};
  const std::optional<ExactSolution> solution = sweep(model, budget, context.cancellation, true);
  if (!solution) return false;
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    const Real birnbaum = solution->birnbaum[shock];
    result.importance.push_back(
        {namer.of(model.shocks[shock]), static_cast<double>(birnbaum),
         static_cast<double>(
             std::min<Real>(model.shocks[shock].q * birnbaum / solution->unreliability, 1)),
         0});
  }
  return true;
}

}  // namespace

void add_importance(const Network& network, const Model& model, bool try_exact,
                    const Context& context, Result& result) {
  if (model.certain) return;
  Namer namer(network);
  // The model is not reduced, so that every shock is still one of the user's components.
  const bool is_exact = try_exact && add_exact_shares(model, context, namer, result);
  try {
    const std::shared_ptr<const Survey> found = survey(model, context, kSurveyVisits);
    for (size_t i = 0; i < std::min(found->cuts.size(), kCutsListed); ++i)
      result.cuts.push_back(namer.of(found->terrain->model, found->cuts[i]));
    if (!is_exact) {
      ShareSampler shares(*found, context.aside(Purpose::kImportance));
      shares.run(context.options.rel_error.value_or(0.01));
      shares.report(namer, result);
    }
  } catch (const LevelsStalled& stall) {
    result.warnings.push_back(std::string("no cuts or sampled shares, since ") + stall.what());
  }
  std::ranges::stable_sort(result.importance, std::greater<>(), &Importance::share);
}

std::optional<Cut> likeliest_cut(const Network& network) {
  constexpr int kMostLinksForGroups = 20'000;
  const Model model = build_model(network);
  if (model.certain) return std::nullopt;
  Namer namer(network);
  // A flow cannot weigh groups.
  if (!network.groups.empty() && model.link_count() <= kMostLinksForGroups) {
    const Options options;
    Cancellation never;
    const auto found = survey(model, {options, never}, kSurveyVisits / 3);
    return namer.of(found->terrain->model, found->cuts.at(0));
  }
  const std::vector<CutEvent> cuts = evident_cuts(model);
  if (cuts.empty()) return std::nullopt;
  return namer.of(model, cuts[0]);
}

}  // namespace rarenet
