// Runs a thread kernel wherever the context says: on the GPUs or on the CPU's cores.
#pragma once

#include "host/engine/cpu/cpu_sampler.hpp"
#include "host/engine/cpu/thread_kernels.hpp"
#include "host/engine/cuda/cuda.hpp"
#include "kernels/cuda/entry_points.hpp"

namespace rarenet {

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
  [[maybe_unused]] const std::vector<Gpu> gpus = gpus_for(context);
#ifdef RARENET_WITH_CUDA
  if (!gpus.empty()) {
    using Kernel = std::invoke_result_t<Bind, Memory&>;
    return make_cuda_thread_sampler(context, gpus, chunk_size, [&](Memory& memory) {
      const auto kernel = std::make_shared<Kernel>(bind(memory));
      return BoundKernel{thread_entry<Kernel>(), kernel, scratch_bytes(*kernel)};
    });
  }
#endif
  return make_cpu_kernel_sampler(context, chunk_size, bind);
}

/// For a kernel whose replicate() takes a visitor of failed states. A copy of `bind` is kept.
template <class Bind>
std::function<Replayer()> replayer_of(const Context& context, const Bind& bind) {
  return [bind, key = context.key()]() -> Replayer {
    const auto memory = std::make_shared<HostMemory>();
    const auto kernel = bind(*memory);
    using State = typename decltype(kernel)::State;
    const auto block = std::make_shared<std::vector<uint64_t>>(scratch_bytes(kernel) / 8 + 1);
    return [memory, kernel, block, key](uint64_t number, const FailureVisitor& visit) {
      Scratch scratch(block->data());
      Stream stream(key.at(number));
      kernel.template replicate<void>(
          State(kernel, scratch), stream,
          [&](Array<uint8_t> present, Scaled weight) { visit(present.data, weight); });
    };
  };
}

}  // namespace rarenet
