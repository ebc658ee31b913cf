// A planning problem: its network with the question fixed, and the true value of any plan.
#pragma once

#include "host/engine/context.hpp"
#include "host/methods/planning/cut_pool.hpp"

namespace rarenet {

struct Priced {
  RunSummary run{};
  /// A probability, averaged over the customers or the load for an index. Empty if none was found.
  std::optional<Real> value{};
  std::vector<Importance> importance{};
};

class PlanningProblem {
 public:
  /// Throws InputError. The catalogue outlives the problem.
  PlanningProblem(const Network& network, const Catalogue& purchases, const std::string& objective,
                  Cancellation& cancellation);

  /// An unconfirmed price of a flow is quicker, and never trusted.
  Priced price(const Basket& choice, const Options& options, bool is_confirmed = true) const;
  std::vector<PoolCut> cuts_of(const Basket& choice, const Context& context) const;

  /// With its terminals, its sources and the amount of its demand spelled out.
  const Network& base() const { return base_; }
  bool is_of_flow() const { return base_.demand || base_.directed; }
  /// The index that a value of 1 comes to, if the objective is one.
  std::optional<double> index_scale() const { return index_scale_; }

  const Catalogue& catalogue;
  const Levers levers;

 private:
  Network base_;
  std::vector<double> worth_;  // By node, adding up to 1, for an index.
  std::optional<double> index_scale_;
};

}  // namespace rarenet
