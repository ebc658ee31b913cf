#include "tests/support/banks.hpp"

#include <numeric>

#include "host/base/numbers.hpp"

namespace rarenet::testing {
namespace {

/// The probability that parts with these sizes, each lost with q, lose more than `spare`.
double chance_of_losing(const std::vector<int>& sizes, double q, int spare) {
  if (spare < 0) return 1;
  std::vector<double> by_loss(spare + 1);
  by_loss[0] = 1;
  double beyond = 0;
  for (const int size : sizes) {
    for (int loss = spare; loss >= 0; --loss) {
      (loss + size > spare ? beyond : by_loss[loss + size]) += by_loss[loss] * q;
      by_loss[loss] *= 1 - q;
    }
  }
  return beyond;
}

}  // namespace

Case bank(const BankDesign& design) {
  constexpr size_t kSide = 6;
  constexpr size_t kMesh = kSide * kSide;
  constexpr double kMeshQ = 1e-7;
  Network network;
  for (size_t node = 0; node < kMesh; ++node) network.nodes.push_back({std::to_string(node)});
  network.nodes.insert(network.nodes.end(), {{"S"}, {"T"}});
  network.terminals = {kMesh, kMesh + 1};
  std::vector<int> sizes;
  for (int unit = 0; unit < design.units; ++unit) {
    network.links.push_back({kMesh, unit * size_t{7} % kMesh, design.unit_q, "",
                             sizes.emplace_back(1 + unit % design.largest)});
  }
  for (size_t node = 0; node < kMesh; ++node) {
    network.links.push_back({node, (node + kSide) % kMesh, kMeshQ, "", kNoLimit});
    network.links.push_back(
        {node, node / kSide * kSide + (node + 1) % kSide, kMeshQ, "", kNoLimit});
  }
  for (const char* tie : {"tie1", "tie2"})
    network.links.push_back({0, kMesh + 1, design.tie_q, tie, kNoLimit});
  network.demand = {std::accumulate(sizes.begin(), sizes.end(), 0.0) - design.spare};
  Group& storm = network.groups.emplace_back(
      Group{"storm", design.storm_q, std::vector<size_t>(design.storm_units)});
  std::iota(storm.links.begin(), storm.links.end(), 0);
  const auto spared = sizes.begin() + design.storm_units;
  const double in_storm =
      chance_of_losing({spared, sizes.end()}, design.unit_q,
                       design.spare - std::accumulate(sizes.begin(), spared, 0));
  const double is_short =
      std::lerp(chance_of_losing(sizes, design.unit_q, design.spare), in_storm, design.storm_q);
  return {network, is_short + design.tie_q * design.tie_q * (1 - is_short)};
}

Case twin_feeders(int feeders, double q, int spare) {
  Network network;
  network.nodes.push_back({"S"});
  network.sources = {0};
  std::vector<int> loads;
  for (int feeder = 1; feeder <= feeders; ++feeder) {
    network.nodes.push_back(
        {.id = std::to_string(feeder), .load = loads.emplace_back(1 + feeder % 3)});
    network.links.insert(network.links.end(), 2, {0, static_cast<size_t>(feeder), q, "", 5});
  }
  network.demand = {std::accumulate(loads.begin(), loads.end(), 0.0) - spare};
  return {network, chance_of_losing(loads, q * q, spare)};
}

}  // namespace rarenet::testing
