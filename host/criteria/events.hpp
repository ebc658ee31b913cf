// Events that are known to bring the network down, and the probability that any of them occurs.
#pragma once

#include <vector>

#include "host/model/memory.hpp"
#include "kernels/core/cut_events.hpp"

namespace rarenet {

/// Every clause has a shock present. No shock is in two clauses. One shock from each is a cut, so
/// in a dense graph with failing nodes one event stands for a huge number of cuts.
struct CutEvent {
  Lists<ShockId> clauses;  ///< Each with its most probable shock first, and in the order of those.
  Real probability = 0;

  /// From clauses in any order.
  static CutEvent of(const Shocks& model, std::vector<std::vector<ShockId>> clauses);

  /// "This terminal is cut off": one clause for each of its links, with the shocks that strike no
  /// other of them. Its probability is 0 if some link has no such shock.
  static CutEvent around(const Model& model, NodeId terminal);
};

/// Appends a clause, with the chances that force_clause() needs.
void append_clause(const Shocks& model, Range<ShockId> shocks, Lists<Literal>& clauses);

class CutEvents {
 public:
  CutEvents(const Model& model, const std::vector<CutEvent>& events);

  int size() const { return count_of(probabilities_); }
  Real total() const { return total_; }

  int clauses_of_likeliest() const { return size() == 0 ? 1 : first_clause_[1]; }

  CutEventsView bind(Memory& memory) const;

  /// About how many events a draw has to look at.
  double looks_per_draw() const;

  /// A certain lower bound on the probability that any holds.
  Real union_at_least(const Shocks& model) const;

 private:
  Range<Literal> literals_of(int event) const;
  Real probability_given(const Shocks& model, int event, const std::vector<char>& certain) const;

  std::vector<Real> probabilities_;  // Likeliest first.
  Real total_ = 0;
  std::vector<int> first_clause_{0};
  Lists<Literal> clauses_;
  Lists<Watch> watches_;
};

}  // namespace rarenet
