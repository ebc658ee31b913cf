// Files that a reader which guesses would misread.
#include <fmt/core.h>

#include "tests/support/reading.hpp"

namespace rarenet::testing {
namespace {

TEST(Units, AreNeverDropped) {
  // Two failures a year, of ten hours each, on 50 km.
  for (const auto& [header, row] : std::map<std::string, std::string>{
           {"lambda (f/yr),r (h)", "2,10"},
           {"\u03BB [1/a],MTTR (min)", "2,600"},
           {"Failure rate (yr^-1),Restoration time", "2,10"},
           {"failure_rate_per_month,downtime_h", "0.16666666666666667,10"},
           {"Failure rate (1/h),Repair time (hours/failure)", "2.28310502283105e-4,10"},
           {"Failure rate (FIT),mttr", "228310.502283105,10"},
           {"Annual failure rate,Outage duration", "2,10"},
           {"Fault rate (per 100 km per year),Length (m),Duration (h)", "4,50000,10"},
           {"faults/km/yr,length,mttr", "0.04,50,10"},
           {"Failure rate (1/(1000km\u00B7yr)),km,mttr", "40,50,10"},
           {"Failures per km (1/yr),length_km,mttr", "0.04,50,10"},
           {"Unavailability (min/yr)", "1197.26651480638"},
           {"unavailability_ppm", "2277.90432801822"}}) {
    EXPECT_NEAR(only_q(fmt::format("from,to,{}\nA,B,{}", header, row)), 10.0 / 4390, 1e-12)
        << header;
  }
  EXPECT_NEAR(only_q("from,to,Failure probability (per km),length\nA,B,0.1,2"), 0.19, 1e-15);
  EXPECT_NEAR(only_q("from,to,rate,mttr\n-,-,1/yr,min\nA,B,2,600"), 10.0 / 4390, 1e-15);
}

TEST(Units, ThatLackTheirPartnerOrAreUnknownAreRefused) {
  EXPECT_MENTIONS(refusal("from,to,rate (1/yr),r\nA,B,2,0.01"), "mttr");
  EXPECT_MENTIONS(refusal("from,to,x (1/yr)\nA,B,2", {.columns = {{"rate", "3"}}}), "mttr");
  EXPECT_MENTIONS(refusal("from,to,rate (1/km/yr),mttr\nA,B,2,3"), "--column length");
  EXPECT_MENTIONS(refusal("from,to,failure rate (per switching)\nA,B,2"), "unit");
  EXPECT_MENTIONS(refusal("from,to,unavailability (1e-6)\nA,B,0.5"), "unit");
  EXPECT_MENTIONS(warnings_in("from,to,availability (2023)\nA,B,0.5", {}), "no unit");
}

TEST(Advice, WorksWhenItIsAddedToTheOptions) {
  const std::string table = "A B 2 10\n";
  ModelOptions options{.columns = {{"rate", "3"}, {"mttr", "4"}}};
  EXPECT_MENTIONS(refusal(table, options), "--column outages_per_year=3");
  EXPECT_MENTIONS(refusal(table, options), "--column mttr=none");
  ModelOptions as_frequency = options;
  as_frequency.columns["outages_per_year"] = "3";
  EXPECT_NEAR(only_q(table, as_frequency), 10.0 / 4390, 1e-15);
  options.columns["mttr"] = "none";
  EXPECT_NEAR(only_q(table, options), 1 - std::exp(-2), 1e-15);
}

TEST(UnusedColumns, ThatLookImportantAreNamed) {
  for (const std::string name :
       {"Perm OutRate", "Forced outages", "LinkStatus", "Cables", "Flow direction"})
    EXPECT_MENTIONS(warnings_in("from,to," + name + "\nA,B,1"), name);
  EXPECT_EQ(warnings_in("from,to,owner,Rating,Outages\nA,B,x,5,"), "");
}

TEST(Service, FollowsStatusesAndCircuits) {
  EXPECT_EQ(
      links_in("bus0,bus1,bus2,active,num_parallel\nA,B,X,True,2.0\nA,C,,False,1\nB,C,,True,0"),
      "A-B A-B");
  const std::string switches = "from,to,State\nA,B,Closed\nA,C,Open\nB,C,closed";
  EXPECT_EQ(links_in(switches, {.out_of_service = "open"}), "A-B B-C");
  EXPECT_EQ(links_in(switches, {.out_of_service = "closed"}), "A-C");
  EXPECT_EQ(links_in("from,to,status\nA,B,Open\nB,C,Open"), "A-B B-C");
  EXPECT_MENTIONS(warnings_in("from,to,status\nA,B,1", {.link_q = 0.1, .out_of_service = "opne"}),
                  "drops none");
  EXPECT_MENTIONS(warnings_in("[JUNCTIONS]\nA\nB\n[PIPES]\nP A B 1 1 1 0 Closed"),
                  "--out-of-service closed");
}

TEST(Service, AGroupMayNameCircuitsAndLinksThatAreOut) {
  const Network network =
      parse("id,from,to,circuits\nx,A,B,2\ny,A,B,0",
            {.link_q = 0.1, .groups = saved("towers.csv", "group,q,link\ng,0.1,x\ng,0.1,y")})
          .network;
  EXPECT_EQ(network.groups.at(0).links, (std::vector<size_t>{0, 1}));
}

TEST(Service, MatpowerWarnsOnlyOfStatementsThatCouldMatter) {
  const std::string head = "mpc.bus = [1 3; 2 1];\nmpc.branch = [1 2 0 0 0 0 0 0 0 0 1];\n";
  for (const char* harmless : {"mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 2;",
                               "mpc.bus(:, [PD, QD]) = 0;"})
    EXPECT_EQ(warnings_in(head + harmless), "");
  for (const char* change : {"mpc.branch(mpc.branch(:, 1) == 1, BR_STATUS) = 0;",
                             "mpc.branch(1, :) = [];", "mpc.bus(2, k) = 4;"})
    EXPECT_MENTIONS(warnings_in(head + change), "input:3");
  EXPECT_EQ(links_in(head + "mpc.dcline = [2 1 1; 1 2 0];"), "1-2 2-1");
}

TEST(NodeTables, AddDataAndTakeNodesOut) {
  const std::string links = "from,to\nA,B\nB,C\nA,C\n";
  ModelOptions options{.link_q = 0.1,
                       .nodes = saved("sites.csv", "Site,q,in service\nB,0.2,yes\nC,,no\n")};
  const Network network = parse(links, options).network;
  ASSERT_EQ(network.nodes.size(), 2U);
  EXPECT_EQ(network.nodes[network.links.at(0).target].q, 0.2);
  options.terminals = {"A", "C"};
  EXPECT_MENTIONS(refusal(links, options), "sites.csv:3");
  options.nodes = saved("typo.csv", "node,q\nBB,0.2\n");
  EXPECT_MENTIONS(warnings_in(links, options), "Did you mean \"B\"");
  options.nodes = saved("twice.csv", "node,q\nB,0.2\nB,0.3\n");
  EXPECT_MENTIONS(refusal(links, options), "twice.csv:3");
}

TEST(OtherRows, AreNotLinks) {
  EXPECT_EQ(links_in("name,from,to\nx,1,2\ny,2,3\nGrand total,3,5"), "1-2 2-3");
  EXPECT_EQ(links_in("from,to,length\nA,B,3\nTotal,,3"), "A-B");
  EXPECT_EQ(links_in("from,to,name\n1,2,a\n2,3,b\n3,4,c\n4,1,d\n10,10,Yhteens\u00E4"),
            "1-2 2-3 3-4 4-1");
  EXPECT_EQ(links_in("from,to\nA,B\nTotal,B"), "A-B Total-B");
  EXPECT_EQ(links_in("from,to,length\n[-],[-],[km]\nA,B,3"), "A-B");
  EXPECT_EQ(links_in("from,to\ns,m\nm,h"), "s-m m-h");
  EXPECT_EQ(links_in("3 3\n0 1 0.5\n1 2 0.5\n2 0 0.5"), "0-1 1-2 2-0");
  EXPECT_MENTIONS(warnings_in("4 3\n1 2\n2 3\n3 4"), "could count");
  EXPECT_MENTIONS(links_in("Von,Nach\n1,2\n2,3"), "--column source");
  EXPECT_EQ(links_in("from,to,geometry\nA,B,'LINESTRING (1 2, 3 4)'"), "A-B");
}

TEST(OtherLayouts, AreRefusedByName) {
  for (const char* matrix : {",A,B,C\nA,0,1,1\nB,1,0,1\nC,1,1,0", "0 0.1 0.2\n0.1 0 0.3\n0.2 0.3 0",
                             "1,0,1,0\n1,1,0,0\n0,1,1,1", "3\n0 1 1\n1 0 1\n1 1 0"})
    EXPECT_MENTIONS(links_in(matrix), "matrix");
  for (const char* lists :
       {"1 2 3\n2 3 4\n3 4\n4", "A: B C\nB: C", "1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3"})
    EXPECT_MENTIONS(links_in(lists), "adjacency list");
  EXPECT_EQ(links_in("1 2 1\n2 3 1\n3 4 2\n4 1 1"), "1-2 2-3 3-4 4-1");
}

TEST(PythonEdges, AreReadWithTheirDictionaries) {
  EXPECT_EQ(only_q("New York,O'Hare,{'name': 'a, b: c', 'q': np.float64(0.25)}"), 0.25);
  EXPECT_EQ(only_q("[('A', 'B', {'availability': 0.75})]"), 0.25);
  EXPECT_EQ(links_in("(0, 1) (0, 2)\n(0, 2) (1, 2)"), "(0, 1)-(0, 2) (0, 2)-(1, 2)");
  EXPECT_EQ(links_in("(1, 2)\n(2, 3)"), "1-2 2-3");
  EXPECT_MENTIONS(links_in("New York Boston {}"), "two nodes");
}

TEST(DirectionColumns, MakeOneLinkOfEachPair) {
  const std::string head = "u,v,key,osmid,oneway,length\n1,2,0,7,False,500\n2,1,0,7,False,500\n";
  EXPECT_NEAR(only_q(head, {.link_q_per_km = 0.1}), 1 - std::exp(-0.05), 1e-15);
  EXPECT_EQ(links_in(head + "2,3,0,8,False,1"), "1-2 2-3");
  EXPECT_MENTIONS(links_in(head + "2,3,0,8,True,1"), "input:4");
  EXPECT_EQ(links_in(head + "2,3,0,8,True,1", {.undirected = true}), "1-2 2-3");
  EXPECT_EQ(links_in(head, {.opposite_arcs = "keep"}), "1-2 2-1");
  EXPECT_MENTIONS(warnings_in("from,to,directed\nA,B,1\nB,C,1"), "one-way");
  EXPECT_MENTIONS(
      warnings_in(R"({"directed": false, "edges": [{"source": 1, "target": 2, "oneway": true}]})"),
      "one-way");
}

TEST(Names, OfEndsAndWithAccents) {
  for (const std::string header :
       {"start_node_name,end_node_name", "FromNodeID,ToNodeID", "Station A,Station B"})
    EXPECT_EQ(links_in("kind," + header + "\npipe,A,B"), "A-B");
  EXPECT_EQ(
      links_in("from,to\nZ\u00FCrich,A\nZu\u0308rich,B", {.terminals = {"Zu\u0308rich", "B"}}),
      "Z\u00FCrich-A Z\u00FCrich-B");
}

TEST(SeparatedParts, AreNamedWithTheirRows) {
  const std::string warning =
      warnings_in("from,to,status\nOslo,Bergen,1\nBergen,Bod\u00F8,1\nOlso,Alta,1\nAlta,Oslo,0");
  for (const char* part :
       {"unreliability is 1", "\"Olso\", \"Alta\", from input:4", "input:5 is out of service"})
    EXPECT_MENTIONS(warning, part);
}

}  // namespace
}  // namespace rarenet::testing
