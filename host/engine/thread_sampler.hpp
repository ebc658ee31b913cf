// Runs a thread kernel wherever the context says: on the GPUs or on the CPU's cores.
#pragma once

#include "host/base/host_scratch.hpp"
#include "host/engine/cpu/cpu_sampler.hpp"
#include "host/engine/cpu/thread_kernels.hpp"
#include "host/engine/cuda/cuda.hpp"

namespace rarenet {

/// For a replication that handles each node and shock a few times.
inline Workload linear_work(const Model& model) {
  return {10.0 * (model.nodes + count_of(model.links_of.items))};
}

template <class Kernel>
BoundKernel bound_for_device(const Kernel& on_cpu) {
  return for_device(on_cpu, []<class Chosen>(const Chosen& kernel) {
    BoundKernel bound{&typeid(Chosen), std::make_shared<Chosen>(kernel), scratch_bytes(kernel)};
    if constexpr (requires { kernel.block_scratch_bytes(); }) {
      bound.scratch_bytes = kernel.block_scratch_bytes();
      bound.threads_per_replication = kMostBlockThreads;
    }
    return bound;
  });
}

/// `bind(memory)` puts the kernel's arrays in that memory and returns the kernel. A copy is kept
/// for a GPU that starts later, so it may refer only to what outlives the plan.
template <class Bind>
std::unique_ptr<Sampler> make_thread_sampler(const Context& context, const Workload& workload,
                                             const Bind& bind) {
  using Kernel = std::invoke_result_t<Bind, Memory&>;
  const auto on_cpu = [&] {
    const auto memory = std::make_shared<HostMemory>();
    return make_cpu_sampler(context, workload.chunk_size,
                            [memory, kernel = bind(*memory), key = context.key()] {
                              return Worker(KernelWorker<Kernel>(kernel, key));
                            });
  };
  return on_chosen_device(
      context, workload, on_cpu, [context, workload, bind](const GpuSurvey& gpus) {
        return make_cuda_thread_sampler(context, gpus, workload, [&](Memory& memory) {
          return bound_for_device(bind(memory));
        });
      });
}

/// For a kernel whose replicate() takes a visitor of failed states. A copy of `bind` is kept.
template <class Bind>
std::function<Replayer()> replayer_of(const Context& context, const Bind& bind) {
  return [bind, key = context.key()]() -> Replayer {
    const auto memory = std::make_shared<HostMemory>();
    const auto kernel = bind(*memory);
    using State = typename decltype(kernel)::State;
    const auto state = std::make_shared<HostScratch<State>>(kernel);
    return [memory, kernel, state, key](uint64_t number,
                                        const FailureVisitor& visit) __attribute__((flatten)) {
      alignas(64) StreamCursor::Buffer words;
      StreamCursor stream(key.at(number), words);
      kernel.template replicate<void>(**state, stream, [&](Array<uint8_t> present, Scaled weight) {
        visit(present.data, weight);
      });
    };
  };
}

}  // namespace rarenet
