// A good order in which to sweep the links: one that keeps the frontier small.
#pragma once

#include <optional>
#include <vector>

#include "host/base/cancellation.hpp"
#include "host/model/model.hpp"

namespace rarenet {

/// The most nodes that a state of the sweep can hold.
inline constexpr int kMostFrontier = 16;

/// About how many times as many states one more node on the frontier brings.
inline constexpr double kGrowthPerNode = 3.2;

/// A beam search over node orders, with about `effort` elementary steps. Nothing if it finds no
/// order whose frontier fits.
std::optional<std::vector<LinkId>> sweep_order(const Model& model, double effort,
                                               Cancellation& cancellation);

}  // namespace rarenet
