// Kernels that only the tests and benchmarks launch. Each takes one TestLaunch.
#pragma once

#include "kernels/core/random.hpp"

namespace rarenet::testing {

struct TestLaunch {
  StreamKey key{};
  const double* rates = nullptr;
  int count = 0;
  void* out = nullptr;
};

enum class TestKernel : uint8_t {
  kHypoexponential,  ///< Each thread writes ln tail and ln cdf.
  kPhilox,           ///< Each thread writes `count` words of its replication's stream.
  kCurand,           ///< The same, through curand_init and curand.
  // Planted faults, which show only if `count` is not 0.
  kRace,
  kWarpRace,
  kSharedOverrun,
  kGlobalOverrun,
  kDivergentBarrier,
  kBadMask,
  kWarpDeadlock,
  kUnknownInstruction,
};

const void* entry_of(TestKernel kernel);

}  // namespace rarenet::testing
