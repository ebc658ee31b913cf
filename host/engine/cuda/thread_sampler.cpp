// Runs a thread kernel on every GPU. Each has two slots with a stream of their own, so that one
// slot's tallies are reduced and copied back while the other's replications run.
#include "host/engine/cuda/gpu_pool.hpp"
#include "host/engine/cuda/runtime.hpp"
#include "kernels/cuda/entry_points.hpp"

namespace rarenet {
namespace {

constexpr uint64_t kMostReplicationsPerLaunch = 1 << 23;

struct Slot {
  DeviceBuffer scratch;
  DeviceBuffer values;
  DeviceBuffer tallies;
  PinnedBuffer received;
  CudaStream stream;
  std::span<Tally> destination;  ///< Of the launch in flight.
};

class GpuRunner {
 public:
  GpuRunner(const Gpu& gpu, uint64_t chunk_size, const BindKernel& bind)
      : ordinal_(gpu.ordinal), chunk_size_(chunk_size) {
    RARENET_CUDA(cudaSetDevice, ordinal_);
    allocate_shrinking(1, [&](size_t) { bound_ = bind(memory_); });
    const LaunchShape full = fill_device(thread_entry(*bound_.type), 1, bound_.scratch_bytes);
    const size_t block_scratch = full.shared_bytes > 0 ? 0 : bound_.scratch_bytes * full.threads;
    // Half of a slot's memory for scratch, and half for values.
    allocate_shrinking(memory_budget() / 4, [&](size_t bytes) {
      slots_.clear();
      shape_ = fitted(full, block_scratch, bytes);
      const size_t chunk_bytes = chunk_size * sizeof(Scaled) + sizeof(Tally);
      capacity_ = std::clamp<size_t>(
          bytes / chunk_bytes, 1, kMostReplicationsPerLaunch / std::max<uint64_t>(chunk_size, 128));
      while (slots_.size() < 2) {
        slots_.push_back({DeviceBuffer(block_scratch * shape_.blocks),
                          DeviceBuffer(capacity_ * chunk_size * sizeof(Scaled)),
                          DeviceBuffer(capacity_ * sizeof(Tally)),
                          PinnedBuffer(capacity_ * sizeof(Tally)),
                          {},
                          {}});
      }
    });
  }

  uint64_t chunks_per_wave() const {
    return divide_up(static_cast<uint64_t>(shape_.blocks) * shape_.threads, chunk_size_);
  }

  void run(StreamKey key, ReplicationRange range, std::span<Tally> chunks) {
    RARENET_CUDA(cudaSetDevice, ordinal_);
    const size_t piece =
        std::min(capacity_, std::max(chunks_per_wave(), divide_up(chunks.size(), 2)));
    for (size_t first = 0, turn = 0; first < chunks.size(); first += piece, ++turn) {
      Slot& slot = slots_[turn % 2];
      collect(slot);
      slot.destination = chunks.subspan(first, std::min(piece, chunks.size() - first));
      launch_async(slot, key, range.slice(first * chunk_size_, piece * chunk_size_));
    }
    for (Slot& slot : slots_) collect(slot);
  }

 private:
  void launch_async(const Slot& slot, StreamKey key, ReplicationRange range) const {
    const auto count = static_cast<uint32_t>(range.count);
    LaunchShape shape = shape_;
    shape.blocks = std::min(shape.blocks, static_cast<int>(divide_up(count, shape.threads)));
    const ThreadLaunch replications{key.at(range.first), count, bound_.scratch_bytes,
                                    slot.scratch.as(), slot.values.as<Scaled>()};
    slot.stream.launch_async(thread_entry(*bound_.type), shape, bound_.kernel.get(), &replications);
    const TallyLaunch reduction{replications.values, count, static_cast<uint32_t>(chunk_size_),
                                slot.tallies.as<Tally>()};
    slot.stream.launch_async(tally_entry(), {count_of(slot.destination), kMostBlockThreads, 0},
                             &reduction);
    slot.stream.download_async(slot.received.as<Tally>(), reduction.tallies,
                               slot.destination.size_bytes());
  }

  static void collect(Slot& slot) {
    const std::span<Tally> destination = std::exchange(slot.destination, {});
    if (destination.empty()) return;
    slot.stream.wait();
    std::copy_n(slot.received.as<Tally>(), destination.size(), destination.begin());
  }

  int ordinal_;
  uint64_t chunk_size_;
  DeviceMemory memory_;
  BoundKernel bound_;
  LaunchShape shape_;
  size_t capacity_ = 0;  // Chunks in one launch.
  std::vector<Slot> slots_;
};

}  // namespace

std::unique_ptr<Sampler> make_cuda_thread_sampler(const Context& context,
                                                  const std::vector<Gpu>& gpus, uint64_t chunk_size,
                                                  const BindKernel& bind) {
  std::vector<GpuJob> jobs;
  for (const Gpu& gpu : gpus) {
    const auto runner = std::make_shared<GpuRunner>(gpu, chunk_size, bind);
    jobs.push_back({runner->chunks_per_wave(),
                    [runner, key = context.key()](ReplicationRange range, std::span<Tally> chunks) {
                      runner->run(key, range, chunks);
                    }});
  }
  return share_among_gpus(context, gpus, chunk_size, std::move(jobs));
}

}  // namespace rarenet
