#include "tests/device/on_device.hpp"
#include "tests/support/banks.hpp"
#include "tests/support/flows.hpp"

namespace rarenet::testing {
namespace {

/// With states, a failing node, a duct and one one-way link.
Network graded_bridge() {
  Network network = ducted_bridge();
  for (Link& link : network.links) {
    link.capacity = 3;
    link.states = {{1, 0.1}};
    link.one_way = &link == &network.links[2];
  }
  network.demand = {2};
  network.directed = true;
  return network;
}

TEST(DeviceFlow, ThreadKernelsAgreeWithTheCpu) {
  Network streets =
      generate_network("grid:3x3", {.terminals = {"1", "6", "9"}, .link_q = 0.2, .directed = true});
  for (const Network& network : {graded_bridge(), streets, graded("grid:6x6", 3, 0.5, 0.1, 5)}) {
    for (const char* method : {"crude", "pmc", "cuts", "tilts"})
      expect_same_as_cpu(network, method, 70);
  }
  expect_same_as_cpu(graded_bridge(), "crude-skip", 500);
}

// Tilts with masked shocks, and overlapping pockets.
TEST(DeviceFlow, TiltsAgreeWithTheCpuOnManySmallLosses) {
  const BankDesign stormy{
      .units = 40, .largest = 3, .spare = 40, .storm_units = 10, .storm_q = 1e-3};
  expect_same_as_cpu(bank(stormy).network, "tilts", 70);
  expect_same_as_cpu(twin_feeders(60, 0.05, 14).network, "tilts", 70);
}

TEST(DeviceFlow, WarpSplittingAgreesWithEnumeration) {
  const Network network = graded_bridge();
  EXPECT_TRUE(agrees(estimate(network, on_cuda("gs", 5000)), brute_force_flow(network)));
  EXPECT_TRUE(agrees(estimate(network, on_cuda("cuts-gs", 500)), brute_force_flow(network)));
  // Several words of shocks, and several of links.
  const Network wide = graded("grid:5x5", 2, 0.5, 0.1, 4);
  const double truth = estimate(wide, plain("crude", 0.002)).unreliability->value;
  EXPECT_TRUE(agrees(estimate(wide, on_cuda("gs", 1700)), truth));
  EXPECT_EQ(estimate(network, on_cuda("gs-hit-and-run", 8)).failure, "");
}

}  // namespace
}  // namespace rarenet::testing
