// The kernels that run one replication per thread. Each is a trivially copyable struct with
//   State(kernel, scratch)                      its working arrays, and
//   Scaled replicate<Machine>(state, stream)    one replication,
// or, if it has kLanesOnCpu, replicate_lanes<Machine>(state, key, values) for several at once.
// Machine holds the few operations that a CPU and a GPU do best in different ways.
#pragma once

#include "kernels/criteria/connectivity.hpp"
#include "kernels/criteria/flow.hpp"
#include "kernels/markov/cycle.hpp"
#include "kernels/thread/beam.hpp"
#include "kernels/thread/circuit.hpp"
#include "kernels/thread/crude.hpp"
#include "kernels/thread/cuts.hpp"
#include "kernels/thread/destruction.hpp"
#include "kernels/thread/levels.hpp"
#include "kernels/thread/repair.hpp"
#include "kernels/thread/tilts.hpp"

/// Each back end instantiates its launcher for its list, of a name and a type.
#define RARENET_FOR_EACH_COMMON_KERNEL(APPLY)                  \
  APPLY(crude, CrudeKernel<ConnectivityTest>)                  \
  APPLY(tilted_crude, TiltedCrudeKernel<ConnectivityTest>)     \
  APPLY(skipping_crude, SkippingCrudeKernel<ConnectivityTest>) \
  APPLY(destruction, DestructionKernel)                        \
  APPLY(cuts, CutKernel<ConnectivityRescue>)                   \
  APPLY(flow_crude, CrudeKernel<FlowTest>)                     \
  APPLY(flow_skipping_crude, SkippingCrudeKernel<FlowTest>)    \
  APPLY(flow_cuts, CutKernel<FlowRescue>)                      \
  APPLY(tilts, TiltKernel)                                     \
  APPLY(levels, LevelKernel)                                   \
  APPLY(cycle, CycleKernel)

/// On a GPU, for_device() replaces the first of these, and a whole block runs the second. The CPU's
/// circuits are in host/engine/cpu/lane_kernels.cpp.
#define RARENET_FOR_EACH_CPU_KERNEL(APPLY) \
  RARENET_FOR_EACH_COMMON_KERNEL(APPLY) APPLY(repair, RepairKernel) APPLY(beam, BeamKernel)

#define RARENET_FOR_EACH_GPU_KERNEL(APPLY)          \
  RARENET_FOR_EACH_COMMON_KERNEL(APPLY)             \
  APPLY(circuit, CircuitKernel<uint32_t>)           \
  APPLY(narrow_circuit, CircuitKernel<uint16_t>)    \
  APPLY(narrow_repair, TimedRepairKernel<uint16_t>) \
  APPLY(wide_repair, TimedRepairKernel<uint32_t>)
