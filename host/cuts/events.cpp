#include "host/cuts/events.hpp"

#include <algorithm>
#include <map>

namespace rarenet {
namespace {

Real any_of(const Model& model, Range<ShockId> clause) {
  Real chance = 0;
  for (const ShockId shock : clause) chance = either(chance, model.shocks[shock].q);
  return chance;
}

/// The event's probability if the flagged shocks are present for certain.
Real probability_given(const Model& model, const CutEvent& event,
                       const std::vector<char>& certain) {
  Real probability = 1;
  for (int clause = 0; clause < event.clauses.size(); ++clause) {
    if (std::ranges::none_of(event.clauses[clause],
                             [&](ShockId shock) { return certain[shock] != 0; })) {
      probability *= any_of(model, event.clauses[clause]);
    }
  }
  return probability;
}

}  // namespace

CutEvent CutEvent::of_cut(const Model& model, const ShockList& cut) {
  CutEvent event{{indices(count_of(cut) + 1), cut}, 1};
  for (const ShockId shock : cut) event.probability *= model.shocks[shock].q;
  return event;
}

CutEvent CutEvent::around(const Model& model, NodeId terminal) {
  std::map<ShockId, int> links_struck;
  for (const Arc arc : model.arcs[terminal]) {
    for (const ShockId shock : model.shocks_of[arc.link]) ++links_struck[shock];
  }
  CutEvent event{{}, 1};
  for (const Arc arc : model.arcs[terminal]) {
    std::ranges::copy_if(model.shocks_of[arc.link], std::back_inserter(event.clauses.items),
                         [&](ShockId shock) { return links_struck[shock] == 1; });
    event.clauses.close();
    event.probability *= any_of(model, event.clauses[event.clauses.size() - 1]);
  }
  return event;
}

bool CutEvent::holds(const uint8_t* present) const {
  for (int clause = 0; clause < clauses.size(); ++clause) {
    if (std::ranges::none_of(clauses[clause], [&](ShockId shock) { return present[shock] != 0; }))
      return false;
  }
  return true;
}

ShockList CutEvent::likeliest_cut(const Model& model) const {
  ShockList cut(clauses.size());
  for (int clause = 0; clause < clauses.size(); ++clause) {
    cut[clause] =
        std::ranges::max(clauses[clause], {}, [&](ShockId shock) { return model.shocks[shock].q; });
  }
  std::ranges::sort(cut);
  return cut;
}

CutEvents::CutEvents(const Model& model, std::vector<CutEvent> events)
    : events_(std::move(events)) {
  std::ranges::stable_sort(events_, std::greater<>(), &CutEvent::probability);
  const Real negligible = events_.empty() ? 0 : 1e-9L * events_[0].probability;
  std::erase_if(events_, [&](const CutEvent& event) { return event.probability <= negligible; });
  std::vector<int> popularity(model.shock_count());
  for (const CutEvent& event : events_) {
    cumulative_.push_back(total() + event.probability);
    for (const ShockId shock : event.clauses.items) ++popularity[shock];
  }
  watches_ = Lists<Watch>::grouped(model.shock_count(), [&](auto emit) {
    for (int event = 0; event < count_of(events_); ++event) {
      const Lists<ShockId>& clauses = events_[event].clauses;
      const int rarest = std::ranges::min(
          indices(clauses.size()), {}, [&](int clause) { return popularity[clauses[clause][0]]; });
      for (const ShockId shock : clauses[rarest]) emit(shock, Watch{event, rarest});
    }
  });
}

int CutEvents::count(std::span<const ShockId> shocks, const uint8_t* present) const {
  int holding = 0;
  for (const ShockId shock : shocks) {
    for (const Watch watch : watches_[shock]) {
      const CutEvent& event = events_[watch.event];
      const Range<ShockId> clause = event.clauses[watch.clause];
      const ShockId first =
          *std::ranges::find_if(clause, [&](ShockId other) { return present[other] != 0; });
      holding += static_cast<int>(first == shock && event.holds(present));
    }
  }
  return holding;
}

void CutEvents::force_one(const Model& model, BulkRandom& random, ShockList& shocks,
                          uint8_t* present) const {
  const auto picked =
      std::upper_bound(cumulative_.begin(), cumulative_.end() - 1, fine_uniform(random) * total());
  const Lists<ShockId>& clauses = events_[picked - cumulative_.begin()].clauses;
  for (int index = 0; index < clauses.size(); ++index) {
    // Draw which shock is the clause's first; those before it are absent, and those after are free.
    const Range<ShockId> clause = clauses[index];
    Real rest = clause.size() > 1 ? fine_uniform(random) * any_of(model, clause) : 0;
    Real none_before = 1;
    const ShockId* first = clause.begin();
    for (; first + 1 != clause.end() && (rest -= none_before * model.shocks[*first].q) >= 0;
         ++first) {
      none_before *= 1 - model.shocks[*first].q;
      present[*first] = 0;
    }
    if (std::exchange(present[*first], 1) == 0) shocks.push_back(*first);
  }
  std::erase_if(shocks, [&](ShockId shock) { return present[shock] == 0; });
}

// P(any) = sum over i of P(E_i) P(no earlier one | E_i). The last factor only falls if all of E_i's
// shocks are made present, and is then, by Harris's inequality, at least the product of its parts.
Real CutEvents::union_at_least(const Model& model) const {
  constexpr size_t kMostShockVisits = 3'000'000;
  std::vector<char> certain(model.shock_count());
  Real bound = 0;
  size_t earlier_shocks = 0;
  size_t visits = 0;
  for (size_t i = 0; i < events_.size() && visits < kMostShockVisits;
       visits += earlier_shocks, ++i) {
    const ShockList& own = events_[i].clauses.items;
    for (const ShockId shock : own) certain[shock] = 1;
    Real first = events_[i].probability;
    for (size_t k = 0; k < i; ++k) {
      const bool overlaps = std::ranges::any_of(events_[k].clauses.items,
                                                [&](ShockId shock) { return certain[shock] != 0; });
      first *=
          1 - (overlaps ? probability_given(model, events_[k], certain) : events_[k].probability);
    }
    for (const ShockId shock : own) certain[shock] = 0;
    bound += first;
    earlier_shocks += own.size();
  }
  return bound;
}

}  // namespace rarenet
