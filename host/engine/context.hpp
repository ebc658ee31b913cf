// What a method needs to know about the run that it is part of.
#pragma once

#include <functional>

#include "host/base/cancellation.hpp"
#include "kernels/core/random.hpp"
#include "rarenet/options.hpp"

namespace rarenet {

/// kAuto is a request; a Sampler reports where it really runs.
enum class Device : uint8_t { kAuto, kCpu, kCuda, kReference };

/// How samplers are made. A checkpoint keeps that of its first run, so that a later one makes the
/// same.
struct Tuning {
  bool draws_one_by_one = false;   ///< Splitting chains do not go abreast, as in 0.1.0.
  bool searches_as_0_2_0 = false;  ///< The search for cuts goes as deep as that release took it.
  double aimed_error = 0.01;       ///< What `tilts` is tuned for.
};

struct Context {
  const Options& options;
  Cancellation& cancellation;
  Device device = Device::kCpu;
  int threads = 1;
  Purpose purpose = Purpose::kMain;
  /// Under kAuto, so much work is done on the CPU before a GPU is started, which takes some tenths
  /// of a second. In rough nanoseconds of one core.
  double work_before_gpu = 4e9;
  Tuning tuning{};
  bool has_witnesses = true;  ///< Without them `tilts` is quick, and never trusted.

  StreamKey key() const { return {options.seed, purpose}; }

  /// For a pilot or a check: on the CPU, and with random numbers of its own.
  Context aside(Purpose other) const {
    return {options,
            cancellation,
            Device::kCpu,
            threads,
            other,
            work_before_gpu,
            {.aimed_error = tuning.aimed_error},
            has_witnesses};
  }

  Context until(Cancellation& other) const {
    return {options, other, device, threads, purpose, work_before_gpu, tuning, has_witnesses};
  }
};

/// Calls body(item, worker) for each item below `count`, on up to so many threads.
/// Rethrows the first exception, Cancelled included, once all workers have stopped.
void parallel_for(int threads, Cancellation& cancellation, size_t count,
                  const std::function<void(size_t, int)>& body);

inline void parallel_for(const Context& context, size_t count,
                         const std::function<void(size_t, int)>& body) {
  parallel_for(context.threads, context.cancellation, count, body);
}

/// The cores that this process may use.
int available_cores();

}  // namespace rarenet
