#include "tests/support/planted.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace rarenet::testing {
namespace {

std::vector<size_t> permutation(size_t count, std::mt19937_64& random) {
  std::vector<size_t> places(count);
  std::iota(places.begin(), places.end(), 0);
  for (size_t i = count; i > 1; --i) std::swap(places[i - 1], places[random() % i]);
  return places;
}

}  // namespace

Network shuffled(const Network& network, uint64_t seed) {
  std::mt19937_64 random(seed);
  const std::vector<size_t> node_at = permutation(network.nodes.size(), random);
  const std::vector<size_t> link_at = permutation(network.links.size(), random);
  const auto move_all = [](std::vector<size_t>& indices, const std::vector<size_t>& places) {
    for (size_t& index : indices) index = places[index];
    std::ranges::sort(indices);
  };
  Network result = network;
  for (size_t i = 0; i < node_at.size(); ++i) result.nodes[node_at[i]] = network.nodes[i];
  for (size_t i = 0; i < link_at.size(); ++i) {
    Link& link = result.links[link_at[i]] = network.links[i];
    link.source = node_at[link.source];
    link.target = node_at[link.target];
    if (random() % 2 == 0) std::swap(link.source, link.target);
  }
  for (Group& group : result.groups) {
    move_all(group.links, link_at);
    move_all(group.nodes, node_at);
  }
  if (random() % 2 == 0) std::ranges::reverse(result.groups);
  move_all(result.terminals, node_at);
  move_all(result.sources, node_at);
  return result;
}

Planted planted(Neck neck, size_t side, uint64_t seed) {
  constexpr double kLinkQ = 1e-4;
  const size_t half = side * side;
  Network network;
  for (size_t node = 0; node < 2 * half; ++node) {
    network.nodes.push_back({"n" + std::to_string(node)});
    network.terminals.push_back(node);
    const size_t base = node / half * half;
    const size_t row = (node - base) / side;
    network.links.push_back({node, base + row * side + (node + 1) % side, kLinkQ});
    network.links.push_back({node, base + (node - base + side) % half, kLinkQ});
  }
  // A tie lands on nodes of its own, which then have five links and are not cut off by four.
  size_t ties = 0;
  const auto landing = [&](size_t torus) { return torus * half + 7 * ties; };
  const auto add_tie = [&](double q) {
    network.links.push_back({landing(0), landing(1), q, "tie " + std::to_string(ties)});
    ++ties;
    return network.links.size() - 1;
  };
  const double chance = 2 * static_cast<double>(half) * std::pow(kLinkQ, 4);
  const size_t members = neck == Neck::kOneGroup ? 1 : neck == Neck::kGroups ? 2 : 3;
  const double each = std::pow(chance, 1.0 / static_cast<double>(members));
  for (size_t member = 0; member < members; ++member) {
    const std::string name = "neck " + std::to_string(member);
    if (neck == Neck::kLinks) {
      network.links[add_tie(each)].id = name;
    } else if (neck == Neck::kNodes) {
      network.nodes.push_back({name, each});
      for (int way = 0; way < 4; ++way, ++ties) {
        for (const size_t torus : {0, 1})
          network.links.push_back({landing(torus), network.nodes.size() - 1, kLinkQ});
      }
    } else {
      Group group{name, each};
      for (int tie = 0; tie < 5; ++tie) group.links.push_back(add_tie(kLinkQ));
      network.groups.push_back(group);
    }
  }
  const double around_nodes = 2 * static_cast<double>(half - ties) * std::pow(kLinkQ, 4);
  return {shuffled(network, seed), chance + around_nodes, chance, members};
}

}  // namespace rarenet::testing
