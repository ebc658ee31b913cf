#include "host/methods/planning/listing.hpp"

#include "host/criteria/criterion.hpp"
#include "host/methods/islands/islands.hpp"
#include "host/methods/planning/crossings.hpp"

namespace rarenet {
namespace {

/// Of a plan's value: a less likely cut is not listed.
constexpr double kLeastShare = 2e-5;
constexpr size_t kMostCutsOfAPlan = 3000;

/// One shock from each of the clauses from `clause` on, for as long as that is likely enough.
void expand(const Model& model, const CutEvent& event, int clause, Real least, LikelyFailure& cut,
            std::vector<LikelyFailure>& cuts) {
  if (clause == event.clauses.size()) return cuts.push_back(cut);
  const Real before = cut.value;
  const Range<ShockId> shocks = event.clauses[clause];
  for (const ShockId shock : shocks) {
    cut.value = before * model.shocks[shock].q / model.shocks[shocks[0]].q;
    if (cut.value < least || cuts.size() >= 4 * kMostCutsOfAPlan) break;
    cut.shocks.push_back(shock);
    expand(model, event, clause + 1, least, cut, cuts);
    cut.shocks.pop_back();
  }
  cut.value = before;
}

std::vector<LikelyFailure> likely_failures(const Model& model, Cancellation& cancellation) {
  if (model.certain) return std::vector<LikelyFailure>(*model.certain == 1 ? 1 : 0);
  const auto search = search_for_cuts(model, cancellation);
  const double work = 4e6 + 1000.0 * model.link_count();
  search->find_likeliest(20 * work);
  search->deepen(search->likeliest() * 0.5, search->work() + 4 * work);
  search->deepen(to_scaled(search->total()) * kLeastShare, search->work() + work);
  std::vector<const CutEvent*> events;
  for (const CutEvent& event : search->events()) events.push_back(&event);
  std::ranges::stable_sort(events, std::greater<>(), &CutEvent::probability);
  std::vector<LikelyFailure> cuts;
  for (const CutEvent* event : events) {
    LikelyFailure cut{{}, 1};
    for (int clause = 0; clause < event->clauses.size(); ++clause)
      cut.value *= model.shocks[event->clauses[clause][0]].q;
    expand(model, *event, 0,
           std::min(search->total() * kLeastShare, to_real(search->likeliest()) / 2), cut, cuts);
  }
  return cuts;
}

std::vector<LikelyFailure> likely_outages(const SupplyModel& model,
                                          const std::vector<double>& worth,
                                          const Context& context) {
  IslandQuestion question(model);
  for (size_t node = 0; node < worth.size(); ++node) {
    if (worth[node] > 0) question.want(model.node_of[node], worth[node]);
  }
  const Causes causes(model);
  const Ranking ranking(model, causes, context.cancellation);
  context.cancellation.check();
  std::vector<LikelyFailure> cuts =
      IslandSampler(model, causes, ranking, question, context).likely_failures(kLeastShare);
  cuts.push_back({{}, 1e300});  // Some may be out with everything up.
  return cuts;
}

}  // namespace

std::vector<PoolCut> list_cuts(const Network& base, const Network& bought, const Levers& levers,
                               const Basket& choice, const std::vector<double>* worth,
                               const Context& context) {
  const std::optional<SupplyModel> supply =
      worth == nullptr ? std::nullopt : std::optional(SupplyModel(bought));
  const Model model = supply ? Model(*supply) : build_model(bought, context.cancellation);
  std::vector<LikelyFailure> likely = supply ? likely_outages(*supply, *worth, context)
                                             : likely_failures(model, context.cancellation);
  std::ranges::stable_sort(likely, std::greater<>(), &LikelyFailure::value);
  likely.resize(std::min(likely.size(), kMostCutsOfAPlan));
  CrossingFinder finder(base, bought, levers, choice, worth, context.cancellation);
  std::vector<PoolCut> cuts;
  for (const LikelyFailure& each : likely) {
    context.cancellation.check();
    std::vector<Failure> failures;
    failures.reserve(each.shocks.size());
    for (const ShockId shock : each.shocks)
      failures.push_back({model.shocks[shock], model.is_of_flow() ? model.leaves[shock] : 0});
    finder.add_cuts(failures, cuts);
  }
  return cuts;
}

}  // namespace rarenet
