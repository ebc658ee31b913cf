// Estimators that reduce the model, settle a few shocks at random, and go on with what is left.
#pragma once

#include <functional>

#include "host/engine/sampler.hpp"
#include "host/model/model.hpp"

namespace rarenet {

/// Some shocks settled. If it is drawn, the estimate for the rest is multiplied by `weight`.
struct Cell {
  Real chance;  ///< In proportion to the probability of drawing it.
  Real weight;
  std::vector<ShockId> absent;
  std::vector<ShockId> present;
};

/// The estimate is `known` plus the weighted estimate for one of the cells.
struct Decomposition {
  Real known = 0;
  std::vector<Cell> cells{};
};

/// Gets a reduced model that is not certain.
using Decompose = std::function<Decomposition(const Model&)>;

/// The model with a cell's shocks settled.
Model within(const Model& model, const Cell& cell);

/// Exact if the reductions leave nothing.
Plan plan_recursion(const Model& model, const Context& context, const Decompose& decompose);

}  // namespace rarenet
