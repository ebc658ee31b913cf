// Capacities, loads, supplies and directions in every format.
#include <filesystem>
#include "host/base/files.hpp"
#include "tests/support/flows.hpp"
#include "tests/support/reading.hpp"

namespace rarenet::testing {
namespace {

constexpr double kInfinite = std::numeric_limits<double>::infinity();

Network with_demand(const std::string& text, ModelOptions options = {}) {
  options.demand = options.demand.empty() ? "1" : options.demand;
  options.link_q = 0.1;
  return parse_network(text, "input", options).network;
}

std::vector<double> capacities_of(const Network& network) {
  std::vector<double> capacities(network.links.size());
  std::ranges::transform(network.links, capacities.begin(),
                         [](const Link& link) { return link.capacity.value_or(-1); });
  return capacities;
}

/// As "A>B B-C".
std::string arcs_in(const std::string& text) {
  const Network network = parse(text, {.link_q = 0.1, .directed = true}).network;
  std::string list;
  for (const Link& link : network.links)
    list += (list.empty() ? "" : " ") + network.nodes[link.source].id + (link.one_way ? ">" : "-") +
            network.nodes[link.target].id;
  return list;
}

TEST(Capacities, AreFoundUnderTheirUsualNames) {
  for (const char* name :
       {"Capacity (Gb/s)", "capacity_mw", "Bandwidth", "rating", "Bandwidth Gb/s"}) {
    EXPECT_EQ(
        capacities_of(with_demand(std::string("from;to;") + name + "\nA;B;2,5\nA;B;inf\nA;B;\n",
                                  {.terminals = {"A", "B"}, .link_capacity = 7})),
        (std::vector{2.5, kInfinite, 7.0}))
        << name;
  }
  EXPECT_EQ(only_q("from,to,q,capacity\nA,B,0.1,plenty\n"), 0.1);  // No question, no error.
}

TEST(Capacities, BadOnesNameThePlaceAndTheCure) {
  const auto refused = [](const std::string& rows,
                          const ModelOptions& options = {.terminals = {"A", "B"}}) {
    return error_of([&] { with_demand("from,to,capacity,states\nA,B,1,\n" + rows, options); });
  };
  EXPECT_MENTIONS(refused("B,C,,\n"),
                  R"(input:3: the link from "B" to "C" has no capacity; give --link-capacity)");
  EXPECT_MENTIONS(refused("B,C,-2,\n"),
                  R"(input:3: the link from "B" to "C" has a negative capacity; give)");
  EXPECT_MENTIONS(refused("B,C,wide,\n"),
                  R"(input:3: "wide" in column "capacity" is not a number)");
  EXPECT_MENTIONS(refused("B,C,5,0:0.6;2:0.5\n"),
                  "add up to 1.1, which is more than 1; lower them");
  EXPECT_MENTIONS(refused("B,C,5,6:0.1\n"), "from 0 to the link's own capacity, 5");
  EXPECT_MENTIONS(refused("B,C,5,half\n"), "input:3: each of a link's states needs");
  EXPECT_MENTIONS(refused("B,C,1,\n", {.terminals = {"all"}}),
                  "input: no source for the flow; give --sources");
  EXPECT_MENTIONS(refused("", {.demand = "-1"}), "--demand: \"-1\" is not an amount above 0");
  EXPECT_MENTIONS(
      error_of([] {
        with_demand(
            R"({"edges": [{"source": 1, "target": 2, "capacity": 3, "states": [[1, 0.1]]}]})");
      }),
      "states needs");
  EXPECT_MENTIONS(error_of([] {
                    estimate(with_demand(
                        "from,to\nA,B\n",
                        {.terminals = {"A", "B"}, .demand = "50%", .link_capacity = kInfinite}));
                  }),
                  "give an amount");
}

TEST(Demands, ThatCannotBeMetGiveOneWithTheFlowAndTheBottleneck) {
  const std::string table = "from,to,capacity\nA,B,0.1\nA,B,0.2\nB,C,5\n";
  const Result unmet = estimate(with_demand(table, {.terminals = {"A", "C"}, .demand = "0.31"}));
  EXPECT_EQ(unmet.unreliability->value, 1);
  EXPECT_MENTIONS(warnings_of(unmet), "only 0.3 of the demand of 0.31 can flow");
  EXPECT_MENTIONS(warnings_of(unmet), "bottleneck: link A-B#1, link A-B#2");
  EXPECT_MENTIONS(to_text(unmet), "transport model");
  for (const char* just_enough : {"0.3", "0.30000000001", "100%"})
    EXPECT_NEAR(estimate(with_demand(table, {.terminals = {"A", "C"}, .demand = just_enough}))
                    .unreliability->value,
                0.271, 1e-15);
}

TEST(Matpower, GivesRatingsLoadsAndGeneratorsInService) {
  const std::string text = R"(mpc.bus = [1 3 0; 2 1 40; 3 1 -5; 4 2 10];
mpc.gen = [1 0 0 0 0 1 100 1 30; 1 0 0 0 0 1 100 1 20; 4 0 0 0 0 1 100 0 99];
mpc.branch = [1 2 0 0 0 45 0 0 0 0 1; 2 3 0 0 0 0 0 0 0 0 1; 3 4 0 0 0 8 0 0 0 0 1];
)";
  const Network network = with_demand(text, {.demand = "90%"});
  EXPECT_EQ(capacities_of(network), (std::vector{45.0, kInfinite, 8.0}));
  EXPECT_EQ(network.sources, (std::vector<size_t>{0, 2}));
  EXPECT_EQ(network.terminals, (std::vector<size_t>{1, 3}));
  EXPECT_EQ(network.nodes[0].supply, 50);
  const Throughput throughput = *estimate(network).throughput;
  EXPECT_EQ(throughput.demand, 45);
  EXPECT_EQ(throughput.max_flow, 48);
  EXPECT_MENTIONS(warnings_in(text + "mpc.bus(:, PD) = mpc.bus(:, PD) / 1e3;\n",
                              {.link_q = 0.1, .demand = "1"}),
                  "changes loads");
}

TEST(OtherTools, GiveTheirCapacitiesLoadsAndSupplies) {
  const Network raw = with_demand(R"(0, 100.0, 33

 
1,'A',230,3
2,'B',230,1
3,'C',115,1
0
2,'1',1,1,1,30.0,5,2.0,0,1.0,0
3,'1',0,1,1,99.0,5,0,0,0,0
0
0
1,'1',20,0,0,0,1,0,100,0,1,0,0,1,1,100,75.0,0
0
1,2,'1',0,0.1,0,60.0,70,80,0,0,0,0,1
0
2,3,0,'1',1,1,1,0,0,2,'',1
0,0.1,100
1,0,0,25.0,0,0
1,0
0
Q
)");
  EXPECT_EQ(capacities_of(raw), (std::vector{60.0, 25.0}));
  EXPECT_EQ(raw.nodes[0].supply, 75);
  EXPECT_EQ(raw.nodes[1].load, 33);
  EXPECT_EQ(raw.nodes[2].load, 0);

  const auto frame = [](const std::string& name, const std::string& columns,
                        const std::string& index, const std::string& data) {
    return '"' + name + R"(": {"_object": "{\"columns\": [)" + columns + R"(], \"index\": [)" +
           index + R"(], \"data\": [)" + data + R"(]}"})";
  };
  const Network panda = with_demand(
      R"({"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": {)" +
      frame("bus", R"(\"vn_kv\")", "0, 1", "[20], [20]") + "," +
      frame("line", R"(\"from_bus\", \"to_bus\", \"max_i_ka\", \"parallel\")", "0",
            "[0, 1, 0.5, 2]") +
      "," + frame("load", R"(\"bus\", \"p_mw\", \"scaling\")", "0, 1", "[1, 4, 0.5], [1, 1, 1]") +
      "," + frame("ext_grid", R"(\"bus\")", "0", "[0]") + "}}");
  EXPECT_EQ(capacities_of(panda), std::vector(2, std::sqrt(3.0) * 10));
  EXPECT_EQ(panda.nodes[0].supply, kInfinite);
  EXPECT_EQ(panda.nodes[1].load, 3);

  const std::string folder = ::testing::TempDir() + "rated_pypsa/";
  std::filesystem::create_directories(folder);
  write_file(folder + "buses.csv", "name,v_nom\nN,380\nS,380\n");
  write_file(folder + "lines.csv", "name,bus0,bus1,s_nom,num_parallel\nL,N,S,900,2\n");
  write_file(folder + "links.csv", "name,bus0,bus1,p_nom\nDC,N,S,200\n");
  write_file(folder + "generators.csv", "name,bus,p_nom\nG,N,700\n");
  write_file(folder + "loads.csv", "name,bus,p_set\ncity,S,0\nmill,S,50\n");
  write_file(folder + "loads-p_set.csv", ",city\n0,300\n1,450\n2,100\n");
  const Network pypsa =
      read_network(folder, {.link_q = 0.1, .demand = "1", .directed = true}).network;
  EXPECT_EQ(capacities_of(pypsa), (std::vector{450.0, 450.0, 200.0}));
  EXPECT_TRUE(!pypsa.links[0].one_way && pypsa.links[2].one_way);
  EXPECT_EQ(pypsa.nodes[0].supply, 700);
  EXPECT_EQ(pypsa.nodes[1].load, 500);

  const ModelOptions ends{.terminals = {"1", "2"}, .directed = true};
  EXPECT_EQ(with_demand("<NUMBER OF LINKS> 1\n1 2 2500.5 6 ;\n", ends).links.at(0).capacity,
            2500.5);
  EXPECT_EQ(
      with_demand(
          "?SNDlib native format\nNODES (\n1\n2\n)\nLINKS (\nL ( 1 2 ) 40.00 0 0 0 ( )\n)\n", ends)
          .links.at(0)
          .capacity,
      40);
}

TEST(OneWayLinks, FollowTheirMarks) {
  EXPECT_EQ(arcs_in("from,to\nA,B\nB,A\n"), "A>B B>A");
  EXPECT_EQ(arcs_in("from,to,oneway\nA,B,no\nB,A,no\nB,C,yes\nC,B,\nC,D,-1\n"), "A-B B>C C>B D>C");
  EXPECT_MENTIONS(refusal("from,to,oneway\nA,B,sometimes\n", {.link_q = 0.1, .directed = true}),
                  "input:2: \"sometimes\" in column");
  const std::string water =
      "[JUNCTIONS]\nA 0 12\nB 0 3\n[RESERVOIRS]\nR 5\n[PIPES]\nP1 R A 1 1 1\nP2 A B 1 1 1 0 "
      "CV\n[PUMPS]\nU R B\n"
      "[VALVES]\nV1 A B 1 PRV 1\nV2 B A 1 TCV 1\n[DEMANDS]\nB 4\nB 1\n";
  EXPECT_EQ(arcs_in(water), "R-A A>B R>B A>B B-A");
  EXPECT_EQ(estimate(with_demand(water, {.demand = "100%", .link_capacity = kInfinite}))
                .throughput->demand,
            17);
}

TEST(ModelFile, KeepsCapacitiesStatesLoadsAndDirections) {
  for (uint64_t seed = 0; seed < 30; ++seed) {
    const Network network = random_flow_network(seed);
    Network read = parse_network(to_json(network), "model",
                                 {.opposite_arcs = "merge", .directed = network.directed})
                       .network;
    read.demand = network.demand;
    EXPECT_EQ(to_json(read), to_json(network)) << seed;
    EXPECT_NEAR(brute_force_flow(read), brute_force_flow(network), 1e-14) << seed;
  }
}

}  // namespace
}  // namespace rarenet::testing
