// Runs a thread kernel wherever the context says: on the GPUs or on the CPU's cores.
#pragma once

#include "host/base/host_scratch.hpp"
#include "host/engine/cpu/cpu_sampler.hpp"
#include "host/engine/cpu/thread_kernels.hpp"
#include "host/engine/cuda/cuda.hpp"

namespace rarenet {

/// For a replication that handles each node and shock a few times.
inline uint64_t linear_chunk_size(const Model& model) {
  return chunk_size_for(10.0 * (model.nodes + count_of(model.links_of.items)));
}

/// `bind(memory)` puts the kernel's arrays in that memory and returns the kernel. It is not kept.
template <class Bind>
std::unique_ptr<Sampler> make_cpu_kernel_sampler(const Context& context, uint64_t chunk_size,
                                                 const Bind& bind) {
  using Kernel = std::invoke_result_t<Bind, Memory&>;
  const auto memory = std::make_shared<HostMemory>();
  return make_cpu_sampler(context, chunk_size,
                          [memory, kernel = bind(*memory), key = context.key()] {
                            return Worker(KernelWorker<Kernel>(kernel, key));
                          });
}

/// The same on the GPUs, if the context has any.
template <class Bind>
std::unique_ptr<Sampler> make_thread_sampler(const Context& context, uint64_t chunk_size,
                                             const Bind& bind) {
  const std::vector<Gpu> gpus = gpus_for(context);
  if (gpus.empty()) return make_cpu_kernel_sampler(context, chunk_size, bind);
  using Kernel = std::invoke_result_t<Bind, Memory&>;
  return make_cuda_thread_sampler(context, gpus, chunk_size, [&](Memory& memory) {
    const auto kernel = std::make_shared<Kernel>(bind(memory));
    return BoundKernel{&typeid(Kernel), kernel, scratch_bytes(*kernel)};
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
    return [memory, kernel, state, key](uint64_t number, const FailureVisitor& visit) {
      Stream stream(key.at(number));
      kernel.template replicate<void>(**state, stream, [&](Array<uint8_t> present, Scaled weight) {
        visit(present.data, weight);
      });
    };
  };
}

}  // namespace rarenet
