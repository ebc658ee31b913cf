#include "host/methods/crude/plan.hpp"

#include "host/criteria/criterion.hpp"
#include "host/engine/thread_sampler.hpp"
#include "kernels/thread/crude.hpp"

namespace rarenet {

namespace {

/// Counts in trials for a kernel that runs a page of them at a time, and returns their failures.
class PagedSampler final : public Sampler {
 public:
  PagedSampler(std::unique_ptr<Sampler> pages, uint64_t page_trials)
      : pages_(std::move(pages)), page_trials_(page_trials) {}

  uint64_t chunk_size() const override { return pages_->chunk_size() * page_trials_; }
  uint64_t concurrency() const override { return pages_->concurrency(); }
  Device device() const override { return pages_->device(); }
  std::string device_name() const override { return pages_->device_name(); }

  Device device_of(uint64_t trial) const override {
    return pages_->device_of(trial / page_trials_);
  }
  std::vector<std::string> notices() const override { return pages_->notices(); }
  GpuFootprint footprint() const override { return pages_->footprint(); }

  std::vector<Tally> run(ReplicationRange range) override {
    std::vector<Tally> chunks =
        pages_->run({range.first / page_trials_, divide_up(range.count, page_trials_)});
    for (size_t chunk = 0; chunk < chunks.size(); ++chunk) {
      chunks[chunk] = Tally::of_hits(range.slice(chunk * chunk_size(), chunk_size()).count,
                                     chunks[chunk].total().value());
    }
    return chunks;
  }

 private:
  std::unique_ptr<Sampler> pages_;
  uint64_t page_trials_;
};

}  // namespace

Plan plan_crude_skip(const Model& model, const Context& context) {
  std::vector<double> hazards{0};
  for (const Shock& shock : model.shocks) hazards.push_back(hazards.back() + shock.failure_rate());
  // Some 32 shocks to a page.
  const uint64_t page_trials =
      std::bit_floor(static_cast<uint64_t>(std::clamp(32 / hazards.back(), 1.0, 0x1p30)));
  const uint64_t trials = context.options.replications.value_or(~uint64_t{0});
  const Workload page{4 * linear_work(model).work, divide_up(linear_work(model).chunk_size, 4)};
  auto pages = with_criterion(model, [&]<class Criterion>(Criterion) {
    const int smallest_cut = Criterion::fewest_shocks_in_a_cut(model);
    return make_thread_sampler(
        context, page, [&model, hazards, smallest_cut, page_trials, trials](Memory& memory) {
          return SkippingCrudeKernel<typename Criterion::Test>{
              memory.put(model), memory.put(hazards), smallest_cut, page_trials, trials};
        });
  });
  return {std::make_unique<PagedSampler>(std::move(pages), page_trials)};
}

Plan plan_crude(const Model& model, const Context& context) {
  std::vector<uint64_t> thresholds;
  thresholds.reserve(model.shocks.size());
  for (const Shock& shock : model.shocks)
    thresholds.push_back(static_cast<uint64_t>(shock.q * 0x1p64L));
  return {with_criterion(model, [&]<class Criterion>(Criterion) {
    return make_thread_sampler(context, linear_work(model), [&model, thresholds](Memory& memory) {
      return CrudeKernel<typename Criterion::Test>{memory.put(model), memory.put(thresholds)};
    });
  })};
}

}  // namespace rarenet
