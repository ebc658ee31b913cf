// What a run took place on, as its result tells it.
#pragma once

#include "host/engine/sampler.hpp"

namespace rarenet {

struct Hardware {
  Device device = Device::kCpu;  ///< kCuda if any rank used a GPU.
  std::string name{};            ///< With the number of ranks on each kind, if they differ.
  std::vector<std::string> notices{};
};

/// Every rank calls it, once the plan's sampler has run.
Hardware hardware_of(const Plan& plan, Cluster* cluster);

/// What it means for the digits that some replications ran on the CPU and some on a GPU.
const char* effect_of_mixing(const Plan& plan);

}  // namespace rarenet
