#include <barrier>
#include <thread>

#include "host/engine/hardware.hpp"
#include "host/engine/run.hpp"
#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

/// Two ranks, as threads.
struct Exchange {
  std::barrier<> met{2};
  std::array<std::span<const std::byte>, 2> offers;
};

class ThreadRank final : public Cluster {
 public:
  ThreadRank(Exchange& exchange, int rank) : exchange_(exchange), rank_(rank) {}
  int rank() const override { return rank_; }
  int size() const override { return 2; }
  int local_rank() const override { return rank_; }
  void gather(std::span<const std::byte> mine, std::span<std::byte> all) override {
    exchange_.offers[rank_] = mine;
    exchange_.met.arrive_and_wait();
    std::ranges::copy(exchange_.offers[1], std::ranges::copy(exchange_.offers[0], all.begin()).out);
    exchange_.met.arrive_and_wait();
  }

 private:
  Exchange& exchange_;
  int rank_;
};

/// Replication i is worth i + 1. The CPU sleeps over each, and the GPU takes no time.
struct Counter final : Sampler {
  explicit Counter(Device on) : kind(on) {}
  uint64_t chunk_size() const override { return 1; }
  uint64_t concurrency() const override { return 1; }
  Device device() const override { return kind; }
  std::string device_name() const override { return kind == Device::kCuda ? "card" : "processor"; }
  std::vector<Tally> run(ReplicationRange range) override {
    std::vector<Tally> chunks(range.count);
    for (uint64_t i = 0; i < range.count; ++i)
      chunks[i].add(Scaled::of(static_cast<double>(range.first + i + 1)));
    if (kind == Device::kCpu)
      std::this_thread::sleep_for(range.count * std::chrono::milliseconds(40));
    done += range.count;
    return chunks;
  }

  Device kind;
  uint64_t done = 0;
};

TEST(Ranks, WithDifferentDevicesAreReportedAndGetSharesThatFitTheirSpeed) {
  Exchange exchange;
  const auto play = [&](int rank, Device device) {
    ThreadRank cluster(exchange, rank);
    Cancellation never;
    const Plan plan{.sampler = std::make_unique<Counter>(device), .draws_by_device = true};
    const Tally tally = run_plan(plan, {.replications = 1000}, never, &cluster).state.tally;
    EXPECT_EQ(tally.total().value(), 1000 * 1001 / 2);
    const Hardware hardware = hardware_of(plan, &cluster);
    EXPECT_EQ(hardware.name, "1 x card, 1 x processor");
    EXPECT_EQ(hardware.device, Device::kCuda);
    EXPECT_MENTIONS(hardware.notices.at(0), "the digits will differ");
    return static_cast<const Counter&>(*plan.sampler).done;
  };
  const std::jthread fast([&] { play(1, Device::kCuda); });
  EXPECT_LT(play(0, Device::kCpu), 250U);
}

}  // namespace
}  // namespace rarenet::testing
