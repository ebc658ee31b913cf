// The state behind the runtime stand-in: kernels, streams and errors.
#pragma once

#include <cuda_runtime_api.h>

#include <functional>
#include <list>
#include <memory>
#include <mutex>

#include "tests/ptx/block.hpp"

/// Work is queued, and runs only when the host waits for it, so a missing wait shows.
struct CUstream_st {
  int device = 0;
  std::vector<std::function<void()>> pending{};
};

namespace ptx {

struct RegisteredKernel {
  std::string_view module;
  std::string name;
  std::unique_ptr<Kernel> decoded{};
  size_t most_shared_bytes = 48 << 10;
};

struct Machine {
  std::mutex mutex;
  std::map<const void*, RegisteredKernel> kernels;  ///< By the address of the host's stub.
  std::list<CUstream_st> streams;
  std::string fault;  ///< As on a GPU, every call fails once a kernel has.

  const Kernel* find_kernel(const void* stub);
  /// On the default stream, work runs at once, after all other work.
  void enqueue(cudaStream_t stream, std::function<void()> work);
  void finish(cudaStream_t stream);
};

Machine& machine();
int& current_device();
cudaError_t& last_error();

/// The body of a runtime call: runs under the lock, and turns a Fault into an error code.
cudaError_t runtime_call(const std::function<cudaError_t(Machine&)>& body);

}  // namespace ptx
