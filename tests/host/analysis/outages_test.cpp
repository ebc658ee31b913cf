// Every node's outages, against brute force and against a simulation over time.
#include <random>

#include "tests/support/flows.hpp"
#include "tests/support/reading.hpp"

namespace rarenet::testing {
namespace {

Network with_repair_times(Network network) {
  int count = 0;
  const auto give = [&](auto& parts) {
    for (auto& part : parts) part.mttr = std::array{2.0, 8.0, 30.0}[count++ % 3];
  };
  give(network.links);
  give(network.nodes);
  give(network.groups);
  return network;
}

/// Half have one-way links.
Network random_supply(uint64_t seed) {
  Network network = seed % 2 == 0 ? random_network(seed, 2) : random_flow_network(seed);
  network.demand.reset();
  network.directed = seed % 2 == 1;
  network.sources = seed % 3 == 0 ? std::vector<size_t>{0, 1} : std::vector<size_t>{0};
  network.terminals.clear();
  for (size_t node = 0; node < network.nodes.size(); ++node) {
    network.terminals.push_back(node);
    network.nodes[node].customers = static_cast<double>(1 + 3 * node);
  }
  return with_repair_times(network);
}

double enumerated(Network network, size_t node) {
  network.terminals = {node};
  return network.directed ? brute_force_flow(network) : brute_force(network);
}

/// What goes away with each component that can fail, over its repair time.
template <class Truth>
double enumerated_per_year(Network network, Truth truth) {
  const double whole = truth(network);
  double sum = 0;
  const auto add = [&](auto& parts) {
    for (auto& part : parts) {
      if (part.q == 0 || part.q == 1) continue;
      const double q = std::exchange(part.q, 0);
      sum += 8760 * (whole - truth(network)) / *part.mttr;
      part.q = q;
    }
  };
  add(network.links);
  add(network.nodes);
  add(network.groups);
  return sum;
}

class OutageMethod : public ::testing::TestWithParam<const char*> {};

TEST_P(OutageMethod, AgreesWithBruteForceOnRandomModels) {
  for (uint64_t seed = 0; seed < 24; ++seed) {
    const Network network = random_supply(seed);
    Options options = plain(GetParam(), 0.01);
    options.cross_check = network.directed && options.method == "cuts";
    const OutageResult result = outages(network, options);
    EXPECT_TRUE(result.trusted) << seed;
    for (const NodeOutages& row : result.outages) {
      const double truth = enumerated(network, row.node);
      EXPECT_TRUE(agrees(row.unreliability, row.relative_error, truth, 4.5))
          << seed << " " << row.id;
      if (row.node != 2 + seed % 2) continue;
      const double often = enumerated_per_year(
          network, [&](const Network& each) { return enumerated(each, row.node); });
      EXPECT_NEAR(row.frequency->outages_per_year, often,
                  4.5 * often * row.frequency->relative_error + 1e-9)
          << seed;
      if (!row.cut) continue;
      Network struck = network;
      for (const Component& member : row.cut->members) q_of(struck, member) = 1;
      EXPECT_NEAR(enumerated(struck, row.node), 1, 1e-12) << seed;
      struck = network;
      struck.terminals = {row.node};
      EXPECT_NEAR(row.cut->probability.value /
                      estimate(struck, {.importance = true}).cuts.at(0).probability.value,
                  1, 1e-4)
          << seed;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(All, OutageMethod, ::testing::Values("exact", "islands", "cuts"));

/// Components fail and are repaired at exponential times. Returns each node's outages a year.
std::vector<double> simulated_per_year(const Network& network, double years) {
  std::vector<Group> parts = network.groups;
  for (size_t i = 0; i < network.links.size(); ++i)
    parts.push_back({"", network.links[i].q, {i}, {}, network.links[i].mttr});
  for (size_t i = 0; i < network.nodes.size(); ++i)
    parts.push_back({"", network.nodes[i].q, {}, {i}, network.nodes[i].mttr});
  std::mt19937_64 random(parts.size());
  const auto wait = [&](const Group& part, bool is_down) {
    return std::exponential_distribution<>()(random) * *part.mttr *
           (is_down ? 1 : (1 - part.q) / part.q);
  };
  std::vector<double> next(parts.size());
  std::ranges::transform(parts, next.begin(), [&](const Group& part) { return wait(part, false); });
  std::vector<int> signs(parts.size(), -1);
  std::vector<int> link_downs(network.links.size());
  std::vector<int> node_downs(network.nodes.size());
  std::vector<double> counts(network.nodes.size());
  unsigned served = ~0U;
  for (double now = 0; now < 8760 * years;) {
    const auto part = std::ranges::min_element(next) - next.begin();
    now = next[part];
    signs[part] = -signs[part];
    next[part] += wait(parts[part], signs[part] > 0);
    for (const size_t link : parts[part].links) link_downs[link] += signs[part];
    for (const size_t node : parts[part].nodes) node_downs[node] += signs[part];
    unsigned reached = node_downs[network.sources[0]] == 0 ? 1U << network.sources[0] : 0;
    for (unsigned before = 0; std::exchange(before, reached) != reached;) {
      for (size_t i = 0; i < network.links.size(); ++i) {
        const Link& link = network.links[i];
        const unsigned ends = 1U << link.source | 1U << link.target;
        if (link_downs[i] + node_downs[link.source] + node_downs[link.target] == 0 &&
            (reached & ends) != 0)
          reached |= ends;
      }
    }
    for (size_t node = 0; node < counts.size(); ++node)
      counts[node] += ((served & ~reached) >> node & 1) / years;
    served = reached;
  }
  return counts;
}

TEST(Outages, BeginAsOftenAsInASimulationOverTime) {
  Network network = with_repair_times(
      generate_network("grid:3x3", {.sources = {"1"}, .link_q = 0.1, .node_q = 0.02}));
  network.groups = {{"duct", 0.03, {2, 5}, {}, 12}};
  network.terminals = {8};
  constexpr double kYears = 60;
  const std::vector<double> simulated = simulated_per_year(network, kYears);
  // Outages come in bursts, which about doubles a Poisson count's error.
  const auto error_of = [&](size_t node) { return 2 * std::sqrt(simulated[node] / kYears); };
  const Result whole = estimate(network);
  EXPECT_NEAR(whole.frequency->outages_per_year, simulated[8], 4 * error_of(8));
  EXPECT_TRUE(whole.importance.empty());
  network.terminals.clear();
  for (const char* method : {"exact", "islands"}) {
    for (const NodeOutages& row : outages(network, plain(method, 0.005)).outages) {
      EXPECT_LT(4 * error_of(row.node), 0.1 * simulated[row.node]);
      EXPECT_NEAR(row.frequency->outages_per_year, simulated[row.node], 4 * error_of(row.node))
          << method << " " << row.id;
    }
  }
}

TEST(Estimate, GivesOutagesAYearForAFlowAndForANamedMethod) {
  Network network = with_repair_times(
      generate_network("bridge", {.link_q = 0.02, .demand = "2", .link_capacity = 1}));
  const double often = enumerated_per_year(network, brute_force_flow);
  const Result exact = estimate(network);
  EXPECT_NEAR(exact.frequency->outages_per_year / often, 1, 1e-12);
  EXPECT_NEAR(*exact.frequency->mean_outage_hours, 8760 * exact.unreliability->value / often, 1e-9);
  for (const char* method : {"cuts", "pmc"}) {
    const Frequency sampled = *estimate(network, plain(method, 0.005)).frequency;
    EXPECT_TRUE(agrees(Magnitude{sampled.outages_per_year, std::log10(sampled.outages_per_year)},
                       sampled.relative_error, often));
  }
  network.links[2].mttr.reset();
  EXPECT_FALSE(estimate(network).frequency);
}

TEST(Outages, CostWhatGoesAwayIfAComponentIsMadePerfect) {
  for (uint64_t seed = 0; seed < 8; ++seed) {
    const Network network = random_supply(seed);
    Options options = plain("islands", 0.01);
    options.importance = true;
    const OutageResult result = outages(network, options);
    const double hours = *outages(network, plain("exact", {})).saidi * result.customers;
    for (const OutageCost& row : result.importance) {
      Network better = network;
      q_of(better, row.component) = 0;
      EXPECT_NEAR(row.customer_hours,
                  hours - *outages(better, plain("exact", {})).saidi * result.customers,
                  (4.5 * row.share_error + 0.002) * hours)
          << seed << " " << row.component.name;
    }
    EXPECT_FALSE(result.importance.empty()) << seed;
  }
}

/// Long chains between the junctions give each node hundreds of equally likely cuts.
TEST(Outages, MeetEveryNodesErrorHoweverRareAndWithAnyThreads) {
  const Network coarse = generate_network("grid:5x8", {.sources = {"1"}, .link_q = 1e-5});
  Network network{coarse.nodes, {}, {}, {}, coarse.sources};
  for (const Link& link : coarse.links) {
    size_t from = link.source;
    for (int piece = 0; piece < 3; ++piece) {
      network.links.push_back({from, network.nodes.size(), link.q});
      from = network.nodes.size();
      network.nodes.push_back({"joint " + std::to_string(from)});
    }
    network.links.push_back({from, link.target, link.q});
  }
  network.links.push_back({0, 20, 1e-9});
  network = with_repair_times(network);
  std::map<size_t, double> truth;
  for (const NodeOutages& row : outages(network, plain("exact", {})).outages)
    truth[row.node] = row.unreliability.value;
  Options options = plain("islands", 0.01);
  const OutageResult result = outages(network, options);
  EXPECT_LT(result.outages.back().unreliability.value,
            1e-7 * result.outages[0].unreliability.value);
  for (const NodeOutages& row : result.outages)
    EXPECT_TRUE(agrees(row.unreliability, row.relative_error, truth[row.node])) << row.id;
  options.threads = 3;
  EXPECT_EQ(to_csv(outages(network, options)), to_csv(result));
}

TEST(Outages, TooDeepForIslandsAreTakenNodeByNode) {
  const OutageResult result =
      outages(generate_network("complete:9", {.sources = {"1"}, .link_q = 1e-290}));
  EXPECT_MENTIONS(result.reason, "have runs of their own");
  EXPECT_TRUE(result.trusted);
  EXPECT_NEAR(result.outages.at(0).unreliability.log10, -8 * 290 + std::log10(2), 0.01);
}

TEST(Outages, CutShortGiveOnlyLowerLimitsAndSaySo) {
  const OutageResult result =
      outages(generate_network("grid:30x30", {.sources = {"1"}, .link_q = 1e-3}),
              {.interrupted = [] { return true; }});
  EXPECT_FALSE(result.trusted || result.saidi || result.outages[0].trusted);
  EXPECT_EQ(result.stopped_by, StopReason::kInterrupt);
  EXPECT_MENTIONS(result.warnings.at(0), "no estimate");
  EXPECT_MENTIONS(to_text(result), "at least 1.000e-06");
}

TEST(Outages, NameANodeThatNoSourceReachesAndNotOneThatIsNearlyAlwaysOut) {
  std::string rows = "from,to,q,mttr\n";
  for (int node = 0; node < 5; ++node)
    rows += std::to_string(node) + "," + std::to_string(node + 1) + ",0.9999999,1\n";
  const OutageResult result = outages(parse(rows + "X,Y,0.1,1\n", {.sources = {"0"}}).network);
  EXPECT_NE(result.outages.at(0).id, "X");
  EXPECT_MENTIONS(result.warnings.at(0), "2 of the 7 nodes are out even with everything up");
  EXPECT_MENTIONS(result.warnings.at(0), "such as \"X\"");
}

TEST(Outages, AverageOverCustomersAndLeaveOutWhatIsMissing) {
  Network network =
      parse("from,to,q,mttr\nS,A,0.01,4\nA,=1+1,0.1,10\n", {.sources = {"S"}}).network;
  const OutageResult equal = outages(network);
  EXPECT_NEAR(*equal.saidi, 8760 * (0.01 + 0.109) / 2, 1e-9);
  EXPECT_FALSE(equal.eens);
  EXPECT_MENTIONS(to_csv(equal), "\n\"'=1+1\",\"'=1+1\",0.109,");
  network.nodes[1].customers = 5;
  network.nodes[2].load = 2;
  const OutageResult weighted = outages(network);
  EXPECT_NEAR(*weighted.saifi, 8760 * 0.01 / 4, 1e-9);
  EXPECT_NEAR(*weighted.caidi, 4, 1e-9);
  EXPECT_NEAR(*weighted.asai, 0.99, 1e-12);
  EXPECT_NEAR(*weighted.eens, 8760 * 2 * 0.109, 1e-9);
  network.links[1].mttr.reset();
  const OutageResult untimed = outages(network);
  EXPECT_TRUE(untimed.saidi && !untimed.saifi && !untimed.caidi);
  EXPECT_MENTIONS(untimed.warnings.at(0), "link A-=1+1 has no repair time");
  network.demand = {1};
  EXPECT_MENTIONS(error_of([&] { outages(network); }), "belongs to no one node");
  EXPECT_MENTIONS(error_of([] { outages(generate_network("bridge")); }), "--sources");
}

TEST(RepairTimes, SurviveReadingAndTheModelFile) {
  const auto hours_in = [](const std::string& text, const ModelOptions& options = {}) {
    return parse(to_json(parse(text, options).network)).network.links.at(0).mttr;
  };
  EXPECT_EQ(hours_in("from,to,MTBF,MTTR (days)\nA,B,1e4,2\n"), 48);
  EXPECT_EQ(hours_in("from,to,availability,Outage duration (min)\nA,B,0.99,30\n"), 0.5);
  EXPECT_EQ(hours_in("from,to,x,mttr\nA,B,0.1,3\n", {.columns = {{"q", "x"}}}), 3);
  EXPECT_EQ(hours_in("from,to,q,x\nA,B,0.1,3\n", {.columns = {{"mttr", "x"}}}), 3);
  EXPECT_EQ(hours_in("from,to,mttr\nA,B,3\n", {.link_q = 0.1, .mttr = 9}), 3);
  EXPECT_EQ(hours_in("from,to,q,mttr\nA,B,0.1,\n", {.mttr = 9}), 9);
  EXPECT_EQ(hours_in("from,to,q,mttr\nA,B,0.1,soon\n"), std::nullopt);
  EXPECT_MENTIONS(
      refusal("from,to,q,mttr\nA,B,0.1,soon\n", {.sources = {"A"}, .for_outages = true}),
      "input:2");
  EXPECT_NEAR(only_q("from,to,failures per year\nA,B,2\n", {.mttr = 10}), 10.0 / 4390, 1e-15);
  Network network = random_supply(0);
  network.nodes[1].q = 0.1;
  const Network again = parse(to_json(network)).network;
  EXPECT_EQ(again.nodes[1].mttr, network.nodes[1].mttr);
  EXPECT_EQ(again.nodes[1].customers, 4);
  EXPECT_EQ(again.groups.at(0).mttr, network.groups.at(0).mttr);
}

// T has a cut of 20 links in very many ways, and the grid's own nodes fail a trillion times as
// often.
TEST(Outages, GiveAHardNodeARunOfItsOwn) {
  Network network = generate_network("fed-grid:20x20", {.link_q = 0.1});
  const size_t hard = network.terminals[1];
  const Result alone = estimate(network, plain("auto", 0.01));
  network.sources = {network.terminals[0]};
  network.terminals.clear();
  const OutageResult result = outages(network, plain("auto", 0.02));
  EXPECT_EQ(result.method, "islands");
  EXPECT_MENTIONS(result.reason, "1 in all, have runs of their own");
  EXPECT_TRUE(result.trusted);
  EXPECT_EQ(result.outages.back().node, hard);
  EXPECT_NEAR(result.outages.back().unreliability.value / alone.unreliability->value, 1, 0.09);
}

}  // namespace
}  // namespace rarenet::testing
