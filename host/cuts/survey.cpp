#include "host/cuts/survey.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "host/graph/flow.hpp"
#include "host/graph/paths.hpp"

namespace rarenet {
namespace {

constexpr size_t kMostCuts = 2000;

std::vector<CutEvent> terminal_events(const Model& model) {
  std::vector<CutEvent> events;
  for (NodeId terminal = 0; terminal < model.terminals; ++terminal) {
    CutEvent event = CutEvent::around(model, terminal);
    if (event.probability > 0) events.push_back(std::move(event));
  }
  return events;
}

std::vector<CutEvent> likeliest_first(const Model& model, const std::set<ShockList>& cuts) {
  std::vector<CutEvent> events;
  events.reserve(cuts.size());
  for (const ShockList& cut : cuts) events.push_back(CutEvent::of_cut(model, cut));
  std::ranges::stable_sort(events, std::greater<>(), &CutEvent::probability);
  return events;
}

/// Keeps the likeliest of the cuts that it is shown, leaving out those that a terminal's event
/// covers.
class Harvest {
 public:
  Harvest(const Terrain& terrain, const CutEvents& covered)
      : terrain_(terrain), covered_(covered), finder_(terrain) {}

  void add(const ShockChain& chain) {
    if (chain.cut.empty()) finder_.find_cut_among(chain.shocks, false, boundary_);
    ShockList cut = shocks_in(chain.cut.empty() ? boundary_ : chain.cut);
    double log_probability = 0;
    for (const ShockId shock : cut)
      log_probability += terrain_.class_log_q[terrain_.class_of[shock]];
    if (seen_.size() >= kMostCuts && log_probability <= seen_.begin()->first) return;
    if (holds_any(covered_, cut)) return;
    seen_.emplace(log_probability, std::move(cut));
    if (seen_.size() > kMostCuts) seen_.erase(seen_.begin());
  }

  bool holds_any(const CutEvents& events, const ShockList& shocks) {
    finder_.set_present(shocks, 1);
    const bool holds = events.count(shocks, finder_.present()) > 0;
    finder_.set_present(shocks, 0);
    return holds;
  }

  std::set<ShockList> minimal_cuts(const std::vector<CutEvent>& evident,
                                   Cancellation& cancellation) {
    std::set<ShockList> cuts;
    for (const CutEvent& event : evident) cuts.insert(finder_.minimal_cut(event.clauses.items));
    // Each shock of a cut can take a search. The unlikeliest cuts are left out if that adds up.
    double work = 0;
    for (auto next = seen_.rbegin(); next != seen_.rend() && (work < 1e7 || cuts.size() < 100);
         ++next) {
      cancellation.check();
      work += static_cast<double>(next->second.size()) *
              (terrain_.model.terminals > 2 ? terrain_.model.link_count() : 300);
      cuts.insert(finder_.minimal_cut(next->second));
    }
    return cuts;
  }

 private:
  const Terrain& terrain_;
  const CutEvents& covered_;
  CutFinder finder_;
  Boundary boundary_;
  std::set<std::pair<double, ShockList>> seen_;
};

}  // namespace

std::vector<CutEvent> evident_cuts(const Model& model) {
  constexpr size_t kMostTerminalCuts = 20;
  constexpr int kMostFlowLinks = 250'000;
  std::vector<CutEvent> events = terminal_events(model);
  std::ranges::stable_sort(events, std::greater<>(), &CutEvent::probability);
  std::set<ShockList> cuts;
  for (size_t i = 0; i < std::min(events.size(), kMostTerminalCuts); ++i)
    cuts.insert(events[i].likeliest_cut(model));
  if (model.link_count() <= kMostFlowLinks) {
    ShockList cut = most_probable_cut(model, 8 * kMostFlowLinks / model.link_count());
    std::ranges::sort(cut);
    if (!cut.empty()) cuts.insert(cut);
  }
  return likeliest_first(model, cuts);
}

std::shared_ptr<const Survey> survey(const Model& model, const Context& context,
                                     double shock_visits) {
  const auto terrain = std::make_shared<const Terrain>(model, context);
  const Model& sorted = terrain->model;
  std::vector<CutEvent> events = terminal_events(sorted);
  const CutEvents around_terminals(sorted, events);
  Harvest harvest(*terrain, around_terminals);
  std::vector<ShockChain> last;
  const int population = pilot_population(model, shock_visits, 64, 1000);
  FailureCurve curve =
      run_pilot(*terrain, Timing::kAntiShocks, population, context.aside(Purpose::kSurvey),
                [&](const std::vector<ShockChain>& chains, double depth) {
                  // Half of the last chains are kept back, to test the cuts on.
                  if (depth == 1) last = chains;
                  for (size_t i = 0; i < chains.size(); i += depth == 1 ? 2 : 1)
                    harvest.add(chains[i]);
                });
  std::vector<CutEvent> cuts =
      likeliest_first(sorted, harvest.minimal_cuts(evident_cuts(sorted), context.cancellation));
  std::ranges::copy_if(cuts, std::back_inserter(events), [&](const CutEvent& cut) {
    return !harvest.holds_any(around_terminals, cut.clauses.items);
  });
  Survey found{terrain, std::move(curve), std::move(cuts), CutEvents(sorted, std::move(events))};
  double tested = 0;
  for (size_t i = 1; i < last.size(); i += 2, ++tested)
    found.coverage += harvest.holds_any(found.events, last[i].shocks) ? 1 : 0;
  // Chains of one family share their cut, so the events' own total must bear the share out.
  found.coverage = std::min(
      found.coverage / tested,
      20 * std::exp(to_scaled(found.events.total()).ln() - found.curve.log_unreliability()));
  found.at_least = found.events.union_at_least(sorted);
  // Where the events cover nearly all and hardly overlap, they know u better than the pilot does.
  const Scaled total = to_scaled(found.events.total());
  const bool knows_better =
      found.coverage > 0.9 && found.events.total() < 2.5L * found.at_least && total.ln() < -5;
  if (knows_better) found.curve.pin_end(total.ln());
  return std::make_shared<const Survey>(std::move(found));
}

Bounds certain_bounds(const Model& model, Real at_least) {
  const Lists<ShockId> trees =
      disjoint_trees(model, std::clamp(1'000'000 / model.link_count(), 1, 200));
  Scaled all_broken = Scaled::of(1);
  for (int tree = 0; tree < trees.size(); ++tree) {
    Real broken = 0;
    for (const ShockId shock : trees[tree]) broken = either(broken, model.shocks[shock].q);
    all_broken = all_broken * to_scaled(broken);
  }
  return {to_scaled(at_least), all_broken};
}

Bounds evident_bounds(const Model& model) {
  std::vector<CutEvent> events = terminal_events(model);
  for (CutEvent& cut : evident_cuts(model)) events.push_back(std::move(cut));
  return certain_bounds(model, CutEvents(model, std::move(events)).union_at_least(model));
}

}  // namespace rarenet
