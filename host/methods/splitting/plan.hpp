// Generalized splitting.
#pragma once

#include "host/engine/cpu/cpu_sampler.hpp"
#include "host/methods/splitting/trajectory.hpp"
#include "host/model/memory.hpp"

namespace rarenet {

Plan plan_gs_anti(const Model& model, const Context& context);
Plan plan_gs_shock(const Model& model, const Context& context);
Plan plan_gs_hit_and_run(const Model& model, const Context& context);

/// Runs the pilot, on the CPU and with random numbers that the main run does not use.
std::shared_ptr<const Ladder> find_ladder(std::shared_ptr<const Terrain> terrain, Timing timing,
                                          Move move, const Context& context);

/// A fingerprint of the levels.
uint64_t identity_of(const Ladder& ladder);

Plan plan_splitting(const std::shared_ptr<const Ladder>& ladder, const Context& context);

/// `make_worker` serves the CPU. With events, a GPU runs `cuts-gs`.
std::unique_ptr<Sampler> make_splitting_sampler(const Context& context,
                                                const std::shared_ptr<const Ladder>& ladder,
                                                const std::shared_ptr<const CutEvents>& events,
                                                const std::function<Worker()>& make_worker,
                                                uint64_t block_size = 0);

SplittingView bind_ladder(Memory& memory, const Ladder& ladder, const CutEvents* events = nullptr);

}  // namespace rarenet
