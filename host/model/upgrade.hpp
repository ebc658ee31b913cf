// A network with some of a catalogue's purchases.
#pragma once

#include "rarenet/plan.hpp"

namespace rarenet {

/// By purchase: whether it is bought.
using Basket = std::vector<char>;

/// Throws InputError if an index, a cost or a value is out of range.
void check_catalogue(const Network& network, const Catalogue& catalogue);

/// Every component keeps its index. All the sites come after the nodes, and the links that are
/// bought after the others, in the catalogue's order.
Network upgraded(Network network, const Catalogue& catalogue, const Basket& choice);

/// Drops the sites that no link reaches.
void drop_unused_sites(Network& network, size_t first_site);

double cost_of(const Catalogue& catalogue, const Basket& choice);

/// Costs are added in some order, so a sum may be a rounding error above what it should be.
inline bool fits(double cost, double budget) { return cost <= budget * (1 + 1e-12); }

/// With the improvement's capacities. A reverse capacity of the link's own stays, unless the
/// improvement has one too.
Link widened(Link link, const Improvement& improvement);

/// The most that a goal's target lets the objective be.
double target_limit(const Goal& goal);
/// Nobody plans for a network that is down nine tenths of the time.
inline bool is_availability(const Goal& goal) {
  return goal.objective == "unreliability" && goal.target >= 0.9;
}

}  // namespace rarenet
