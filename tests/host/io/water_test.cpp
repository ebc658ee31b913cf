// Every field of an EPANET file that can change a link, a capacity, a load or a supply.
#include "host/base/numbers.hpp"
#include "tests/support/reading.hpp"

namespace rarenet::testing {
namespace {

constexpr const char* kTown =
    "[JUNCTIONS]\nA 0 10\nB 0 4 evening\nC 0\n[RESERVOIRS]\nR 50\n"
    "[PIPES]\n1 R A 1 1 1\n2 A B 1 1 1\n3 B C 1 1 1\n10 R C 1 1 1\n[PATTERNS]\nevening 1 "
    "1\nevening 4\n";

Reading town_with(const std::string& sections, ModelOptions options = {}) {
  options.link_capacity = 99;
  return under_demand(kTown + sections, options);
}

TEST(Epanet, DemandsCountAtTheirPeak) {
  const auto loads = [](const char* sections) {
    return injections_in(town_with(sections).network);
  };
  EXPECT_EQ(loads(""), "A-10 B-16 R+inf");
  EXPECT_MENTIONS(joined(town_with("").warnings),
                  "input:3: junction B: a demand that follows a pattern is taken at its own peak");
  EXPECT_EQ(loads("1 0.5 1.5\n"), "A-15 B-16 R+inf");  // The default pattern.
  EXPECT_EQ(loads("1 0.5 1.5\n[OPTIONS]\nPattern evening\nDemand Multiplier 0.5\nDemand Model PDA"),
            "A-20 B-8 R+inf");
  // Categories replace the junction's own demand, and peak at different times.
  EXPECT_EQ(loads("morning 3 1 1\n[DEMANDS]\nB 1 evening\nB 1 morning ;shops\nC -2 evening"),
            "A-10 B-5 C+8 R+inf");
  EXPECT_MENTIONS(error_of([&] { loads("[DEMANDS]\nC 1 night"); }),
                  "input:16: this load, or its pattern, is missing");
}

TEST(Epanet, PeaksAreAddedWherePatternsNeverRepeatTogether) {
  std::string sections;
  for (const int length : {1009, 1013}) {
    sections += fmt::format("p{} 2", length);
    for (int step = 1; step < length; ++step) sections += " 1";
    sections += "\n";
  }
  EXPECT_EQ(injections_in(town_with(sections + "[DEMANDS]\nC 1 p1009\nC 1 p1013").network),
            "A-10 B-16 C-4 R+inf");
}

TEST(Epanet, OutagesHaveTheReservoirsAsSourcesAndDemandsAtTheirMean) {
  const Reading reading = parse_network(kTown, "input", {.link_q = 1, .for_outages = true});
  EXPECT_EQ(reading.network.sources, std::vector<size_t>{3});
  const OutageResult result = outages(reading.network);
  EXPECT_DOUBLE_EQ(*result.eens, 8760 * (10 + 8));
  EXPECT_EQ(result.unit, "GPM");
  EXPECT_MENTIONS(joined(reading.warnings), "taken at its mean");
  EXPECT_EQ(warnings_in(kTown), "");
}

TEST(Epanet, AJunctionWithNoDemandTakesNothingUnlessItIsAllThatIsAskedAbout) {
  const auto flow = [](const std::vector<std::string>& terminals) {
    return estimate(town_with("", {.terminals = terminals}).network).throughput->max_flow;
  };
  EXPECT_EQ(flow({"all"}), 26);
  EXPECT_EQ(flow({"C"}), 198);
  EXPECT_EQ(flow({"R", "C"}), 198);
}

TEST(Epanet, StatusesCoverRangesAndIdlePumps) {
  const auto open_links = [](const char* sections) {
    return links_in(kTown + std::string(sections), {.out_of_service = "closed"});
  };
  EXPECT_EQ(open_links("[STATUS]\n2 10 Closed\n3 Open"), "R-A B-C");
  EXPECT_EQ(open_links("[PUMPS]\nPa R B POWER 1\nPb R B POWER 1 SPEED 0\nPc R A POWER 1\nPd A C "
                       "POWER 1\n[STATUS]\n1 99 Closed\nPc Pd 0\nPd 1.2"),
            "R-B A-C");
}

TEST(Epanet, AFlowControlValveHasItsSettingAsItsCapacity) {
  const std::string valves =
      "[VALVES]\nV A C 1 FCV 7\nW A C 1 FCV 7\nX A C 1 FCV 7\n[STATUS]\nW 3\nX Open";
  EXPECT_EQ(capacities_in(town_with(valves).network), "99 99 99 99 7/inf 3/inf 99");
}

TEST(Epanet, WhatIsLeftOutIsNamedWhereItMatters) {
  for (const auto& [sections, text] : std::map<std::string, std::string>{
           {"[TANKS]\nT 1 1 0 2 9 0\n[PIPES]\n5 T A 1 1 1", "tank T: a tank is no source"},
           {"[EMITTERS]\nC 0.5", "emitter at junction C"},
           {"[LEAKAGE]\n2 1 0", "leakage of pipe 2"},
           {"[CONTROLS]\nLINK 2 CLOSED AT TIME 3", "control of link 2"},
           {"[RULES]\nRULE 1\nIF SYSTEM TIME > 3\nTHEN PIPE 3 STATUS IS CLOSED",
            "control of link 3"},
           {"[PUMPS]\nP R B HEAD 1", "pump P: a pump's curve"},
           {"[PIPES]\n6 R B 1 1 1 0 CV", "give --directed"}}) {
    EXPECT_MENTIONS(joined(town_with(sections).warnings), text);
    EXPECT_EQ(warnings_in(kTown + sections), "") << sections;
  }
  EXPECT_EQ(town_with("[TANKS]\nT 60").network.nodes.at(4).supply, kNoLimit);
}

}  // namespace
}  // namespace rarenet::testing
