#include "host/report/layout.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "host/model/topology.hpp"

namespace rarenet {
namespace {

/// Nodes without coordinates go among their neighbours that have a place.
std::vector<Position> at_coordinates(const Network& network, const Lists<Arc>& arcs) {
  const int nodes = arcs.size();
  std::vector<Position> places(nodes);
  std::vector<char> placed(nodes);
  std::vector<NodeId> queue;
  Position low{1e308, 1e308};
  Position high{-1e308, -1e308};
  for (NodeId node = 0; node < nodes; ++node) {
    const std::optional<Position>& given = network.nodes[node].position;
    if (!given) continue;
    places[node] = *given;
    placed[queue.emplace_back(node)] = 1;
    low = {std::min(low.x, given->x), std::min(low.y, given->y)};
    high = {std::max(high.x, given->x), std::max(high.y, given->y)};
  }
  const double nudge = std::max(high.x - low.x, high.y - low.y) / 60;
  const auto beside = [&](Position place, NodeId node) {
    return Position{place.x + nudge * std::cos(2.4 * node), place.y + nudge * std::sin(2.4 * node)};
  };
  for (size_t head = 0; head < queue.size(); ++head) {
    for (const Arc arc : arcs[queue[head]]) {
      if (placed[arc.to] != 0) continue;
      Position sum;
      double count = 0;
      for (const Arc back : arcs[arc.to]) {
        if (placed[back.to] == 0) continue;
        sum = {sum.x + places[back.to].x, sum.y + places[back.to].y};
        ++count;
      }
      places[arc.to] = beside({sum.x / count, sum.y / count}, arc.to);
      placed[queue.emplace_back(arc.to)] = 1;
    }
  }
  // Away from the equator, a degree of longitude is shorter.
  const double narrowing =
      network.geographic ? std::cos((low.y + high.y) / 2 * std::numbers::pi / 180) : 1;
  for (NodeId node = 0; node < nodes; ++node) {
    if (placed[node] == 0) places[node] = beside(low, node);
    places[node].x *= narrowing;
  }
  return places;
}

/// Nodes that `start` does not reach count as a little beyond the farthest that it does.
std::vector<int> hops_or_beyond(const Lists<Arc>& arcs, NodeId start) {
  std::vector<int> hops = hops_from(arcs, start);
  std::ranges::replace(hops, -1, std::ranges::max(hops) + 2);
  return hops;
}

/// Stress minimisation by stochastic gradient descent: pairs of nodes are moved toward their
/// distance in hops. The pairs are the links, and each node with each of some far-flung pivots.
std::vector<Position> by_stress(const Lists<Arc>& arcs) {
  constexpr int kRounds = 40;
  struct Pair {
    NodeId a;
    NodeId b;
    double hops;
  };
  const int nodes = arcs.size();
  std::vector<Pair> pairs;
  for (NodeId node = 0; node < nodes; ++node) {
    for (const Arc arc : arcs[node]) pairs.push_back({node, arc.to, 1});
  }
  std::vector<int> from_pivots(nodes, nodes + 2);
  for (int pivots = std::min(nodes, std::max(8, 200'000 / nodes)); pivots > 0; --pivots) {
    const auto pivot =
        static_cast<NodeId>(std::ranges::max_element(from_pivots) - from_pivots.begin());
    const std::vector<int> hops = hops_or_beyond(arcs, pivot);
    for (NodeId node = 0; node < nodes; ++node) {
      from_pivots[node] = std::min(from_pivots[node], hops[node]);
      if (hops[node] > 1) pairs.push_back({node, pivot, static_cast<double>(hops[node])});
    }
  }
  std::mt19937 random(nodes);
  std::vector<Position> places(nodes);
  for (Position& place : places)
    place = {static_cast<double>(random()) * 0x1p-32, static_cast<double>(random()) * 0x1p-32};
  const double widest = pairs.empty() ? 1 : std::ranges::max(pairs, {}, &Pair::hops).hops;
  for (int round = 0; round < kRounds; ++round) {
    const double pace =
        widest * widest * std::pow(0.05 / (widest * widest), round / (kRounds - 1.0));
    std::ranges::shuffle(pairs, random);
    for (const Pair& pair : pairs) {
      Position& a = places[pair.a];
      Position& b = places[pair.b];
      const Position gap{a.x - b.x, a.y - b.y};
      const double length = std::sqrt(gap.x * gap.x + gap.y * gap.y) + 1e-9;
      const double pull =
          std::min(1.0, pace / (pair.hops * pair.hops)) * (length - pair.hops) / (2 * length);
      a = {a.x - pull * gap.x, a.y - pull * gap.y};
      b = {b.x + pull * gap.x, b.y + pull * gap.y};
    }
  }
  return places;
}

}  // namespace

std::vector<Position> lay_out(const Network& network) {
  std::vector<LinkEnds> ends;
  ends.reserve(network.links.size());
  for (const Link& link : network.links)
    ends.push_back({static_cast<NodeId>(link.source), static_cast<NodeId>(link.target)});
  const Lists<Arc> arcs = arcs_of(count_of(network.nodes), ends);
  const auto with_coordinates = std::ranges::count_if(
      network.nodes, [](const Node& node) { return node.position.has_value(); });
  return 2 * with_coordinates > std::ssize(network.nodes) ? at_coordinates(network, arcs)
                                                          : by_stress(arcs);
}

}  // namespace rarenet
