// Which column plays which part: ends as a pair, names as phrases, and rivals.
#include "tests/support/packing.hpp"
#include "tests/support/reading.hpp"

namespace rarenet::testing {
namespace {

TEST(Ends, AreAMatchedPairBeforeAnyLoneName) {
  for (const char* const table :
       {"from_bus_id,to_bus_id,r,b\nA,B,1,2\nB,C,1,3",
        "from_node_id,to_node_id,source\nA,B,map\nB,C,map",
        "init_node,term_node,a,b\nA,B,1,2\nB,C,2,1", "From City,To City\nA,B\nB,C",
        "A End,Z End\nA,B\nB,C", "FROMNODE,TONODE\nA,B\nB,C",
        "from_station,to_station,start,end\nA,B,1990,2020\nB,C,2020,2050"})
    EXPECT_EQ(links_in(table), "A-B B-C") << table;
}

TEST(Ends, AreCheckedAgainstTheData) {
  EXPECT_EQ(links_in("from,to,node1,node2\n0,1.5,A,B\n1.5,2.25,B,C"), "A-B B-C");
  EXPECT_EQ(links_in("from,to,src,dst\n2020-01-01,2021-01-01,A,B\n2021-01-01,2022-01-01,B,C"),
            "A-B B-C");
  EXPECT_EQ(links_in("source,target,from,to\nsurvey,gold,A,B\nmap,gold,B,C"), "A-B B-C");
  EXPECT_MENTIONS(links_in("x,y,start,end\nA,B,1985,2055\nB,C,1986,2055"), "--column source=NAME");
  // A star's ends share no node, and its zones do.
  EXPECT_EQ(links_in("from_zone,to_zone,from_bus,to_bus\nN,N,H,A\nN,S,H,B"), "H-A H-B");
  EXPECT_EQ(links_in(R"({"edges": [{"source": "H", "target": "A", "from": "x", "to": "x"}]})"),
            "H-A");
}

TEST(Ends, ThatLookLikeHeadingsStayNodes) {
  EXPECT_EQ(links_in("city1 city2\ncity2 city3"), "city1-city2 city2-city3");
  EXPECT_EQ(links_in("from,b,x\nA,0.5,B\nB,0.5,C", {.columns = {{"target", "x"}}}), "A-B B-C");
}

TEST(Ends, MayBeObjectsWithAnId) {
  EXPECT_EQ(links_in(R"({"nodes": [{"id": "A"}, {"id": "B"}],
                         "links": [{"source": {"id": "B", "x": [1]}, "target": {"id": "A"}}]})"),
            "B-A");
}

TEST(Phrases, NeedNoListOfSpellings) {
  // Two failures a year, of ten hours each, on 50 km.
  for (const auto& [header, row] : std::map<std::string, std::string>{
           {"Route km,breaks per km per year,Avg. repair duration (hrs)", "50,0.04,10"},
           {"Cable length (m),No. of faults per 100 km per year,Hours to repair", "50000,4,10"},
           {"Permanent outage frequency (1/yr),MEANRESTORATIONTIME", "2,10"},
           {"Mean time between faults (years),Mean time to restore (min)", "0.5,600"},
           {"Length (route km),cuts per km-year,Repair time (avg. hours)", "50,0.04,10"},
           {"lambda,mu", "2,876"},
           {"\u03BB (1/yr),\u03BC (1/h)", "2,0.1"},
           {"Failure rate (per year),Repair rate (per day)", "2,2.4"},
           {"mtbf,mttr", "0.5 years,600 min"},
           {"FOR", "0.00227790432801822"},
           {"Forced outage rate (%)", "0.227790432801822"},
           {"Prob. of failure", "0.00227790432801822"},
           {"Link availability %", "99.772209567198178"}}) {
    EXPECT_NEAR(only_q(fmt::format("from,to,{}\nA,B,{}", header, row)), 10.0 / 4390, 1e-12)
        << header;
  }
  EXPECT_NEAR(only_q("from,to,breaks per year\nA,B,2", {.mttr = 10}), 10.0 / 4390, 1e-12);
  EXPECT_EQ(parse("Span ID,from,to,q\nS1,A,B,0.1").network.links.at(0).id, "S1");
}

TEST(Phrases, WithAnotherMeaningPlayNoRole) {
  const Reading reading = parse(
      "from,to,q,Repair cost,Years in service,Diameter (m),for,Tran "
      "OutRate\nA,B,0.1,900,0,2,sale,3");
  EXPECT_EQ(reading.columns.size(), 3U);
  EXPECT_EQ(reading.network.links.size(), 1U);
  // With no repair time, a frequency gives no probability.
  EXPECT_EQ(only_q("from,to,breaks per year\nA,B,2", {.link_q = 0.25}), 0.25);
}

TEST(Phrases, WithOneBadCellAreRefusedAndNotSetAside) {
  EXPECT_MENTIONS(refusal("from,to,FOR\nA,B,about 0.1\nB,C,0.2", {.link_q = 0.5}),
                  "input:2: \"about 0.1\"");
}

TEST(Rivals, ThatDisagreeAreRefusedWhereTheyAreNeeded) {
  const std::string ratings = "from,to,Rating (winter),Rating (summer)\nA,B,5,5\nA,B,12,9";
  EXPECT_MENTIONS(
      error_of([&] { under_demand(ratings); }),
      "input:3: columns \"Rating (winter)\" and \"Rating (summer)\" could both be capacity");
  EXPECT_EQ(
      capacities_in(under_demand(ratings, {.columns = {{"capacity", "Rating (summer)"}}}).network),
      "5 9");
  EXPECT_EQ(links_in(ratings), "A-B A-B");
  const std::string lengths = "from,to,length,length_m\nA,B,0.0045,500";
  EXPECT_MENTIONS(refusal(lengths, {.link_q_per_km = 0.1}), "with --column length=length_m or");
  EXPECT_EQ(links_in(lengths), "A-B");
  EXPECT_MENTIONS(refusal("from,to,q,FOR\nA,B,0.1,0.2"), "could both be q");
  EXPECT_MENTIONS(links_in("from,to,in_service,status\nA,B,1,retired"), "could both be in_service");
  EXPECT_MENTIONS(links_in("from,to,circuits,parallel\nA,B,1,2"), "could both be circuits");
  EXPECT_MENTIONS(links_in("from,to,one_way,oneway\nA,B,1,no", {.directed = true}),
                  "could both be one_way");
}

TEST(Rivals, ThatAgreeOrFillEachOthersGapsAreRead) {
  EXPECT_NEAR(only_q("from,to,Length (km),Distance (mi)\nA,B,16.1,10", {.link_q_per_km = 1e-9}),
              16.1e-9, 1e-15);
  EXPECT_EQ(capacities_in(under_demand("from,to,capacity,rating\nA,B,3,\nA,B,,4").network), "3 4");
}

TEST(Rivals, YieldToAContinuousRatingAndToAFormatsOwnKey) {
  for (const char* const names : {"STE Rating,LTE Rating,Cont Rating", "Rate C,Rate B,Rate A",
                                  "Rating (kV),Emergency rating,Normal rating"})
    EXPECT_EQ(capacities_in(under_demand(fmt::format("from,to,{}\nA,B,9,8,7", names)).network), "7")
        << names;
  const Reading model =
      under_demand(R"({"edges": [{"source": 1, "target": 2, "rating": 9, "capacity": 7}]})");
  EXPECT_EQ(capacities_in(model.network), "7");
  EXPECT_MENTIONS(joined(model.warnings), "--column capacity=rating");
}

TEST(Advice, ForAnUnusedRateHasItsRepairTime) {
  const std::string table = "From Bus,To Bus,Perm OutRate,Duration,Tran OutRate\nA,B,2,10,3";
  EXPECT_MENTIONS(
      refusal(table),
      "has no failure data; give --column outages_per_year='Perm OutRate' --column mttr=Duration");
  const ModelOptions advised{
      .columns = {{"outages_per_year", "Perm OutRate"}, {"mttr", "Duration"}}};
  EXPECT_NEAR(only_q(table, advised), 10.0 / 4390, 1e-15);
  EXPECT_EQ(warnings_in(table, advised), "");
}

TEST(Advice, ComesForARateWithNoUnitBesideARepairTime) {
  const std::string table = "from,to,failure rate\nA,B,2";
  EXPECT_MENTIONS(warnings_in(table, {.mttr = 10}), "--column outages_per_year='failure rate'");
  EXPECT_NEAR(only_q(table, {.columns = {{"outages_per_year", "failure rate"}}, .mttr = 10}),
              10.0 / 4390, 1e-15);
  EXPECT_EQ(warnings_in(table, {}), "");
  EXPECT_MENTIONS(refusal("from,to,failure rate,Avg. repair duration\nA,B,2,10"),
                  "--column outages_per_year=");
}

TEST(Advice, BlamesAnEmptyProbabilityOnItself) {
  EXPECT_MENTIONS(refusal("from,to,q,mttr\nA,B,0.1,4\nB,C,,4"), "input:3: column \"q\" is empty");
}

TEST(ColumnOptions, ByPositionAreForTheNetworkAndByNameForEachTable) {
  const std::string nodes = saved("chosen_nodes.csv", "site,risk,q\nB,0.3,0.2\n");
  const auto read = [&](const char* table, const char* column) {
    return parse(table, {.columns = {{"q", column}}, .nodes = nodes}).network;
  };
  EXPECT_EQ(read("A B 0.1", "3").nodes.at(0).q, 0.2);
  EXPECT_EQ(read("from,to,risk\nA,B,0.1", "risk").nodes.at(0).q, 0.3);
  EXPECT_EQ(read("from,to,q\nA,B,0.1", "risk").links.at(0).q, 0.1);
  EXPECT_MENTIONS(refusal("A B 0.1", {.columns = {{"q", "3"}, {"load", "2"}}, .nodes = nodes}),
                  "give the name");

  ModelOptions options{.columns = {{"q", "after"}}};
  EXPECT_MENTIONS(refusal("from,to,q\nA,B,0.1", options), "no column is called");
  options.candidates = saved("chosen_offers.csv", "name,cost,link,after\nbury,1,A-B,0.01\n");
  const Network network = parse("from,to,q\nA,B,0.1", options).network;
  EXPECT_EQ(
      read_candidates(options.candidates, network, options).purchases.at(0).improvements.at(0).q,
      0.01);
}

std::string arcs_of_table(const std::string& text) {
  const Network network = parse(text, {.link_q = 0.1, .directed = true}).network;
  std::string list;
  for (const Link& link : network.links)
    list += network.nodes[link.source].id + (link.one_way ? ">" : "-") +
            network.nodes[link.target].id + " ";
  return list;
}

TEST(Directions, AreReadAsRoutingToolsWriteThem) {
  EXPECT_EQ(
      arcs_of_table(
          "source,target,one_way,oneway\nA,B,1,YES\nB,C,2,NO\nC,D,-1,REVERSED\nD,E,0,UNKNOWN"),
      "A>B B-C D>C D-E ");
  const std::string signs = "source,target,cost,reverse_cost\nA,B,1,-1\nB,C,1,1\nC,D,-1,1";
  EXPECT_EQ(arcs_of_table(signs), "A>B B-C D>C ");
  EXPECT_MENTIONS(warnings_in(signs), "reverse_cost makes 2 links one-way");
  EXPECT_EQ(arcs_of_table("from,to,capacity,reverse capacity\nA,B,5,0\nB,C,5,2\nC,D,0,2"),
            "A>B B-C D>C ");
}

TEST(Fields, MayBeInSingleQuotes) {
  EXPECT_EQ(links_in("bus0,tags,bus1\nA,'\"a\"=>\"1\", \"b\"=>\"2\"',B\n't Harde,x,St James'"),
            "A-B 't Harde-St James'");
  EXPECT_MENTIONS(links_in("from,to,note\nA,B,'tis, surely"), "4 fields where 3");
}

TEST(Names, InFullWidthAreTheSameInATable) {
  EXPECT_EQ(links_in("from,to\nA,\uFF22\uFF11\nB1,C"), "A-\uFF22\uFF11 \uFF22\uFF11-C");
  EXPECT_EQ(only_q("from,to,q\nA,B,\uFF10\uFF0E\uFF15"), 0.5);
  // A model file says which nodes there are.
  EXPECT_EQ(parse("{\"nodes\": [{\"id\": \"B\"}, {\"id\": \"\uFF22\"}], \"edges\": []}")
                .network.nodes.size(),
            2U);
}

TEST(Names, ThatDifferByAStrayMarkAreWarnedOf) {
  EXPECT_MENTIONS(warnings_in("from,to\nMill.,B\nB,Mill"), "are taken as two nodes");
}

TEST(Tables, OfNothingButCommasAreRefusedForWhatTheyAre) {
  const std::string commas(size_t{17} << 20, ',');
  EXPECT_MENTIONS(refusal(gzipped(commas)), "input:1: this row is longer than the limit of 16 MiB");
  EXPECT_MENTIONS(refusal(",,,\n,,,\n"), "every cell is empty");
  EXPECT_MENTIONS(refusal("from,to\n" + commas.substr(0, 1 << 22) + "x"), "input:2");
}

}  // namespace
}  // namespace rarenet::testing
