#include "tests/ptx/machine.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <utility>

namespace ptx {
namespace {

Settings from_environment() {
  Settings chosen;
  const auto read = []<class T>(const char* name, T& value) {
    if (const char* text = std::getenv(name))
      value = static_cast<T>(std::strtoll(text, nullptr, 10));
  };
  read("RARENET_PTX_DEVICES", chosen.devices);
  read("RARENET_PTX_MEMORY", chosen.memory);
  read("RARENET_PTX_SHARED", chosen.shared_memory);
  read("RARENET_PTX_ORDER", chosen.order);
  read("RARENET_PTX_LARGEST", chosen.largest_allocation);
  read("RARENET_PTX_FAIL", chosen.failing_launch);
  read("RARENET_PTX_WATCHDOG", chosen.has_watchdog);
  read("RARENET_PTX_BROKEN", chosen.broken_devices);
  read("RARENET_PTX_MALLOC", chosen.malloc_error);
  read("RARENET_PTX_THREADS", chosen.resident_threads);
  return chosen;
}

struct CountsByKernel : std::map<std::string, Counts> {
  ~CountsByKernel() {
    if (std::getenv("RARENET_PTX_COUNT") == nullptr) return;
    for (const auto& [name, count] : *this) {
      std::fprintf(stderr,
                   "interpreted %s: %lu warp instructions, %lu lane instructions, %lu in double "
                   "precision, %.1f%% of lanes active\n",
                   name.c_str(), count.warp_instructions, count.lane_instructions,
                   count.double_instructions, 100 * count.active_share());
    }
  }
};

}  // namespace

Settings& settings() {
  static Settings current = from_environment();
  return current;
}

std::map<std::string, Counts>& counts() {
  static CountsByKernel all;
  return all;
}

Counts counts_of(const std::string& part) {
  Counts total;
  for (const auto& [name, count] : counts()) {
    if (name.find(part) == std::string::npos) continue;
    total.launches += count.launches;
    total.launches_with_shared += count.launches_with_shared;
    total.most_shared_bytes = std::max(total.most_shared_bytes, count.most_shared_bytes);
    total.devices_used |= count.devices_used;
    total.warp_instructions += count.warp_instructions;
    total.lane_instructions += count.lane_instructions;
    total.double_instructions += count.double_instructions;
  }
  return total;
}

void reset() {
  settings() = from_environment();
  counts().clear();
  machine().fault.clear();
  for (auto& [stub, kernel] : machine().kernels)
    kernel.most_shared_bytes = RegisteredKernel{}.most_shared_bytes;
  current_device() = 0;
  last_error() = cudaSuccess;
}

const Kernel* Machine::find_kernel(const void* stub) {
  const auto found = kernels.find(stub);
  if (found == kernels.end()) return nullptr;
  RegisteredKernel& kernel = found->second;
  if (!kernel.decoded)
    kernel.decoded = std::make_unique<Kernel>(parse_kernel(kernel.module, kernel.name));
  return kernel.decoded.get();
}

namespace {
bool is_default(cudaStream_t stream) {
  return stream == nullptr || stream == cudaStreamLegacy || stream == cudaStreamPerThread;
}
}  // namespace

void Machine::enqueue(cudaStream_t stream, std::function<void()> work) {
  if (!is_default(stream)) return stream->pending.push_back(std::move(work));
  finish(nullptr);
  work();
}

void Machine::finish(cudaStream_t stream) {
  for (CUstream_st& candidate : streams) {
    if (is_default(stream) ? candidate.device != current_device() : &candidate != stream) continue;
    for (const auto& work : std::exchange(candidate.pending, {})) work();
  }
}

Machine& machine() {
  static Machine only;
  return only;
}

int& current_device() {
  thread_local int device = 0;
  return device;
}

cudaError_t& last_error() {
  thread_local cudaError_t error = cudaSuccess;
  return error;
}

cudaError_t runtime_call(const std::function<cudaError_t(Machine&)>& body) {
  const std::lock_guard lock(machine().mutex);
  cudaError_t status = cudaErrorLaunchFailure;
  try {
    if (machine().fault.empty()) status = body(machine());
  } catch (const Fault& fault) {
    machine().fault = fault.what();
    for (CUstream_st& stream : machine().streams) stream.pending.clear();
  }
  if (status != cudaSuccess) last_error() = status;
  return status;
}

}  // namespace ptx
