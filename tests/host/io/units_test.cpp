// Amounts in the units that their files state, and capacities that differ each way.
#include "host/io/schema/amount_units.hpp"
#include "rarenet/typed.hpp"
#include "tests/support/reading.hpp"

namespace rarenet::testing {
namespace {

TEST(AmountUnits, HaveTheirDefinedSizes) {
  // Each is one of the second, to the digits given.
  for (const auto& [size, unit, other] : std::vector<std::tuple<double, const char*, const char*>>{
           {1000, "kW", "MW"},
           {1, "MVA", "mw"},
           {8760, "MWh/yr", "MW"},
           {1000, "Mbps", "G"},
           {1, "GbE", "Gbit/s"},
           {8, "Mb/s", "MB/s"},
           {1, "MBPS", "Mb/s"},
           {15.850323, "GPM", "L/s"},
           {3.6, "m\u00B3/h", "LPS"},
           {448.83117, "gpm", "CFS"},
           {694.44444, "GPM", "MGD"},
           {4.54609, "MLD", "IMGD"},
           {1233.4818, "CMD", "AFD"},
           {60, "LPM", "l per s"},
           {3600, "cubic metres per hour", "m3 s-1"},
           {24, "veh/day", "vph"},
           {1000, "A", "kA"}}) {
    const auto a = parse_amount_unit(unit);
    const auto b = parse_amount_unit(other);
    ASSERT_TRUE(a && b) << unit << " " << other;
    EXPECT_EQ(a->measure, b->measure) << unit;
    EXPECT_NEAR(size * a->size / b->size, 1, 1e-7) << unit;
    EXPECT_TRUE(parse_amount_unit(a->name)->is_same_as(*a)) << unit;
  }
}

Reading with_nodes(const std::string& links, const std::string& nodes, ModelOptions options = {}) {
  options.nodes = saved("unit_nodes.csv", nodes);
  return under_demand(links, options);
}

TEST(AmountUnits, InHeadersAreConvertedToThatOfTheCapacities) {
  for (const char* const load :
       {"Load (kW)", "load_kw", "kW Load", "Peak demand [kW]", "LOADKW", "load\n,(kW)"}) {
    const Network network =
        with_nodes("from,to,Capacity (MW)\nA,B,60", fmt::format("site,{}\nB,30000", load)).network;
    EXPECT_EQ(injections_in(network), "B-30") << load;
    EXPECT_EQ(network.unit, "MW");
  }
  EXPECT_EQ(injections_in(
                with_nodes("from,to,capacity_m3_h\nA,B,60", "site,Demand (L/s),MVAR Load\nB,10,7")
                    .network),
            "B-36");
}

TEST(AmountUnits, InCellsAreConverted) {
  const Reading reading =
      under_demand("from,to,bandwidth\nA,B,10G\nA,B,2500 Mbps\nA,B,STM-16\nA,B,inf\nA,B,0");
  EXPECT_EQ(capacities_in(reading.network), "10 2.5 2.48832 inf 0");
  EXPECT_MENTIONS(joined(reading.warnings), "--demand is taken as 1 Gb/s");
  EXPECT_EQ(capacities_in(under_demand("from,to,Capacity (Mbps)\nA,B,1G\nA,B,100").network),
            "1000 100");
  EXPECT_EQ(capacities_in(under_demand("from,to,capacity,unit\nA,B,2,Gbps\nA,B,500,Mbps").network),
            "2 0.5");
  EXPECT_EQ(capacities_in(under_demand("from,to,speed\nA,B,40G").network), "40");
  EXPECT_EQ(capacities_in(under_demand("from,to,speed\nA,B,40").network), "-1");
}

TEST(AmountUnits, ThatCannotBeComparedAreRefused) {
  const auto refused = [](const char* links, const char* nodes) {
    return error_of([&] { with_nodes(links, nodes); });
  };
  EXPECT_MENTIONS(
      refused("from,to,Rating (A)\nA,B,400", "site,Load (MW)\nB,3"),
      "unit_nodes.csv:2: \"3\" in column \"Load (MW)\" is in MW, which cannot be compared");
  EXPECT_MENTIONS(refused("from,to,Capacity (MW)\nA,B,4", "site,Load (MWh)\nB,3"),
                  "cannot be compared");
  EXPECT_MENTIONS(refused("from,to,capacity\nA,B,500\nA,B,1G", "site,load\nB,3"),
                  "input:2: \"500\" in column \"capacity\" has no unit");
  EXPECT_MENTIONS(refused("from,to,capacity\nA,B,5 furlongs", "site,load\nB,3"),
                  "which is not known");
  EXPECT_MENTIONS(
      joined(with_nodes("from,to,capacity\nA,B,5", "site,Load (kW),Supply (MW)\nB,3,1").warnings),
      "taken as kW");
}

TEST(AmountUnits, ThatAreUnknownOrScaledAreNeverDropped) {
  const std::string links = "from,to,CapacityMW (winter)\nA,B,60";
  EXPECT_MENTIONS(joined(with_nodes(links, "site,Load (hp)\nB,5").warnings),
                  "\"hp\" in column \"Load (hp)\" is no unit that is known");
  EXPECT_MENTIONS(error_of([&] { with_nodes(links, "site,Load (1000 kW)\nB,5"); }),
                  "cannot be compared");
  EXPECT_EQ(
      joined(with_nodes("from,to,Capacity (trucks)\nA,B,6", "site,Load (trucks),supply\nB,5,\nA,,9")
                 .warnings),
      "");
  EXPECT_EQ(with_nodes(links, "site,customers (thousands)\nB,2.5").network.nodes.at(0).customers,
            2500);
  EXPECT_EQ(under_demand("from,to,BandwidthGbps\nA,B,1").network.unit, "Gb/s");
}

TEST(AmountUnits, MayFollowTheOptions) {
  const std::string table = "from,to,Capacity (Gb/s)\nA,B,10\nA,B,";
  const typed::Amount typed = typed::amount("--link-capacity", "100M");
  const Network network = under_demand(table, {.demand = "500 Mbps",
                                               .link_capacity = typed.value,
                                               .link_capacity_unit = typed.unit})
                              .network;
  EXPECT_EQ(network.demand->amount, 0.5);
  EXPECT_EQ(capacities_in(network), "10 0.1");
  EXPECT_MENTIONS(error_of([&] { under_demand(table, {.demand = "5MW"}); }),
                  "--demand is in MW, but the network's amounts are in Gb/s");
  EXPECT_MENTIONS(error_of([&] { under_demand("from,to,capacity\nA,B,1", {.demand = "5MW"}); }),
                  "state no unit");
}

TEST(AmountUnits, AreInResultsAndInTheModelFile) {
  const Network network =
      under_demand("from,to,Rating (kW)\nA,B,60", {.terminals = {"A", "B"}, .demand = "50%"})
          .network;
  const Result result = estimate(network);
  EXPECT_MENTIONS(to_text(result), "30 kW, in a transport model");
  EXPECT_MENTIONS(to_json(result), R"("unit": "kW")");
  const Network again = with_nodes(to_json(network), "site,Load (MW)\nB,0.02").network;
  EXPECT_EQ(again.unit, "kW");
  EXPECT_EQ(injections_in(again), "B-20");
  EXPECT_EQ(parse_candidates("name,cost,link,Capacity (MW)\nx,1,A-B,0.5", "list", network)
                .purchases.at(0)
                .improvements.at(0)
                .capacity,
            500);
}

TEST(Loads, CountAtTheirPeakUnderADemandAndAtTheirMeanForOutages) {
  const std::string nodes = saved(
      "mean_nodes.csv", "site,Peak load (kW),Average load (kW),customers\nB,8,5,\"21,000\"\n");
  const std::string links = "from,to,q,Capacity (Gb/s)\nA,B,0.5,9";
  const Network network =
      parse(links, {.sources = {"A"}, .nodes = nodes, .for_outages = true}).network;
  EXPECT_EQ(injections_in(network), "B-8");
  for (const Network& each : {network, parse(to_json(network), {.for_outages = true}).network}) {
    const OutageResult result = outages(each);
    EXPECT_DOUBLE_EQ(*result.eens, 8760 * 5 * 0.5);
    EXPECT_EQ(result.customers, 21000);
    EXPECT_MENTIONS(to_text(result), "kWh a year");
  }
  EXPECT_MENTIONS(joined(with_nodes("from,to,capacity\nA,B,9", "site,mean load\nB,5").warnings),
                  "not for the peak");
}

TEST(Loads, ThatSomeTerminalsLackAreWarnedOf) {
  EXPECT_MENTIONS(joined(with_nodes("from,to,capacity\nA,B,9\nB,C,9", "site,load\nC,5",
                                    {.terminals = {"all"}, .sources = {"A"}})
                             .warnings),
                  "terminal \"B\" has no load");
}

TEST(Capacities, MayDifferInReverse) {
  for (const char* const names : {"Capacity (forward),Capacity (reverse)", "cap_ab,cap_ba",
                                  "Bandwidth A->Z,Bandwidth Z->A", "capacity,reverse_capacity"})
    EXPECT_EQ(capacities_in(under_demand(fmt::format("from,to,{}\nA,B,9,2", names)).network), "9/2")
        << names;
  EXPECT_EQ(capacities_in(
                under_demand("from,to,Capacity (forward),Capacity (reverse)\n-,-,MW,kW\nA,B,9,2000")
                    .network),
            "9/2");
  const std::string arcs = "from,to,capacity\nA,B,9\nB,A,2";
  EXPECT_EQ(capacities_in(under_demand(arcs).network), "9/2");
  const Throughput back =
      *estimate(under_demand(arcs, {.terminals = {"B", "A"}}).network).throughput;
  EXPECT_EQ(back.max_flow, 2);
  ASSERT_EQ(back.bottleneck.size(), 1U);
  EXPECT_EQ(back.bottleneck[0].name, "A-B");
}

TEST(Capacities, BesideLanesAreTheWholeLinksUnlessToldOtherwise) {
  const std::string table = "from,to,capacity,lanes\nA,B,1800,2";
  EXPECT_MENTIONS(joined(under_demand(table).warnings), "--column lanes=lanes");
  EXPECT_EQ(capacities_in(under_demand(table, {.columns = {{"lanes", "lanes"}}}).network), "3600");
  EXPECT_EQ(capacities_in(under_demand("from,to,capacity per lane,lanes\nA,B,1800,2").network),
            "3600");
}

TEST(Costs, MayBeInAnyOneCurrency) {
  const Network network = parse("from,to,q\nA,B,0.1").network;
  const auto costs = [&](const std::string& first, const std::string& second) {
    return parse_candidates(fmt::format("name;cost;link;q\nx;{};A-B;0\ny;{};A-B;0", first, second),
                            "list", network);
  };
  for (const char* const cost :
       {"A$1,200.50", "\u20B91,200.50", "1 200,50 kr", "SEK 1200.5", "R$ 1.200,50"})
    EXPECT_EQ(costs(cost, "0").purchases.at(0).cost, 1200.5) << cost;
  EXPECT_MENTIONS(error_of([&] { costs("A$5", "US$5"); }), "one currency");
}

}  // namespace
}  // namespace rarenet::testing
