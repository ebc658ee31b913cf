#pragma once

#include "host/engine/cuda/runtime.hpp"
#include "tests/device/test_kernels.hpp"
#include "tests/support/support.hpp"

namespace rarenet::testing {

/// Runs one block, and returns the `count` values that it writes.
template <class T>
std::vector<T> run_block(TestKernel kernel, TestLaunch launch, int threads, size_t count) {
  const DeviceBuffer out(count * sizeof(T));
  launch.out = out.as();
  const CudaStream stream;
  stream.launch_async({entry_of(kernel), 1, threads, 0}, &launch);
  return stream.download(out.as<T>(), count);
}

inline Options on_cuda(const std::string& method, uint64_t replications) {
  Options options = plain(method, {}, replications);
  options.device = "cuda";
  return options;
}

inline std::optional<Magnitude> value_of(const Result& result) { return result.unreliability; }
inline std::optional<Magnitude> value_of(const MarkovResult& result) { return result.probability; }

template <class Subject>
void expect_same_as_cpu(const Subject& subject, const std::string& method, uint64_t replications) {
  SCOPED_TRACE(method + " x " + std::to_string(replications));
  const auto cpu = estimate(subject, plain(method, {}, replications));
  const auto gpu = estimate(subject, on_cuda(method, replications));
  ASSERT_EQ(gpu.failure, "");
  EXPECT_EQ(gpu.device, "cuda");
  EXPECT_EQ(gpu.replications, replications);
  ASSERT_GT(value_of(cpu)->value, 0);
  EXPECT_NEAR(value_of(gpu)->value, value_of(cpu)->value, 1e-9 * value_of(cpu)->value);
  EXPECT_NEAR(gpu.relative_variance.value_or(0), cpu.relative_variance.value_or(0),
              1e-8 * (1 + cpu.relative_variance.value_or(0)));
}

}  // namespace rarenet::testing
