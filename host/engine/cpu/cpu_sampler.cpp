#include "host/engine/cpu/cpu_sampler.hpp"

#include <fstream>
#include <utility>

#include "host/base/stream.hpp"

namespace rarenet {
namespace {

/// That of the sampler for which this thread is running a worker.
thread_local Cancellation* cancellation_of_worker = nullptr;

struct WorkerScope {
  explicit WorkerScope(Cancellation& cancellation)
      : outer(std::exchange(cancellation_of_worker, &cancellation)) {}
  WorkerScope(const WorkerScope&) = delete;
  ~WorkerScope() { cancellation_of_worker = outer; }

  Cancellation* outer;
};

class CpuSampler final : public Sampler {
 public:
  CpuSampler(const Context& context, uint64_t chunk_size, std::function<Worker()> make_worker,
             uint64_t block_size)
      : context_(context),
        chunk_size_(chunk_size),
        chunks_in_a_block_(std::max<uint64_t>(1, block_size / chunk_size)),
        make_worker_(std::move(make_worker)),
        workers_(context.threads) {}

  uint64_t chunk_size() const override { return chunk_size_; }
  uint64_t concurrency() const override { return workers_.size() * chunks_in_a_block_; }
  Device device() const override {
    return context_.device == Device::kReference ? Device::kReference : Device::kCpu;
  }
  std::string device_name() const override {
    return device() == Device::kReference ? "plain CPU reference" : cpu_name();
  }

  std::vector<Tally> run(ReplicationRange range) override {
    std::vector<Tally> chunks(divide_up(range.count, chunk_size_));
    const uint64_t skipped = range.first / chunk_size_ % chunks_in_a_block_;
    const uint64_t blocks =
        chunks.empty() ? 0 : divide_up(skipped + chunks.size(), chunks_in_a_block_);
    try {
      parallel_for(context_, blocks, [&](size_t block, int thread) {
        const WorkerScope scope(context_.cancellation);
        if (!workers_[thread]) workers_[thread] = make_worker_();
        const uint64_t end =
            std::min<uint64_t>((block + 1) * chunks_in_a_block_ - skipped, chunks.size());
        for (uint64_t chunk = std::max(block * chunks_in_a_block_, skipped) - skipped; chunk < end;
             ++chunk)
          chunks[chunk] = workers_[thread](range.slice(chunk * chunk_size_, chunk_size_));
      });
    } catch (const Cancelled&) {
      chunks.erase(std::ranges::find(chunks, uint64_t{0}, &Tally::count), chunks.end());
    }
    return chunks;
  }

 private:
  Context context_;
  uint64_t chunk_size_;
  uint64_t chunks_in_a_block_;
  std::function<Worker()> make_worker_;
  std::vector<Worker> workers_;
};

}  // namespace

std::unique_ptr<Sampler> make_cpu_sampler(const Context& context, uint64_t chunk_size,
                                          std::function<Worker()> make_worker,
                                          uint64_t block_size) {
  return std::make_unique<CpuSampler>(context, chunk_size, std::move(make_worker), block_size);
}

void check_worker_cancelled() {
  if (cancellation_of_worker != nullptr) cancellation_of_worker->check();
}

std::string cpu_name() {
  static const std::string model = [] {
    std::ifstream info("/proc/cpuinfo");
    for (std::string line; std::getline(info, line);) {
      const size_t colon = line.find(": ");
      if (line.starts_with("model name") && colon != std::string::npos)
        return line.substr(colon + 2);
    }
    return std::string("CPU");
  }();
  return model + " (" + instruction_set() + ")";
}

}  // namespace rarenet
