// Compiles every thread kernel once for each instruction set, and picks one at run time.
#include "host/engine/cpu/thread_kernels.hpp"

#include "host/base/stream.hpp"
#include "host/base/targets.hpp"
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
  static constexpr int kLanes = kCpuLanes;

  static uint64_t select_bit(uint64_t mask, int rank) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
    return _pdep_u64(bit_at(rank), mask);
#else
    return select_bit_by_halving(mask, rank);
#endif
  }

  static void fill_rows(const StreamKey& first, Array<uint32_t> rows, int count) {
    fill_lanes(first, rows.data, count);
  }
};

template <class Kernel>
Tally replicate_range(const Kernel kernel, const StreamKey key, ReplicationRange range,
                      void* memory, Scaled* each) {
  constexpr int kAtOnce = RunsInLanes<Kernel> ? kCpuLanes : 1;
  Scratch scratch(memory, 0, kAtOnce);
  const typename Kernel::State state(kernel, scratch);
  Tally tally;
  for (uint64_t done = 0; done < range.count; done += kAtOnce) {
    std::array<Scaled, kAtOnce> values;
    if constexpr (RunsInLanes<Kernel>) {
      kernel.template replicate_lanes<CpuMachine>(state, key.at(range.first + done), values.data());
    } else {
      alignas(64) StreamCursor::Buffer words;
      StreamCursor stream(key.at(range.first + done), words);
      values[0] = kernel.template replicate<CpuMachine>(state, stream);
    }
    for (uint64_t i = 0; i < kAtOnce && done + i < range.count; ++i) {
      tally.add(values[i]);
      if (each != nullptr) each[done + i] = values[i];
    }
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
