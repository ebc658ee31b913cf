// Runs a thread kernel on every GPU. Each has two slots with a stream of their own, so that one
// slot's tallies are reduced and copied back while the other's replications run.
#include "host/engine/cuda/gpu_pool.hpp"
#include "host/engine/cuda/runtime.hpp"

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

class GpuRunner final : public GpuJob {
 public:
  GpuRunner(const Context& context, const Gpu& gpu, const Workload& workload,
            const BindKernel& bind)
      : context_(context),
        chunk_size_(workload.chunk_size),
        bound_(bound_within(memory_, bind)),
        pacer_(gpu, workload.work / bound_.threads_per_replication) {
    const uint64_t chunk_size = chunk_size_;
    const int team = bound_.threads_per_replication;
    const LaunchShape full =
        fill_device(thread_entries(*bound_.type), team, team * bound_.scratch_bytes);
    // Half of a slot's memory for scratch, and half for values.
    allocate_shrinking(memory_budget() / 4, [&](size_t bytes) {
      slots_.clear();
      shape_ = fitted(full, team, team * bound_.scratch_bytes, bytes);
      const size_t chunk_bytes = chunk_size * sizeof(Scaled) + sizeof(Tally);
      capacity_ = std::clamp<size_t>(
          bytes / chunk_bytes, 1, kMostReplicationsPerLaunch / std::max<uint64_t>(chunk_size, 128));
      while (slots_.size() < 2) {
        slots_.push_back({DeviceBuffer(shape_.global_bytes(1, bound_.scratch_bytes)),
                          DeviceBuffer(capacity_ * chunk_size * sizeof(Scaled)),
                          DeviceBuffer(capacity_ * sizeof(Tally)),
                          PinnedBuffer(capacity_ * sizeof(Tally)),
                          {},
                          {}});
      }
    });
  }

  uint64_t chunks_per_wave() const override {
    return divide_up(static_cast<uint64_t>(shape_.blocks) * per_block(), chunk_size_);
  }

  GpuFootprint footprint() const override { return shape_.footprint(bound_.scratch_bytes); }

  void run(ReplicationRange range, std::span<Tally> chunks) override {
    const size_t most =
        std::min(capacity_, std::max(chunks_per_wave(), divide_up(chunks.size(), 2)));
    size_t first = 0;
    for (size_t turn = 0; first < chunks.size(); ++turn) {
      Slot& slot = slots_[turn % 2];
      collect(slot);
      if (context_.cancellation.requested()) break;
      const size_t piece = std::min({most, pacer_.most(), chunks.size() - first});
      const Stopwatch clock;
      slot.destination = chunks.subspan(first, piece);
      launch_async(slot, range.slice(first * chunk_size_, piece * chunk_size_));
      first += piece;
      if (pacer_.is_active()) collect(slot);
      pacer_.record(piece, clock.seconds());
    }
    for (Slot& slot : slots_) collect(slot);
    if (first < chunks.size()) throw Cancelled();
  }

 private:
  int per_block() const { return shape_.threads / bound_.threads_per_replication; }

  void launch_async(const Slot& slot, ReplicationRange range) const {
    const auto count = static_cast<uint32_t>(range.count);
    LaunchShape shape = shape_;
    shape.blocks = std::min(shape.blocks, static_cast<int>(divide_up(count, per_block())));
    const ThreadLaunch replications{context_.key().at(range.first), count, bound_.scratch_bytes,
                                    slot.scratch.as(), slot.values.as<Scaled>()};
    slot.stream.launch_async(shape, bound_.kernel.get(), &replications);
    const TallyLaunch reduction{replications.values, count, static_cast<uint32_t>(chunk_size_),
                                slot.tallies.as<Tally>()};
    slot.stream.launch_async({tally_entry(), count_of(slot.destination), kMostBlockThreads, 0},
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

  Context context_;
  uint64_t chunk_size_;
  DeviceMemory memory_;
  BoundKernel bound_;
  LaunchPacer pacer_;
  LaunchShape shape_;
  size_t capacity_ = 0;  // Chunks in one launch.
  std::vector<Slot> slots_;
};

}  // namespace

std::unique_ptr<Sampler> make_cuda_thread_sampler(const Context& context, const GpuSurvey& gpus,
                                                  const Workload& workload,
                                                  const BindKernel& bind) {
  return share_among_gpus(context, gpus, workload.chunk_size, [&](const Gpu& gpu) {
    return std::make_unique<GpuRunner>(context, gpu, workload, bind);
  });
}

}  // namespace rarenet
