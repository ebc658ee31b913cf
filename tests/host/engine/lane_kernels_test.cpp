// The CPU's lanes give each replication the value that a GPU's thread works out from whole words.
#include "host/base/host_scratch.hpp"
#include "host/engine/cpu/thread_kernels.hpp"
#include "host/methods/permutation/circuit.hpp"
#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

struct OneLane {
  static constexpr int kWidth = 1;
  static constexpr int kLanes = 1;

  static void fill_rows(const StreamKey& key, Array<uint32_t> rows, int count) {
    Stream stream(key);
    for (int row = 0; row < count; ++row) rows[row] = stream.next();
  }
};

template <class Time>
void expect_lanes_as_one(const std::string& family, Direction direction, bool turnip,
                         uint64_t count) {
  const Model model = build_model(generate_network(family, {.link_q = 0.01}));
  HostMemory memory;
  const CircuitView view =
      bind_circuit(memory, model, compile_circuit(model, turnip).value(), direction, turnip);
  const StreamKey key{7};
  const ReplicationRange range{5, count};
  std::vector<Scaled> values(count);
  EXPECT_EQ(KernelWorker(CircuitKernel<Time>{view}, key)(range, values.data()).count, count);

  const CircuitKernel<uint32_t> plain{view};
  HostScratch<CircuitKernel<uint32_t>::State> state(plain);
  for (uint64_t i = 0; i < count; ++i) {
    Scaled expected;
    plain.replicate_lanes<OneLane>(*state, key.at(range.first + i), &expected);
    ASSERT_NEAR((values[i] / expected).value(), 1, 1e-10) << family << ", replication " << i;
  }
}

// High halves tie in one replication of 150 here, and in one of 11 on the grid.
TEST(LaneKernels, ShortTimesKeepTheOrderOfFewShocks) {
  expect_lanes_as_one<uint16_t>("dodecahedron", Direction::kRepair, true, 5001);
  expect_lanes_as_one<uint16_t>("grid:8x8", Direction::kRepair, true, 1001);
}

// The last has 1984 shocks, of which some 30 find their bucket taken.
TEST(LaneKernels, ShortTimesKeepTheOrderOfManyShocks) {
  expect_lanes_as_one<uint16_t>("grid:9x9", Direction::kRepair, true, 501);
  expect_lanes_as_one<uint16_t>("grid:20x20", Direction::kRepair, true, 101);
  expect_lanes_as_one<uint16_t>("grid:4x284", Direction::kRepair, true, 41);
}

TEST(LaneKernels, ShocksArePickedInTheSameOrder) {
  for (const char* family : {"bridge", "dodecahedron", "grid:3x13"})
    expect_lanes_as_one<uint32_t>(family, Direction::kFailure, false, 1001);
}

}  // namespace
}  // namespace rarenet::testing
