// The two maximum flows, against trying every cut.
#include "host/model/max_flow.hpp"

#include <random>

#include "host/base/host_scratch.hpp"
#include "host/criteria/flow/pseudoflow_start.hpp"
#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

/// As in a settled model, no one-way link leads into node 0 or out of node 1.
Topology random_graph(std::mt19937_64& random) {
  Topology graph;
  graph.nodes = static_cast<int>(3 + random() % 7);
  for (uint64_t tries = 4 + random() % 24; tries > 0; --tries) {
    const auto a = static_cast<NodeId>(random() % graph.nodes);
    const auto b = static_cast<NodeId>(random() % graph.nodes);
    if (a == b) continue;
    graph.ends.push_back({a, b});
    graph.capacities.push_back(static_cast<Amount>(random() % 9));
    graph.one_way.push_back(static_cast<uint8_t>(a != 1 && b != 0 && random() % 2 == 0));
  }
  return graph;
}

template <class IsInside>
Amount capacity_into(const Topology& graph, IsInside is_inside) {
  Amount sum = 0;
  for (LinkId link = 0; link < graph.link_count(); ++link) {
    const auto [a, b] = graph.ends[link];
    if (is_inside(a) != is_inside(b) && (is_inside(b) || graph.one_way[link] == 0))
      sum += graph.capacities[link];
  }
  return sum;
}

Amount least_cut(const Topology& graph) {
  Amount least = kUnlimited;
  for (int inside = 2; inside < 1 << graph.nodes; inside += 4)
    least = std::min(least,
                     capacity_into(graph, [&](NodeId node) { return (inside >> node & 1) != 0; }));
  return least;
}

TEST(MaxFlow, IsAWholeFlowOfTheLeastCutOrTheCap) {
  Cancellation never;
  for (uint64_t seed = 0; seed < 2000; ++seed) {
    std::mt19937_64 random(seed);
    const Topology graph = random_graph(random);
    const auto most = static_cast<Amount>(1 + random() % 30);
    const MaxFlow flow = max_flow(graph, most, never);
    ASSERT_EQ(flow.value, std::min(least_cut(graph), most)) << seed;
    std::vector<Amount> gains(graph.nodes);
    for (LinkId link = 0; link < graph.link_count(); ++link) {
      ASSERT_LE(flow.by_link[link], graph.capacities[link]) << seed;
      ASSERT_GE(flow.by_link[link], graph.one_way[link] != 0 ? 0 : -graph.capacities[link]) << seed;
      gains[graph.ends[link].a] -= flow.by_link[link];
      gains[graph.ends[link].b] += flow.by_link[link];
    }
    std::vector<Amount> expected{-flow.value, flow.value};
    expected.resize(graph.nodes);
    ASSERT_EQ(gains, expected) << seed;
    if (flow.value == most) continue;
    ASSERT_EQ(capacity_into(graph, [&](NodeId node) { return flow.is_downstream[node] != 0; }),
              flow.value)
        << seed;
  }
}

TEST(MaxFlow, TakesThousandsOfUnlimitedLinksAtOneNode) {
  Topology graph;
  graph.nodes = 3;
  graph.ends.assign(4000, {0, 2});
  graph.ends.push_back({2, 1});
  graph.capacities.assign(4000, kUnlimited);
  graph.capacities.push_back(7);
  graph.one_way.resize(4001);
  Cancellation never;
  EXPECT_EQ(max_flow(graph, kUnlimited / 2, never).value, 7);
}

TEST(MaxFlow, CanBeCancelled) {
  Topology chain;
  chain.nodes = 100'000;
  for (NodeId node = 2; node < chain.nodes; ++node)
    chain.ends.push_back({node == 2 ? 0 : node - 1, node});
  chain.ends.push_back({chain.nodes - 1, 1});
  chain.capacities.assign(chain.ends.size(), 1);
  chain.one_way.resize(chain.ends.size());
  Cancellation at_once([] { return true; });
  EXPECT_THROW(max_flow(chain, 1, at_once), Cancelled);
}

TEST(Pseudoflow, FollowsTheLeastCutAsLimitsRiseAndFall) {
  Cancellation never;
  for (uint64_t seed = 0; seed < 300; ++seed) {
    std::mt19937_64 random(seed);
    const Topology whole = random_graph(random);
    if (whole.ends.empty()) continue;
    const PseudoflowStart start(whole, max_flow(whole, kUnlimited, never).by_link);
    const PseudoflowView net = start.view();
    HostScratch<Pseudoflow> flow(net);
    flow->reset(net);
    Topology now = whole;
    for (int change = 0; change < 30; ++change) {
      const auto link = static_cast<LinkId>(random() % now.link_count());
      flow->set_limit(net, link, now.capacities[link] = static_cast<Amount>(random() % 9));
      const auto demand = static_cast<Amount>(1 + random() % 12);
      const Amount least = least_cut(now);
      ASSERT_EQ(flow->delivers(net, demand), least >= demand) << seed;
      if (least >= demand) continue;
      ASSERT_EQ(flow->delivered(), least) << seed;
      ASSERT_EQ(capacity_into(now, [&](NodeId node) { return flow->is_cut_off(node); }), least)
          << seed;
    }
  }
}

}  // namespace
}  // namespace rarenet::testing
