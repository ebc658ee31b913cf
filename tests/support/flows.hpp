#pragma once

#include "tests/support/support.hpp"

namespace rarenet::testing {

/// For a demand or directions: every state against every cut. It shares no code with the library.
double brute_force_flow(const Network& network);

/// A small multigraph with states, failing nodes, a group, supplies, loads and one-way links. A
/// quarter have directions and no demand, and a third have other capacities in reverse.
Network random_flow_network(uint64_t seed);

/// A generated network whose links have Botev, L'Ecuyer and Tuffin's levels: capacity k has
/// probability epsilon * ratio^(top - 1 - k).
Network graded(const std::string& family, int top, double ratio, double epsilon, double demand);

}  // namespace rarenet::testing
