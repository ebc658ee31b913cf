#pragma once

#include <functional>

#include "host/methods/splitting/terrain.hpp"
#include "tests/support/support.hpp"

namespace rarenet::testing {

/// Takes states, as bit masks of the shocks, and returns each after one sweep at depth 1.
using SweepAll = std::function<std::vector<uint32_t>(const std::vector<uint32_t>&)>;

/// Starts `chains` states in the exact law given failure, found by enumeration, and checks that
/// they are still in that law after the sweep, and that the sweep does move them.
::testing::AssertionResult preserves_conditional_law(const Model& model, int chains,
                                                     const SweepAll& sweep);

}  // namespace rarenet::testing
