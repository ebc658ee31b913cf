// Building blocks of the reference: the papers' algorithms written for clarity alone. It shares no
// code with the kernels, not even the random numbers, so that each checks the other.
#pragma once

#include <functional>
#include <random>
#include <vector>

#include "host/engine/sampler.hpp"
#include "host/model/model.hpp"

namespace rarenet::reference {

using Generator = std::mt19937_64;

/// Seeded by the run's seed and a number.
Generator make_generator(uint64_t seed, uint64_t number);

/// In (0, 1).
double draw_uniform(Generator& generator);

/// For each node, the lowest node that it reaches over links that no present shock takes down.
std::vector<int> components(const Model& model, const std::vector<bool>& present);

/// By Edmonds and Karp's method, from no flow.
bool carries_demand(const Model& model, const std::vector<bool>& present);

bool works(const Model& model, const std::vector<bool>& present);

/// The shocks by increasing time.
std::vector<int> sorted_by(const std::vector<double>& times);

struct Hypoexponential {
  Real tail;  ///< P(sum > 1)
  Real cdf;   ///< P(sum <= 1)
};

/// From the first row of the matrix exponential of the process's generator.
Hypoexponential hypoexponential(const std::vector<Real>& rates,
                                Cancellation* cancellation = nullptr);

Plan make_plan(const Context& context, uint64_t chunk_size,
               std::function<Real(Generator&)> replicate);

}  // namespace rarenet::reference
