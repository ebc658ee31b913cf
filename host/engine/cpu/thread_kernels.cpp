// Compiles every thread kernel once for each instruction set, and picks one at run time.
#include "host/engine/cpu/thread_kernels.hpp"

#include "host/base/stream.hpp"
#include "host/base/targets.hpp"
#include "host/engine/cpu/cpu_sampler.hpp"
#include "kernels/thread/all_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "host/engine/cpu/thread_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rarenet::HWY_NAMESPACE {

struct CpuMachine {
  // The same on every instruction set, so that all give the same digits.
  static constexpr int kWidth = 16;

  static void check_cancelled() { check_worker_cancelled(); }
};

template <class Kernel>
Tally replicate_range(const Kernel kernel, const StreamKey key, ReplicationRange range,
                      void* memory, Scaled* each) {
  Scratch scratch(memory);
  const typename Kernel::State state(kernel, scratch);
  Tally tally;
  for (uint64_t done = 0; done < range.count; ++done) {
    alignas(64) StreamCursor::Buffer words;
    StreamCursor stream(key.at(range.first + done), words);
    const Scaled value = kernel.template replicate<CpuMachine>(state, stream);
    tally.add(value);
    if (each != nullptr) each[done] = value;
  }
  return tally;
}

// Flattening is what compiles the shared kernel source with this target's instructions.
#define RARENET_DEFINE_FOR_TARGET(name, Kernel)                                             \
  HWY_FLATTEN Tally replicate_##name(const Kernel& kernel, const StreamKey& key,            \
                                     ReplicationRange range, void* scratch, Scaled* each) { \
    return replicate_range(kernel, key, range, scratch, each);                              \
  }
RARENET_FOR_EACH_CPU_KERNEL(RARENET_DEFINE_FOR_TARGET)

}  // namespace rarenet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarenet {

#define RARENET_DISPATCH(name, Kernel)                                                       \
  HWY_EXPORT(replicate_##name);                                                              \
  template <>                                                                                \
  Tally replicate_on_cpu(const Kernel& kernel, const StreamKey& key, ReplicationRange range, \
                         void* scratch, Scaled* each) {                                      \
    return HWY_DYNAMIC_DISPATCH(replicate_##name)(kernel, key, range, scratch, each);        \
  }
RARENET_FOR_EACH_CPU_KERNEL(RARENET_DISPATCH)

}  // namespace rarenet
#endif
