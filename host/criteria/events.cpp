#include "host/criteria/events.hpp"

#include <algorithm>

#include "host/model/causes.hpp"

namespace rarenet {

CutEvent CutEvent::of(const Shocks& model, std::vector<std::vector<ShockId>> clauses) {
  CutEvent event{{}, 1};
  for (std::vector<ShockId>& clause : clauses) {
    std::ranges::sort(clause, {},
                      [&](ShockId shock) { return std::pair(-model.shocks[shock].q, shock); });
  }
  std::ranges::sort(clauses);
  for (const std::vector<ShockId>& clause : clauses) {
    event.clauses.append(clause);
    event.probability *= any_of(model, event.clauses[event.clauses.size() - 1]);
  }
  return event;
}

CutEvent CutEvent::around(const Model& model, NodeId terminal) {
  std::vector<ShockId> striking;
  for (const Arc arc : model.arcs[terminal])
    std::ranges::copy(model.shocks_of[arc.link], std::back_inserter(striking));
  std::ranges::sort(striking);
  std::vector<std::vector<ShockId>> clauses;
  for (const Arc arc : model.arcs[terminal]) {
    std::ranges::copy_if(
        model.shocks_of[arc.link], std::back_inserter(clauses.emplace_back()),
        [&](ShockId shock) { return std::ranges::equal_range(striking, shock).size() == 1; });
  }
  return of(model, std::move(clauses));
}

void append_clause(const Shocks& model, Range<ShockId> shocks, Lists<Literal>& clauses) {
  clauses.items.resize(clauses.items.size() + shocks.size());
  Real from_here = 0;
  for (int i = shocks.size(); i-- > 0;) {
    const Real q = model.shocks[shocks[i]].q;
    from_here = either(from_here, q);
    clauses.items[clauses.starts.back() + i] = {shocks[i],
                                                word_threshold(static_cast<double>(q / from_here))};
  }
  clauses.close();
}

CutEvents::CutEvents(const Model& model, const std::vector<CutEvent>& events) {
  std::vector<int> order = indices(count_of(events));
  std::ranges::stable_sort(order, std::greater<>(), [&](int i) { return events[i].probability; });
  std::vector<int> popularity(model.shock_count());
  for (const int index : order) {
    const CutEvent& event = events[index];
    probabilities_.push_back(event.probability);
    total_ += event.probability;
    for (int clause = 0; clause < event.clauses.size(); ++clause)
      append_clause(model, event.clauses[clause], clauses_);
    first_clause_.push_back(clauses_.size());
    for (const ShockId shock : event.clauses.items) ++popularity[shock];
  }
  watches_ = Lists<Watch>::grouped(model.shock_count(), [&](auto emit) {
    for (int event = 0; event < size(); ++event) {
      int rarest = first_clause_[event];
      for (int clause = rarest + 1; clause < first_clause_[event + 1]; ++clause) {
        if (popularity[clauses_[clause][0].shock] < popularity[clauses_[rarest][0].shock])
          rarest = clause;
      }
      for (const Literal literal : clauses_[rarest]) emit(literal.shock, Watch{event, rarest});
    }
  });
}

CutEventsView CutEvents::bind(Memory& memory) const {
  std::vector<double> cumulative;
  cumulative.reserve(probabilities_.size());
  Real sum = 0;
  for (const Real probability : probabilities_)
    cumulative.push_back(static_cast<double>((sum += probability) / total_));
  return {size(),
          to_scaled(total_),
          memory.put(cumulative),
          memory.put(first_clause_),
          memory.put(clauses_),
          memory.put(watches_)};
}

Range<Literal> CutEvents::literals_of(int event) const {
  return {clauses_[first_clause_[event]].begin(), clauses_[first_clause_[event + 1] - 1].end()};
}

double CutEvents::looks_per_draw() const {
  double looks = 0;
  for (int event = 0; event < size(); ++event) {
    for (int clause = first_clause_[event]; clause < first_clause_[event + 1]; ++clause)
      looks += static_cast<double>(probabilities_[event] / total_) *
               watches_[clauses_[clause][0].shock].size();
  }
  return looks;
}

/// The event's probability if the flagged shocks are present for certain.
Real CutEvents::probability_given(const Shocks& model, int event,
                                  const std::vector<char>& certain) const {
  Real probability = 1;
  for (int clause = first_clause_[event]; clause < first_clause_[event + 1]; ++clause) {
    Real chance = 0;
    for (const Literal literal : clauses_[clause])
      chance = either(chance, certain[literal.shock] != 0 ? 1 : model.shocks[literal.shock].q);
    probability *= chance;
  }
  return probability;
}

// P(any) = sum over i of P(E_i) P(no earlier one | E_i). The last factor only falls if all of E_i's
// shocks are made present, and is then, by Harris's inequality, at least the product of its parts.
// Any leading part of the sum is a bound too, so the work can be capped.
Real CutEvents::union_at_least(const Shocks& model) const {
  constexpr int64_t kMostVisits = 10'000'000;
  const auto events_with = Lists<int>::grouped(model.shock_count(), [&](auto emit) {
    for (int event = 0; event < size(); ++event) {
      for (const Literal literal : literals_of(event)) emit(literal.shock, event);
    }
  });
  std::vector<char> certain(model.shock_count());
  std::vector<int> last_met_by(size(), -1);
  Real bound = 0;
  Real none_earlier = 1;
  int64_t visits = 0;
  for (int event = 0; event < size() && visits < kMostVisits && none_earlier > 0; ++event) {
    for (const Literal literal : literals_of(event)) certain[literal.shock] = 1;
    Real first = probabilities_[event] * none_earlier;
    for (const Literal literal : literals_of(event)) {
      for (const int earlier : events_with[literal.shock]) {
        if (earlier >= event || first == 0) break;
        ++visits;
        if (std::exchange(last_met_by[earlier], event) == event) continue;
        first *= (1 - probability_given(model, earlier, certain)) / (1 - probabilities_[earlier]);
        visits += literals_of(earlier).size();
      }
    }
    for (const Literal literal : literals_of(event)) certain[literal.shock] = 0;
    bound += first;
    none_earlier *= 1 - probabilities_[event];
  }
  return bound;
}

}  // namespace rarenet
