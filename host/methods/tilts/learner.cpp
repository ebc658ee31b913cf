#include "host/methods/tilts/learner.hpp"

#include "host/base/stream.hpp"
#include "host/methods/tilts/pocket_refit.hpp"

namespace rarenet {
namespace {

/// Each failed draw is weighed under every tilt.
constexpr size_t kMostTilts = 1000;
/// Of the value: a tilt whose bound is lower is not worth its time.
constexpr double kLeastBound = 1e-5;

template <class Number>
std::vector<double> normalised(const std::vector<Number>& values) {
  const Number sum = std::accumulate(values.begin(), values.end(), Number{});
  std::vector<double> shares(values.size());
  for (size_t i = 0; i < values.size() && sum > 0; ++i)
    shares[i] = static_cast<double>(values[i] / sum);
  return shares;
}

}  // namespace

MixtureLearner::MixtureLearner(const TiltBasis& basis, std::shared_ptr<const CutEvents> events,
                               const Context& context)
    : basis_(basis),
      given_context_(context.aside(Purpose::kTuning)),
      cancellation_(&context.cancellation),
      mixture_{std::move(events)},
      work_per_draw_(5000 + 5.0 * basis.model.link_count()) {}

void MixtureLearner::add_sets(std::vector<Entrances> sets, Scaled value, double budget) {
  constexpr int kWave = 16;
  const double most_work = work_ + budget;
  for (auto next = sets.begin(); next != sets.end() && work_ < most_work;) {
    const int first = count_of(sets_);
    for (; next != sets.end() && count_of(sets_) < first + kWave; ++next) {
      if (set_numbers_.emplace(*next, count_of(sets_)).second) sets_.push_back(std::move(*next));
    }
    std::vector<std::vector<SetTilt>> found(sets_.size() - first);
    std::vector<double> works(found.size());
    parallel_for(context(), found.size(), [&](size_t item, int) {
      found[item] = tilts_for(basis_.model, sets_[first + item], works[item]);
    });
    for (int item = 0; item < count_of(found); ++item) {
      work_ += works[item];
      for (SetTilt& tilt : found[item]) {
        tilt.set = first + item;
        if (!tilt.members.empty() && tilt.log_bound > (value * kLeastBound).ln())
          mixture_.tilts.push_back(std::move(tilt));
      }
    }
  }
}

void MixtureLearner::learn_from(const Exploration& exploration, Scaled value, double budget) {
  MixtureProbe probe(basis_, mixture_);
  std::vector<Real> unused;
  std::vector<std::pair<Scaled, const ShockList*>> ranked;
  examples_.clear();
  for (const ShockList& shocks : exploration.failures) {
    if (!probe.is_listed(shocks)) examples_.push_back(shocks);
  }
  for (const std::vector<ShockList>* states : {&examples_, &trial_.heaviest}) {
    for (const ShockList& shocks : *states)
      ranked.emplace_back(probe.weight_of(shocks, unused), &shocks);
  }
  std::ranges::stable_sort(ranked, [](const auto& a, const auto& b) { return b.first < a.first; });
  std::vector<Entrances> sets;
  for (const auto& [weight, shocks] : ranked) {
    cancellation_->check();
    if (weight < value * 10 || sets.size() == kMostTilts) break;
    sets.push_back(probe.short_set_of(*shocks));
  }
  add_sets(std::move(sets), value, budget / 4);
  std::vector<ShockList> states(ranked.size());
  std::ranges::transform(ranked, states.begin(), [](const auto& each) { return *each.second; });
  states.insert(states.end(), exploration.on_the_way.rbegin(), exploration.on_the_way.rend());
  add_pockets(states, value, budget / 2);
}

void MixtureLearner::add_pockets(const std::vector<ShockList>& states, Scaled value,
                                 double budget) {
  const double before = pocket_search_ ? pocket_search_->work() : 0;
  if (!pocket_search_)
    pocket_search_ =
        std::make_unique<PocketSearch>(basis_.model, basis_.start, value.ln(), *cancellation_);
  PocketSearch& search = *pocket_search_;
  search.set_log_value(value.ln());
  const double start = search.work();
  for (auto state = states.begin(); state != states.end() && search.work() < start + budget / 4;
       ++state)
    search.harvest(*state);
  Stream stream(context().key().at(draws_++));
  search.harvest_plain_draws(stream, search.work() + budget / 8);
  search.harvest_minimum_cuts(basis_.graph, stream, search.work() + 0.4 * budget);
  search.vary(start + budget);
  work_ += search.work() - before;
  tilt_pockets(value, budget);
}

void MixtureLearner::tilt_pockets(Scaled value, double budget) {
  const Mixture untilted{mixture_.events};
  MixtureProbe probe(basis_, untilted);
  const PocketFit fit(basis_.model, *pocket_search_, [&](const ShockList& shocks) {
    cancellation_->check();
    return probe.is_listed(shocks);
  });
  mixture_.pockets.clear();
  // Failures with a large pocket need a lower tilt than those without, and would crowd them out.
  constexpr double kLargeLoss = 0.4;
  const double largest = fit.largest_loss(1);
  if (largest > 0) add_pocket_odds(fit, 1, value, budget / 2);
  if (largest > kLargeLoss && fit.largest_loss(kLargeLoss) > 0)
    add_pocket_odds(fit, kLargeLoss, value, budget / 2);
}

/// At the best tilt, a draw's mean loss is just a shortfall, so about two in five are one.
void MixtureLearner::add_pocket_odds(const PocketFit& fit, double most_loss, Scaled value,
                                     double budget) {
  constexpr double kAimedHits = 0.4;
  constexpr int kHalvings = 7;
  constexpr int kRefits = 8;
  Mixture alone{std::make_shared<CutEvents>(basis_.model, std::vector<CutEvent>())};
  alone.shares = {1e-300, 1};
  const double highest = 3 * (1 - value.ln());
  double low = 0;
  double high = highest;
  for (int halving = 0; halving < kHalvings; ++halving) {
    const double tilt = (low + high) / 2;
    alone.pockets = {fit.odds_at(tilt, most_loss)};
    const Trial trial = try_out(alone, 0);
    (count_of(trial.hits) < kAimedHits * static_cast<double>(trial.tally.count) ? low : high) =
        tilt;
    // So steep a tilt aims at failures that are far too rare to matter.
    if (low > 0.7 * highest) return;
  }
  // Only pockets that are mostly drawn get in each other's way. They start at even odds.
  PocketOdds first = fit.odds_at((low + high) / 2, most_loss);
  bool has_rivals = false;
  for (std::vector<Real>* all : {&first.odds, &first.alone}) {
    for (Real& odds : *all) has_rivals |= std::exchange(odds, std::min<Real>(odds, 1)) > 1;
  }
  alone = {mixture_.events, alone.tilts, {first}, alone.shares};
  for (int refit = 0; refit < kRefits && has_rivals; ++refit)
    refit_pockets(basis_.model, try_out(alone, budget / kRefits), context().key(), first,
                  alone.pockets[0]);
  mixture_.pockets.push_back(std::move(alone.pockets[0]));
}

Trial MixtureLearner::try_out(const Mixture& mixture, double budget) {
  const auto draws = static_cast<int>(std::clamp(budget / work_per_draw_, 256.0, 1e5));
  Trial trial = MixtureProbe(basis_, mixture).run(draws, draws_, context());
  draws_ += trial.tally.count;
  work_ += trial.work;
  work_per_draw_ = trial.work / static_cast<double>(trial.tally.count);
  return trial;
}

/// By the saddlepoints, evened out a little, since they know nothing of overlaps or listed cuts.
std::vector<double> MixtureLearner::guessed_shares() const {
  std::vector<Real> roots;
  roots.reserve(mixture_.tilts.size());
  for (const SetTilt& tilt : mixture_.tilts)
    roots.push_back(tilt.members.empty() ? 0 : std::exp(Real{tilt.log_guess} * 0.7L));
  std::vector<double> shares = normalised(roots);
  shares[0] = 0.1;
  for (size_t i = 0; i < mixture_.pockets.size(); ++i)
    shares.push_back(1.0 / count_of(mixture_.pockets));
  return normalised(shares);
}

void MixtureLearner::keep_largest_shares() {
  if (mixture_.tilts.size() <= kMostTilts) return;
  std::vector<double> sorted(mixture_.shares.begin(),
                             mixture_.shares.begin() + count_of(mixture_.tilts));
  std::ranges::sort(sorted, std::greater<>());
  Mixture kept{mixture_.events, {}, std::move(mixture_.pockets), {}};
  for (size_t i = 0; i < mixture_.shares.size(); ++i) {
    const bool is_tilt = i < mixture_.tilts.size();
    if (i > 0 && is_tilt && mixture_.shares[i] < sorted[kMostTilts - 1]) continue;
    kept.shares.push_back(mixture_.shares[i]);
    if (is_tilt) kept.tilts.push_back(std::move(mixture_.tilts[i]));
  }
  mixture_ = std::move(kept);
}

void MixtureLearner::fit_shares(double budget) {
  // What a short trial has not met may still matter, so the guess keeps this part of the draws.
  constexpr double kGuessedPart = 0.25;
  constexpr int kRounds = 2;
  const std::vector<double> guessed = guessed_shares();
  mixture_.shares = guessed;
  for (int round = 0; round < kRounds; ++round) {
    const std::vector<double> drawn = normalised(try_out(mixture_, budget / 4).masses);
    std::vector<Real> masses(guessed.size());
    if (!examples_.empty()) {
      MixtureProbe probe(basis_, mixture_);
      for (const ShockList& shocks : examples_) probe.weight_of(shocks, masses);
    }
    const std::vector<double> shown = normalised(masses);
    for (size_t i = 0; i < guessed.size(); ++i)
      mixture_.shares[i] = kGuessedPart * guessed[i] + (1 - kGuessedPart) * drawn[i] +
                           kGuessedPart * shown[i] + 1e-12;
    mixture_.shares = normalised(mixture_.shares);
  }
  keep_largest_shares();
  trial_ = try_out(mixture_, budget / 2);
}

}  // namespace rarenet
