// The tables of --links, --nodes and --groups.
#include "tests/support/packing.hpp"
#include "tests/support/reading.hpp"

namespace rarenet::testing {
namespace {

constexpr const char* kWater =
    "[JUNCTIONS]\nA 0 2\nB 0 3\n[RESERVOIRS]\nR 5\n[PIPES]\n1 R A 2000 1 1\n2 A B 500 1 "
    "1\n[OPTIONS]\nUnits LPS\n";

Reading with_link_data(const std::string& network, const std::string& table,
                       ModelOptions options = {}) {
  options.links = saved("link_data.csv", table);
  return parse(network, options);
}

std::string chances_in(const Network& network) {
  std::string list;
  for (const Link& link : network.links) list += fmt::format("{:.4g} ", link.q);
  return list;
}

TEST(LinkData, JoinsByIdAndTakesLengthsFromTheNetwork) {
  const Network network =
      with_link_data(
          kWater, "Pipe ID,breaks per km per year,MTTR (h),Capacity (m3/h)\n2,4,10,36\n1,1,10,72\n",
          {.demand = "9"})
          .network;
  EXPECT_EQ(chances_in(network), "0.002278 0.002278 ");
  EXPECT_EQ(network.links[0].mttr, 10);
  EXPECT_EQ(network.unit, "m3/h");
  EXPECT_EQ(capacities_in(network), "72 36");
  EXPECT_EQ(injections_in(network), "A-7.2 B-10.8 R+inf");
}

TEST(LinkData, OverridesTheNetworkAndLeavesOtherLinksAlone) {
  const std::string links = "id,from,to,q,mttr\nx,A,B,0.1,10\ny,B,C,0.2,10\nz,A,C,0.3,10";
  EXPECT_EQ(chances_in(with_link_data(links, "link,q,status\ny,0.5,\nz,,retired").network),
            "0.1 0.5 ");
  EXPECT_EQ(
      chances_in(
          with_link_data("id,from,to,q\nline 0,A,B,0.1\ntrafo 0,B,C,0.2", "line,q\n0,0.5").network),
      "0.5 0.2 ");
  EXPECT_EQ(chances_in(with_link_data(links, "link,breaks per year\nx,2").network),
            "0.002278 0.2 0.3 ");
  EXPECT_EQ(chances_in(with_link_data(links, workbook({{{"id", "q"}, {"z", "0.5"}}})).network),
            "0.1 0.2 0.5 ");
}

TEST(LinkData, GoesByEndsOrRowsWhereAFormatHasNoIds) {
  const std::string grid =
      "mpc.bus = [1 3 0; 2 1 4; 3 1 5];\nmpc.gen = [1 0 0 0 0 1 100 1 30];\nmpc.branch = [1 2 0 0 "
      "0 9 0 0 0 0 1; 1 2 0 0 0 9 0 0 0 0 1; 2 3 0 0 0 9 0 0 0 0 1];";
  EXPECT_EQ(chances_in(with_link_data(grid, "branch,q\n3,0.3\n1,0.1\n2,0.2").network),
            "0.1 0.2 0.3 ");
  EXPECT_EQ(
      chances_in(with_link_data(grid, "UID,from,to,q\nA1,1,2,0.1\nA2,1,2,0.2\nA3,3,2,0.3").network),
      "0.1 0.2 0.3 ");
  EXPECT_EQ(chances_in(with_link_data(grid, "link,q\n1-2#2,0.2\n1-2#1,0.1\n2-3,0.3").network),
            "0.1 0.2 0.3 ");
  EXPECT_EQ(
      capacities_in(
          with_link_data(
              grid, "from,to,q,Capacity (kW),Reverse capacity (kW)\n1,2,0.1,,\n3,2,0.1,7000,2000",
              {.demand = "1"})
              .network),
      "9 9 2/7");
}

TEST(LinkData, ThatDoesNotFitNamesThePlaceAndTheCure) {
  const auto refused = [](const char* table) {
    return error_of([&] { with_link_data(kWater, table); });
  };
  EXPECT_MENTIONS(refused("id,q\n1,0.1\n22,0.1"), "link_data.csv:3: no link is called \"22\"");
  EXPECT_MENTIONS(refused("id,q\n1,0.1\n1,0.1"), "link_data.csv:3: this link is already listed");
  EXPECT_MENTIONS(refused("id,q\n1,0.1"),
                  "input:8: the link from \"A\" to \"B\" has no failure data; add it to");
  EXPECT_MENTIONS(refused("id,from,to,q\n1,A,B,0.1"), "has other ends");
  EXPECT_MENTIONS(refused("from,to,q\nR,B,0.1"), "but 0 of the network's links");
  EXPECT_MENTIONS(refused("x,y\n1,0.1"), "--column link=NAME");
}

TEST(Totals, AreSkippedInEveryTable) {
  const std::string nodes =
      saved("total_nodes.csv", "site,q,load\nA,0.7,1\nB,0.6,2\nTotal,1.3,3\n");
  const std::string groups =
      saved("total_groups.csv", "group,q,link\nduct,0.7,1\nroad,0.6,2\nTotal,1.3,2\n");
  const std::string links = saved("total_links.csv", "id,q\n1,0.7\n2,0.6\nTotal,1.3\n");
  for (const char* const network : {kWater, "id,from,to\n1,R,A\n2,A,B"}) {
    const Reading reading = parse(network, {.groups = groups, .nodes = nodes, .links = links});
    EXPECT_EQ(reading.network.nodes.size(), 3U);
    EXPECT_EQ(reading.network.groups.size(), 2U);
    for (const char* const name : {"nodes", "groups", "links"})
      EXPECT_MENTIONS(joined(reading.warnings),
                      fmt::format("total_{}.csv:4: skipped as a row of totals", name));
  }
  const Catalogue offers = parse_candidates("name,cost,from,to,q\nx,5,A,B,0.1\nSum,5,1,1,", "list",
                                            parse("from,to,q\nA,B,0.1").network);
  EXPECT_EQ(offers.purchases.size(), 1U);
  const std::string site = saved("total_site.csv", "site,q\nTotal,0.25\n");
  EXPECT_EQ(parse("from,to,q\nA,Total,0.1", {.nodes = site}).network.nodes.at(0).q, 0.25);
}

TEST(RowsOfUnits, AreNoNodes) {
  const std::string nodes =
      saved("dashed_nodes.csv", "Bus ID,Area,Zone,MW Load,Shunt\n,-,-,-,G\nB,1,1,7,0\n");
  EXPECT_EQ(injections_in(parse("from,to,q\nA,B,0.1", {.nodes = nodes}).network), "B-7");
}

TEST(EmptyTables, SayWhatTheyShouldHold) {
  const std::string links = "from,to,q\nA,B,0.1";
  for (const char* const content : {"", ",,\n,,\n"}) {
    const std::string path = saved("empty_table.csv", content);
    EXPECT_MENTIONS(refusal(links, {.nodes = path}), "should list nodes");
    EXPECT_MENTIONS(refusal(links, {.groups = path}), "should list groups");
    EXPECT_MENTIONS(refusal(links, {.links = path}), "should list links, each with its id");
    EXPECT_MENTIONS(error_of([&] { read_candidates(path, parse(links).network); }),
                    "should list candidates");
  }
  EXPECT_MENTIONS(error_of([] { parse_system("", "system"); }), "repairable system");
}

}  // namespace
}  // namespace rarenet::testing
