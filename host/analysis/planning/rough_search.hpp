// A search for a plan by rough runs, for a flow that fails by many small losses. No pool of cuts
// holds those, so the other searches cannot see what more capacity is worth.
#pragma once

#include "host/analysis/planning/ledger.hpp"

namespace rarenet {

class RoughSearch {
 public:
  /// With a target, which is a probability, it buys until that is met.
  RoughSearch(Ledger& ledger, double budget, std::optional<Real> target, const Context& context)
      : ledger_(ledger), budget_(budget), target_(target), context_(context) {}

  /// Does nothing if the pool has most of the value both of `leader` and of buying nothing. Throws
  /// Cancelled, which leaves what was found so far.
  void run(const Basket& leader);

  /// Plans that are worth a true price.
  std::vector<Basket> found() const;

 private:
  /// The logarithms of the plans' values.
  std::vector<double> values_of(const std::vector<Basket>& plans);
  double value_of(const Basket& plan) { return values_of({plan})[0]; }
  bool is_enough(const Basket& plan) {
    return target_ && value_of(plan) < std::log(0.9 * *target_);
  }
  Basket filled(Basket plan, int barred);

  Ledger& ledger_;
  double budget_;
  std::optional<Real> target_;
  const Context& context_;
  std::map<Basket, double> values_;
  std::vector<double> gains_;  // By purchase: over its cost, when it was last tried.
};

}  // namespace rarenet
