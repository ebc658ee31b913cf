#include "host/methods/tilts/tuner.hpp"

#include "host/base/fingerprint.hpp"
#include "host/engine/ranks.hpp"
#include "host/engine/statistics.hpp"
#include "host/methods/tilts/set_search.hpp"

namespace rarenet {
namespace {

// In rough nanoseconds of one core: the work of each stage of a round.
constexpr std::array kRoundWork{1.5e8, 6e8, 2e9, 5e9, 5e9};
/// Over the aimed error.
constexpr double kScatteredShare = 3;
constexpr int kFewestChains = 64;
/// Of a logarithm. A rougher population has too few families to be a witness.
constexpr double kRoughestOpinion = 1;

class MixtureTuner {
 public:
  MixtureTuner(Survey& survey, const TiltBasis& basis, const Context& context)
      : survey_(survey), basis_(basis), context_(context), learner_(basis, events(), context) {}

  TunedMixture run() {
    const Scaled listed = to_scaled(events()->union_at_least(basis_.model));
    NodeSets found = search_node_sets(basis_.model, basis_.graph, listed, context_);
    learner_.add_sets(std::move(found.sets), found.rough_value, kRoundWork[0] / 2);
    if (!found.rough_value.is_zero())
      learner_.add_pockets(found.states, found.rough_value, kRoundWork[0] / 2);
    learner_.fit_shares(kRoundWork[0] / 4);
    list_more_cuts();
    tuned_ = {learner_.mixture(), learner_.trial(), learner_.sets()};
    // A checkpoint must find the same mixture again, and so must every rank.
    constexpr double kShareOfTime = 0.6;
    const bool may_stop_early =
        context_.options.checkpoint.empty() && rank_count(context_.options.cluster) == 1;
    Cancellation cancellation(context_.cancellation,
                              may_stop_early ? kShareOfTime * context_.cancellation.seconds_left()
                                             : std::numeric_limits<double>::infinity());
    try {
      if (context_.has_witnesses) until_cancelled([&] { improve(cancellation); });
    } catch (const LevelsStalled&) {
      tuned_.second_opinion.reset();
    }
    context_.cancellation.check();
    return std::move(tuned_);
  }

 private:
  /// Karp and Luby's estimator is of no use once several cuts hold at a time.
  std::shared_ptr<const CutEvents> events() const {
    if (survey_.events()->total() < 0.5) return survey_.events();
    return std::make_shared<CutEvents>(basis_.model, std::vector<CutEvent>());
  }

  /// A cut with one more member is far rarer, but there are far more of them. Where they begin to
  /// show beside a list that has most of the value, listing them is the cheapest way to count them.
  void list_more_cuts() {
    constexpr double kDepth = 1e-5;
    const Trial& trial = learner_.trial();
    if (trial.listed.mean() < trial.tally.mean() ||
        trial.tally.mean() < trial.value() * (10 * kDepth))
      return;
    survey_.deepen(kDepth, kRoundWork[0] / kNanosecondsPerSearchStep / 2);
    learner_.set_events(events());
    learner_.fit_shares(kRoundWork[0] / 8);
  }

  void improve(Cancellation& cancellation) {
    const Context context = context_.until(cancellation);
    learner_.stop_at(cancellation);
    // Pockets come in endless variety, and splitting, too, can miss a large one. So where they
    // matter, their search gets more time, and one population is not enough.
    bool has_gap = tuned_.scattered_share() > kScatteredShare * context.tuning.aimed_error;
    if (has_gap) {
      learner_.add_pockets({}, tuned_.value(), kRoundWork[1]);
      learner_.fit_shares(kRoundWork[0]);
    }
    const Terrain terrain(basis_.model, context);
    Exploration latest = explore_with(terrain, kFewestChains, context);
    for (size_t round = 0;; ++round) {
      // Where the cuts are not nearly all listed, more rests on the witnesses.
      const bool is_listed =
          tuned_.trial.tally.mean() < tuned_.value() * context_.tuning.aimed_error;
      const double work = kRoundWork[is_listed ? round : std::max<size_t>(round, 1)];
      if (round > 0 || latest.work < work / 2) {
        // On a large network the work alone would never allow a population that counts.
        const double fewest = latest.log_error > kRoughestOpinion
                                  ? 1.5 * latest.work / work_per_chain_ *
                                        std::pow(latest.log_error / kRoughestOpinion, 2)
                                  : 0;
        const double chains = std::min(work / work_per_chain_, 2000.0 * std::pow(3, round));
        latest = explore_with(terrain, std::max(chains, fewest), context);
      }
      const double unmet_before =
          tuned_.unmet_after(kRoundWork.back() / tuned_.work_per_replication());
      assess(latest);
      const bool is_hopeless =
          round >= 2 && unmet_before > 0.9 &&
          tuned_.unmet_after(kRoundWork.back() / tuned_.work_per_replication()) > 0.9;
      // What is unmet counts in the error. Beside a list that has nearly all, it may be most of
      // that.
      const double most_unmet = context.tuning.aimed_error * (is_listed ? 0.7 : 0.25);
      // Where one population has found a gap, the next may well miss another by chance.
      const bool had_gap = std::exchange(has_gap, tuned_.unmet_after(affordable()) > most_unmet);
      const bool is_confirmed =
          tuned_.second_opinion &&
          tuned_.second_opinion->agrees_with(tuned_.value(), context.tuning.aimed_error);
      const bool is_quick = tuned_.error_after(affordable()) < context.tuning.aimed_error;
      // One of the largest populations is evidence enough, and a gap that the error can hold may
      // stay.
      const bool is_settled = work == kRoundWork.back() || (!has_gap && !had_gap);
      if ((is_confirmed && is_quick && is_settled) || is_hopeless || round + 1 == kRoundWork.size())
        return;
      if (has_gap || !is_quick) learn_from(latest, kRoundWork[round + 1]);
    }
  }

  Exploration explore_with(const Terrain& terrain, double chains, const Context& context) {
    const int population = std::max(kFewestChains, static_cast<int>(chains));
    const Options fresh{.seed =
                            Fingerprint().add(context.options.seed).add(++explorations_).value()};
    Exploration found = explore(
        terrain, population,
        {fresh, context.cancellation, Device::kCpu, context.threads, Purpose::kExploration});
    work_per_chain_ = found.work / population;
    exploring_ += found.work;
    return found;
  }

  void assess(const Exploration& exploration) {
    tuned_ = {learner_.mixture(), learner_.trial(), learner_.sets()};
    const double error = exploration.log_error;
    tuned_.splitting_work = exploration.work * error * error;
    // The population's own value is rough, so the mixture's stands in as far as they could agree.
    const Scaled whole = std::clamp(tuned_.value(), exploration.value() * std::exp(-2 * error),
                                    exploration.value() * std::exp(error * (2 + error / 2)));
    const double part = 1.0 / count_of(exploration.failures);
    MixtureProbe probe(basis_, tuned_.mixture);
    std::vector<Real> met(tuned_.mixture.shares.size());
    std::vector<Scaled> weights;
    for (const ShockList& shocks : exploration.failures) {
      if (!probe.is_listed(shocks)) weights.push_back(probe.weight_of(shocks, met));
    }
    std::ranges::sort(weights, [](Scaled a, Scaled b) { return b < a; });
    double chance = 0;
    for (const Scaled weight : weights)
      tuned_.witnesses.push_back({whole * part, chance += (whole * part / weight).value()});
    if (error > kRoughestOpinion) return;
    Scaled with_unmet =
        exploration.value() * (part * count_of(weights)) + tuned_.trial.listed.mean();
    for (size_t i = 0; i < met.size(); ++i) {
      if (met[i] < 0.5)
        with_unmet = with_unmet + to_scaled(tuned_.trial.masses[i] / tuned_.trial.tally.count);
    }
    tuned_.second_opinion = {"splitting", exploration.value(), error, true, with_unmet};
  }

  /// The replications that cost about as much as another round would.
  double affordable() const {
    return 5 * (learner_.work() + exploring_ + kRoundWork[0]) / tuned_.work_per_replication();
  }

  void learn_from(const Exploration& exploration, double work) {
    const Scaled value = std::max(tuned_.value(), exploration.value());
    // Where the list has much of the value, the rest is likely to be cuts too.
    if (value * 0.3 < tuned_.trial.listed.mean()) {
      survey_.deepen(0, work / kNanosecondsPerSearchStep / 3);
      learner_.set_events(events());
    }
    learner_.learn_from(exploration, value, work);
    learner_.fit_shares(work / 2);
  }

  Survey& survey_;
  const TiltBasis& basis_;
  const Context& context_;
  MixtureLearner learner_;
  TunedMixture tuned_;
  int explorations_ = 0;
  double work_per_chain_ = 0;
  double exploring_ = 0;
};

}  // namespace

double TunedMixture::relative_variance() const {
  if (value().is_zero()) return std::numeric_limits<double>::infinity();
  double variance = 0;
  for (const Tally* tally : {&trial.tally, &trial.listed}) {
    if (tally->sum == 0) continue;
    variance += std::pow((tally->mean() / value()).value(), 2) *
                std::max(static_cast<double>(tally->count) / effective_hits(*tally) - 1, 0.0);
  }
  return variance;
}

double TunedMixture::unmet_after(double replications) const {
  if (value().is_zero()) return 1;
  const Scaled unmet = unmet_mass(witnesses, replications);
  return (unmet / (value() + unmet)).value();
}

TunedMixture tune_mixture(Survey& survey, const TiltBasis& basis, const Context& context) {
  return MixtureTuner(survey, basis, context).run();
}

}  // namespace rarenet
