// The kernels that run one replication per thread. Each is a trivially copyable struct with
//   State(kernel, scratch)                      its working arrays, and
//   Scaled replicate<Machine>(state, stream)    one replication,
// or, if it has kRunsInLanes, replicate_lanes<Machine>(state, key, values) for several at once.
// Machine holds the few operations that a CPU and a GPU do best in different ways.
#pragma once

#include "kernels/criteria/connectivity.hpp"
#include "kernels/markov/cycle.hpp"
#include "kernels/thread/beam.hpp"
#include "kernels/thread/circuit.hpp"
#include "kernels/thread/crude.hpp"
#include "kernels/thread/cuts.hpp"
#include "kernels/thread/destruction.hpp"
#include "kernels/thread/masks.hpp"
#include "kernels/thread/repair.hpp"

/// Each back end instantiates its launcher for this list, of a name and a type.
#define RARENET_FOR_EACH_THREAD_KERNEL(APPLY)                  \
  APPLY(crude, CrudeKernel<ConnectivityTest>)                  \
  APPLY(tilted_crude, TiltedCrudeKernel<ConnectivityTest>)     \
  APPLY(skipping_crude, SkippingCrudeKernel<ConnectivityTest>) \
  APPLY(repair, RepairKernel)                                  \
  APPLY(destruction, DestructionKernel)                        \
  APPLY(circuit, CircuitKernel)                                \
  APPLY(mask_destruction, MaskDestructionKernel)               \
  APPLY(cuts, CutKernel<ConnectivityRescue>)                   \
  APPLY(cycle, CycleKernel)

/// A beam's megabytes of states are too many for one GPU thread, so only the CPU runs it.
#define RARENET_FOR_EACH_CPU_KERNEL(APPLY) \
  RARENET_FOR_EACH_THREAD_KERNEL(APPLY) APPLY(beam, BeamKernel)
