// The promises of docs/inputs.md and docs/formats.md that no test of a whole topic holds.
#include "host/base/strings.hpp"
#include "tests/support/packing.hpp"
#include "tests/support/reading.hpp"

namespace rarenet::testing {
namespace {

TEST(Manual, EachListedNamePlaysItsRole) {
  for (const auto& [role, names] : std::map<std::string, std::string>{
           {"q", "q|unavailability|failure probability|forced outage rate|FOR"},
           {"availability", "availability|reliability|p"},
           {"rate", "rate|failure rate|lambda"},
           {"length", "length|distance|dist|km|Route km"},
           {"id", "id|uid|link id|name|Span ID"},
           {"in_service", "in_service|status|active"},
           {"circuits", "circuits|num_parallel|parallel"},
           {"capacity", "capacity|rating|bandwidth"},
           {"reverse_capacity", "reverse_capacity|Capacity (reverse)|cap_ba"},
           {"one_way", "one_way|oneway|directed"}}) {
    for (const std::string& name : split(names, '|'))
      EXPECT_EQ(parse("from,to," + name + "\nA,B,1", {.link_q = 0.1}).columns[role], name);
  }
  for (const auto& [role, names] :
       std::map<std::string, std::string>{{"supply", "supply|generation"},
                                          {"load", "load|demand"},
                                          {"mean_load", "mean_load|average load"},
                                          {"label", "label"}}) {
    for (const std::string& name : split(names, '|')) {
      const std::string nodes = saved("named_nodes.csv", "bus," + name + "\nA,1");
      EXPECT_EQ(parse("from,to,q\nA,B,0.1", {.nodes = nodes}).columns["node " + role], name);
    }
  }
  for (const char* const ends :
       {"from,to", "node A,node B", "bus0,bus1", "from_node_id,to_node_id"})
    EXPECT_EQ(links_in(fmt::format("x,{}\n1,A,B", ends)), "A-B");
  EXPECT_DOUBLE_EQ(only_q("from,to,MTTF,repair time\nA,B,90,10"), 0.1);
}

TEST(Manual, NoValueHasSeveralSpellings) {
  for (const char* const cell : {"", "-", "NA", "NaN", "null"})
    EXPECT_EQ(only_q(fmt::format("from,to,q\nA,B,{}", cell), {.link_q = 0.25}), 0.25) << cell;
  EXPECT_MENTIONS(refusal("from,to,availability\nA,B,99.9"), "mark a percentage");
}

TEST(Manual, ARepairTimeStandsBesideAProbabilityOrComesFromTheOption) {
  const Network network =
      parse("from,to,availability,mttr\nA,B,0.75,4\nB,C,0.75,", {.mttr = 9}).network;
  EXPECT_EQ(network.links.at(0).q, 0.25);
  EXPECT_EQ(network.links[0].mttr, 4);
  EXPECT_EQ(network.links.at(1).mttr, 9);
}

TEST(Manual, OnlyPositionsInDegreesGiveLengths) {
  const auto q_between = [](const char* first, const char* second) {
    return only_q(
        fmt::format(
            R"({{"nodes": [{{"id": "A", {}}}, {{"id": "B", {}}}], "edges": [{{"source": "A", "target": "B"}}]}})",
            first, second),
        {.link_q = 0.5, .link_q_per_km = 1e-6});
  };
  EXPECT_NEAR(q_between(R"("pos": [0, 0])", R"("pos": [90, 0])"), -std::expm1(-10007.56e-6), 1e-7);
  EXPECT_EQ(q_between(R"("x": 0, "y": 0)", R"("x": 90, "y": 0)"), 0.5);
}

TEST(Manual, StatusesDropLinksOrGetAWarning) {
  for (const char* const status : {"0", "no", "off", "out", "inactive", "decommissioned"})
    EXPECT_EQ(links_in(fmt::format("from,to,status\nA,B,1\nB,C,{}", status)), "A-B") << status;
  const std::string table = "from,to,status\nA,B,1\nB,C,planned\nA,C,mothballed";
  EXPECT_MENTIONS(warnings_in(table), "\"planned\" in column \"status\" is taken as in service");
  EXPECT_EQ(links_in(table, {.out_of_service = "planned,mothballed"}), "A-B");
}

TEST(Manual, ANodeTableOverridesTheNetworkAndNamesOnlyItsNodes) {
  const std::string model =
      R"({"nodes": [{"id": "A", "q": 0.5}, {"id": "B"}], "edges": [{"source": "A", "target": "B", "q": 0.1}]})";
  for (const char* const key : {"id", "node", "site", "bus", "name"})
    EXPECT_EQ(parse(model, {.nodes = saved("over.csv", fmt::format("{},q\nA,0.25", key))})
                  .network.nodes[0]
                  .q,
              0.25)
        << key;
  EXPECT_EQ(
      parse(model, {.columns = {{"node", "Ort"}}, .nodes = saved("over.csv", "Ort,q\nA,0.25")})
          .network.nodes[0]
          .q,
      0.25);
  EXPECT_EQ(parse(model, {.nodes = saved("over.xlsx", workbook({{{"site", "q"}, {"A", "0.25"}}}))})
                .network.nodes[0]
                .q,
            0.25);
  EXPECT_MENTIONS(refusal(model, {.nodes = saved("over.csv", "id,q\nZ,0.25")}),
                  "over.csv:2: no node");
}

TEST(Manual, AGroupTakesEveryParallelLinkAndMayContinue) {
  const std::string groups =
      saved("continued.csv", "group,q,source,target,node\nriver,0.1,A,B,\n,,,,C\n");
  const Group group =
      parse("from,to,q\nA,B,0.1\nA,B,0.1\nB,C,0.1", {.groups = groups}).network.groups.at(0);
  EXPECT_EQ(group.links, (std::vector<size_t>{0, 1}));
  EXPECT_EQ(group.nodes, std::vector<size_t>{2});
}

TEST(Manual, TextMayBeUtf32OrWindows1252) {
  std::string wide("\xFF\xFE\0\0", 4);
  for (const char c : std::string("from,to,q\nA,B,0.25")) wide.append(1, c).append(3, '\0');
  EXPECT_EQ(only_q(wide), 0.25);
  EXPECT_MENTIONS(warnings_in("from,to\nZ\xFCrich,B"), "Windows-1252");
}

TEST(Manual, AUnitlessColumnSharesTheOthersUnit) {
  const Reading reading = under_demand("from,to,capacity\nA,B,60",
                                       {.nodes = saved("shared_unit.csv", "site,Load (kW)\nB,30")});
  EXPECT_EQ(reading.network.unit + capacities_in(reading.network) + injections_in(reading.network),
            "kW60B-30");
}

TEST(Manual, GraphmlMayNestGraphsButHaveNoHyperedges) {
  EXPECT_EQ(
      links_in(
          R"(<graphml><graph><node id="A"><graph><node id="B"/><edge source="A" target="B"/></graph></node></graph></graphml>)"),
      "A-B");
  EXPECT_MENTIONS(links_in("<graphml><graph><hyperedge/></graph></graphml>"), "hyperedge");
}

TEST(Manual, IsolatedBusesAndMultiTerminalLinesAreAccountedFor) {
  EXPECT_EQ(links_in("mpc.bus = [1 3; 2 1; 3 4];\nmpc.branch = [1 2 0 0 0 0 0 0 0 0 1; 2 3 0 0 0 0 "
                     "0 0 0 0 1];"),
            "1-2");
  const std::string buses = " 100.0, 33\n\n\n1,'A'\n2,'B'\n0\n0\n0\n0\n1,2\n0\n0\n0\n0\n0\n0\n";
  EXPECT_MENTIONS(warnings_in("0," + buses + "'grid',3\n0\nQ\n"), "multi-terminal DC lines");
  EXPECT_MENTIONS(warnings_in("1," + buses + "Q\n"), "only changes another case");
}

}  // namespace
}  // namespace rarenet::testing
