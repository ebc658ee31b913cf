// Events that are known to bring the network down, and the probability that any of them occurs.
#pragma once

#include <span>
#include <vector>

#include "host/splitting/bulk_random.hpp"
#include "host/splitting/terrain.hpp"

namespace rarenet {

/// Every clause has a shock present. No shock is in two clauses. A cut has one shock in each.
struct CutEvent {
  Lists<ShockId> clauses;
  Real probability = 0;

  static CutEvent of_cut(const Model& model, const ShockList& cut);

  /// "This terminal is cut off": one clause for each of its links, with the shocks that strike no
  /// other of them. In a dense graph with failing nodes it stands for a huge number of cuts.
  /// Its probability is 0 if some link has no such shock.
  static CutEvent around(const Model& model, NodeId terminal);

  bool holds(const uint8_t* present) const;
  /// The most probable shock of each clause.
  ShockList likeliest_cut(const Model& model) const;
};

class CutEvents {
 public:
  /// Keeps the likeliest of the events, and drops those that add nothing.
  CutEvents(const Model& model, std::vector<CutEvent> events);

  size_t size() const { return events_.size(); }
  Real total() const { return cumulative_.empty() ? 0 : cumulative_.back(); }

  /// How many hold in a state, given as both a list and flags.
  int count(std::span<const ShockId> shocks, const uint8_t* present) const;

  /// Picks an event in proportion to its probability, and changes a state that was drawn without
  /// regard to it into one drawn given that it holds. The list is then no longer sorted.
  void force_one(const Model& model, BulkRandom& random, ShockList& shocks, uint8_t* present) const;

  /// A certain lower bound on the probability that any holds.
  Real union_at_least(const Model& model) const;

 private:
  struct Watch {
    int event;
    int clause;
  };

  std::vector<CutEvent> events_;  // Likeliest first.
  std::vector<Real> cumulative_;
  Lists<Watch>
      watches_;  // By shock: an event is looked at only when one chosen clause of it holds.
};

}  // namespace rarenet
