// Advances a population of chains level by level, between two buffers. Parents whose children
// would not fit wait on the host, and go on when the others have finished: none is ever dropped.
#include "host/engine/cuda/gpu_pool.hpp"
#include "host/engine/cuda/survivors.hpp"
#include "kernels/cuda/entry_points.hpp"

namespace rarenet {
namespace {

/// One launch gives each resident warp at most this many parents, which keeps it short.
constexpr size_t kMostWaves = 32;

struct Population {
  Population(size_t capacity, size_t record_bytes)
      : records{DeviceBuffer(capacity * record_bytes), DeviceBuffer(capacity * record_bytes)},
        survived(capacity),
        hits(capacity * sizeof(uint32_t)),
        survivors(static_cast<int>(capacity)) {}

  std::array<DeviceBuffer, 2> records;  ///< By the parity of the level.
  DeviceBuffer survived;
  DeviceBuffer hits;
  SurvivorList survivors;
};

class SplittingRunner {
 public:
  SplittingRunner(const Context& context, const Gpu& gpu, Scaled unit,
                  const std::function<SplittingView(Memory&)>& bind)
      : context_(context), ordinal_(gpu.ordinal), unit_(unit) {
    allocate_shrinking(1, [&](size_t) { view_ = bind(memory_); });
    const size_t scratch_bytes = view_.scratch_words() * sizeof(uint32_t);
    const LaunchShape full = fill_device(splitting_entry(view_.move), kWarpSize, scratch_bytes);
    const size_t block_scratch =
        full.shared_bytes > 0 ? 0 : scratch_bytes * full.threads / kWarpSize;
    const size_t record_bytes = view_.record_words() * sizeof(uint32_t);
    allocate_shrinking(memory_budget() / 3, [&](size_t bytes) {
      population_.reset();
      scratch_ = {};
      shape_ = fitted(full, block_scratch, bytes);
      most_parents_ =
          std::clamp<size_t>(bytes / (record_bytes * view_.split_factor), 1, kMostWaves * warps());
      scratch_ = DeviceBuffer(block_scratch * shape_.blocks);
      population_ = std::make_unique<Population>(most_parents_ * view_.split_factor, record_bytes);
    });
  }

  size_t warps() const { return static_cast<size_t>(shape_.blocks) * shape_.threads / kWarpSize; }

  void run(ReplicationRange range, uint64_t chunk_size, std::span<Tally> chunks) {
    RARENET_CUDA(cudaSetDevice, ordinal_);
    std::vector<Tally> tallies(
        chunks.size());  // Apart, so that a cancellation leaves no part of one.
    for (uint64_t done = 0; done < range.count; done += most_parents_) {
      const std::vector<uint32_t> hits = run_roots(range.slice(done, most_parents_));
      for (size_t root = 0; root < hits.size(); ++root)
        tallies[(done + root) / chunk_size].add(unit_ * hits[root]);
    }
    std::ranges::copy(tallies, chunks.begin());
  }

 private:
  struct Waiting {
    int level;
    std::vector<uint32_t> records;
  };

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
      context_.cancellation.check();
      const LevelLaunch launch{first,
                               level,
                               parents,
                               population.records[level % 2].as<uint32_t>(),
                               population.survivors.slots(),
                               population.records[(level + 1) % 2].as<uint32_t>(),
                               population.survived.as<uint8_t>(),
                               population.hits.as<uint32_t>(),
                               scratch_.as()};
      LaunchShape shape = shape_;
      shape.blocks =
          std::min(shape.blocks, static_cast<int>(divide_up(parents, shape.threads / kWarpSize)));
      stream_.launch_async(splitting_entry(view_.move), shape, &view_, &launch);
      if (level + 1 == view_.levels) return;
      const int children = static_cast<int>(parents) * view_.children_at(level);
      parents = population.survivors.select(launch.survived, children, stream_);
      if (parents > most_parents_) parents = set_aside_surplus(level + 1, parents, children);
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
  int ordinal_;
  Scaled unit_;
  CudaStream stream_;
  DeviceMemory memory_;
  SplittingView view_{};
  LaunchShape shape_;
  size_t most_parents_ = 0;
  DeviceBuffer scratch_;
  std::unique_ptr<Population> population_;
  std::vector<Waiting> waiting_;
};

}  // namespace

std::unique_ptr<Sampler> make_cuda_splitting_sampler(
    const Context& context, const std::vector<Gpu>& gpus, uint64_t chunk_size, Scaled unit,
    const std::function<SplittingView(Memory&)>& bind) {
  std::vector<GpuJob> jobs;
  for (const Gpu& gpu : gpus) {
    RARENET_CUDA(cudaSetDevice, gpu.ordinal);
    const auto runner = std::make_shared<SplittingRunner>(context, gpu, unit, bind);
    // About half of the roots reach the first level, and that many stay.
    jobs.push_back({divide_up(2 * runner->warps(), chunk_size),
                    [runner, chunk_size](ReplicationRange range, std::span<Tally> chunks) {
                      runner->run(range, chunk_size, chunks);
                    }});
  }
  return share_among_gpus(context, gpus, chunk_size, std::move(jobs));
}

}  // namespace rarenet
