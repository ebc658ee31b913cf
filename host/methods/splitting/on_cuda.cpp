// Advances a population of chains level by level, between two buffers. Parents whose children
// would not fit wait on the host, and go on when the others have finished: none is ever dropped.
#include "host/engine/cuda/gpu_pool.hpp"
#include "host/engine/cuda/survivors.hpp"

namespace rarenet {
namespace {

/// One launch gives each resident warp at most this many parents, which keeps it short.
constexpr size_t kMostWaves = 32;

struct Population {
  Population(size_t capacity, size_t record_bytes)
      : records{DeviceBuffer(capacity * record_bytes), DeviceBuffer(capacity * record_bytes)},
        survived(capacity),
        hits(capacity * sizeof(uint32_t)),
        holding(capacity * sizeof(uint32_t)),
        survivors(static_cast<int>(capacity)) {}

  std::array<DeviceBuffer, 2> records;  ///< By the parity of the level.
  DeviceBuffer survived;
  DeviceBuffer hits;
  DeviceBuffer holding;
  SurvivorList survivors;
};

class SplittingRunner final : public GpuJob {
 public:
  SplittingRunner(const Context& context, const Gpu& gpu, const Workload& workload, Scaled unit,
                  const std::function<SplittingView(Memory&)>& bind)
      : context_(context),
        chunk_size_(workload.chunk_size),
        unit_(unit),
        view_(bound_within(memory_, bind)),
        pacer_(gpu, workload.work * view_.split_factor / view_.levels / kWarpSize) {
    const size_t scratch_bytes = view_.scratch_words() * sizeof(uint32_t);
    const LaunchShape full = fill_device(splitting_entries(view_), kWarpSize, scratch_bytes);

    const size_t record_bytes = view_.record_words() * sizeof(uint32_t);
    allocate_shrinking(memory_budget() / 3, [&](size_t bytes) {
      population_.reset();
      scratch_ = {};
      shape_ = fitted(full, kWarpSize, scratch_bytes, bytes);
      most_parents_ =
          std::clamp<size_t>(bytes / (record_bytes * view_.split_factor), 1, kMostWaves * warps());
      scratch_ = DeviceBuffer(shape_.global_bytes(kWarpSize, scratch_bytes));
      population_ = std::make_unique<Population>(most_parents_ * view_.split_factor, record_bytes);
    });
  }

  // About half of the roots reach the first level, and that many stay.
  uint64_t chunks_per_wave() const override { return divide_up(2 * warps(), chunk_size_); }
  GpuFootprint footprint() const override {
    return shape_.footprint(view_.scratch_words() * sizeof(uint32_t) / kWarpSize);
  }

  void run(ReplicationRange range, std::span<Tally> chunks) override {
    // Apart, so that a cancellation leaves no part of one.
    std::vector<Tally> tallies(chunks.size());
    for (uint64_t done = 0; done < range.count; done += most_parents_) {
      const std::vector<uint32_t> hits = run_roots(range.slice(done, most_parents_));
      const std::vector<uint32_t> holding =
          view_.events.count == 0
              ? std::vector<uint32_t>()
              : stream_.download(population_->holding.as<uint32_t>(), hits.size());
      for (size_t root = 0; root < hits.size(); ++root) {
        const Scaled listed =
            holding.empty() ? Scaled{} : view_.events.total * (1.0 / holding[root]);
        tallies[(done + root) / chunk_size_].add(unit_ * hits[root] + listed);
      }
    }
    std::ranges::copy(tallies, chunks.begin());
  }

 private:
  struct Waiting {
    int level;
    std::vector<uint32_t> records;
  };

  size_t warps() const { return static_cast<size_t>(shape_.blocks) * shape_.threads / kWarpSize; }

  std::vector<uint32_t> run_roots(ReplicationRange roots) {
    waiting_.clear();
    RARENET_CUDA(cudaMemsetAsync, population_->hits.as(), 0, roots.count * sizeof(uint32_t),
                 stream_.get());
    climb(context_.key().at(roots.first), 0, static_cast<uint32_t>(roots.count));
    while (!waiting_.empty()) {
      const Waiting group = std::move(waiting_.back());
      waiting_.pop_back();
      const std::vector<int> slots = indices(count_of(group.records) / view_.record_words());
      stream_.upload(population_->records[group.level % 2].as(), group.records);
      stream_.upload(population_->survivors.slots(), slots);
      climb(context_.key(), group.level, count_of(slots));
    }
    return stream_.download(population_->hits.as<uint32_t>(), roots.count);
  }

  void climb(const StreamKey& first, int level, uint32_t parents) {
    Population& population = *population_;
    for (; parents > 0; ++level) {
      const LevelLaunch launch{first,
                               level,
                               0,
                               parents,
                               population.records[level % 2].as<uint32_t>(),
                               population.survivors.slots(),
                               population.records[(level + 1) % 2].as<uint32_t>(),
                               population.survived.as<uint8_t>(),
                               population.hits.as<uint32_t>(),
                               population.holding.as<uint32_t>(),
                               scratch_.as()};
      advance(launch);
      if (level + 1 == view_.levels) return;
      const int children = static_cast<int>(parents) * view_.children_at(level);
      parents = population.survivors.select(launch.survived, children, stream_);
      if (parents > most_parents_) parents = set_aside_surplus(level + 1, parents, children);
    }
  }

  /// In as many launches as a watchdog calls for.
  void advance(const LevelLaunch& all) {
    for (LevelLaunch launch = all; launch.begin < all.end; launch.begin = launch.end) {
      context_.cancellation.check();
      const uint64_t count = std::min<uint64_t>(all.end - launch.begin, pacer_.most());
      launch.end = launch.begin + count;
      LaunchShape shape = shape_;
      shape.blocks =
          std::min(shape.blocks, static_cast<int>(divide_up(count, shape.threads / kWarpSize)));
      const Stopwatch clock;
      stream_.launch_async(shape, &view_, &launch);
      if (pacer_.is_active()) stream_.wait();
      pacer_.record(count, clock.seconds());
    }
  }

  uint32_t set_aside_surplus(int level, uint32_t parents, size_t slots_in_use) {
    const size_t words = view_.record_words();
    const std::vector<uint32_t> slots = stream_.download(population_->survivors.slots(), parents);
    const std::vector<uint32_t> records =
        stream_.download(population_->records[level % 2].as<uint32_t>(), slots_in_use * words);
    // Equal groups, so that none is too small to fill the GPU.
    const size_t group_size = divide_up(parents, divide_up(parents, most_parents_));
    for (size_t parent = group_size; parent < parents; ++parent) {
      if (parent % group_size == 0) waiting_.push_back({level, {}});
      std::copy_n(&records[slots[parent] * words], words,
                  std::back_inserter(waiting_.back().records));
    }
    return static_cast<uint32_t>(group_size);
  }

  Context context_;
  uint64_t chunk_size_;
  Scaled unit_;
  CudaStream stream_;
  DeviceMemory memory_;
  SplittingView view_;
  LaunchPacer pacer_;
  LaunchShape shape_;
  size_t most_parents_ = 0;
  DeviceBuffer scratch_;
  std::unique_ptr<Population> population_;
  std::vector<Waiting> waiting_;
};

}  // namespace

std::unique_ptr<Sampler> make_cuda_splitting_sampler(
    const Context& context, const GpuSurvey& gpus, const Workload& workload, Scaled unit,
    const std::function<SplittingView(Memory&)>& bind) {
  return share_among_gpus(context, gpus, workload.chunk_size, [&](const Gpu& gpu) {
    return std::make_unique<SplittingRunner>(context, gpu, workload, unit, bind);
  });
}

}  // namespace rarenet
