#include "host/analysis/likeliest.hpp"

#include <algorithm>
#include <queue>

#include "host/criteria/criterion.hpp"
#include "host/model/flow_model.hpp"
#include "host/model/names.hpp"

namespace rarenet {
namespace {

using Members = std::vector<ShockId>;

/// One shock from each clause of an event.
struct Pick {
  Real probability;
  int event;
  std::vector<int> places;  ///< Empty for each clause's likeliest.
  int first_free = 0;       ///< Earlier clauses stay as they are, so that no pick is made twice.

  bool operator<(const Pick& other) const {
    return std::pair(probability, other.event) < std::pair(other.probability, event);
  }
};

/// The cuts of the events down to `least`, likeliest first. Since every likelier cut is among them,
/// one is minimal unless it holds an earlier one.
std::vector<Members> first_cuts(const Model& model, const std::vector<CutEvent>& events,
                                size_t count, Scaled least) {
  constexpr int kMostPicks = 200'000;
  std::priority_queue<Pick> picks;
  for (int event = 0; event < count_of(events); ++event) {
    Real probability = 1;
    for (int clause = 0; clause < events[event].clauses.size(); ++clause)
      probability *= model.shocks[events[event].clauses[clause][0]].q;
    picks.push({probability, event, {}});
  }
  std::vector<Members> cuts;
  std::vector<Members> components;  // Of each cut, by their leading shocks.
  for (int made = 0; !picks.empty() && cuts.size() < count && made < kMostPicks; ++made) {
    Pick pick = picks.top();
    picks.pop();
    if (!cuts.empty() && to_scaled(pick.probability) < least * (1 - 1e-4)) break;
    const Lists<ShockId>& clauses = events[pick.event].clauses;
    pick.places.resize(clauses.size());
    Members cut;
    for (int clause = 0; clause < clauses.size(); ++clause) {
      const int place = pick.places[clause];
      cut.push_back(clauses[clause][place]);
      if (clause < pick.first_free || place + 1 == clauses[clause].size()) continue;
      Pick next = pick;
      next.probability *= model.shocks[clauses[clause][place + 1]].q / model.shocks[cut.back()].q;
      ++next.places[next.first_free = clause];
      picks.push(std::move(next));
      ++made;
    }
    std::ranges::sort(cut);
    Members own = cut;
    for (ShockId& shock : own) shock = leading_shock(model, shock);
    std::ranges::sort(own);
    const auto is_within = [&](const Members& earlier) {
      return std::ranges::includes(own, earlier);
    };
    if (std::ranges::any_of(components, is_within)) continue;
    cuts.push_back(std::move(cut));
    components.push_back(std::move(own));
  }
  return cuts;
}

Real probability_of_cut(const Model& model, const Members& cut) {
  Real probability = 1;
  for (const ShockId shock : cut) probability *= model.shocks[shock].q;
  return probability;
}

}  // namespace

LikeliestCuts likeliest_cuts(const Network& network, const Model& model, size_t count,
                             Cancellation& cancellation) {
  if (model.certain) return {};
  const std::unique_ptr<LikelyCuts> search = search_for_cuts(model, cancellation);
  const auto known = [&] { return first_cuts(model, search->events(), count, search->unlisted()); };
  // What has been listed before a cancellation still stands.
  until_cancelled([&] {
    // A flow whose likeliest cut takes longer to prove fails in families, of which one cut says
    // little.
    search->find_likeliest(model.is_of_flow() ? 2e8 + 2000.0 * model.link_count()
                                              : LikelyCuts::kMostWorkForLikeliest);
    const double most_work = 3 * search->work() + 3e7 + 400.0 * model.link_count();
    // First the ties, which may be thousands, and then a factor of ten at a time.
    for (double step = 0.999; known().size() < count && search->work() < most_work; step = 0.1) {
      const Scaled before = search->unlisted();
      search->deepen(before * step, most_work);
      if (!(search->unlisted() < before)) break;
    }
  });
  LikeliestCuts found{{}, search->was_cut_short()};
  Namer namer(network);
  for (const Members& shocks : known()) {
    Cut& cut = found.cuts.emplace_back();
    cut.probability = to_magnitude(to_scaled(probability_of_cut(model, shocks)));
    for (const ShockId shock : shocks) cut.members.push_back(namer.of(model.shocks[shock]));
  }
  return found;
}

}  // namespace rarenet
