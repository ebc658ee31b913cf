// The fields of MATPOWER, PSS/E, pandapower and PyPSA that can change a link, a capacity, a load or
// a supply.
#include <filesystem>

#include "tests/support/reading.hpp"

namespace rarenet::testing {
namespace {

constexpr const char* kCase =
    "mpc.bus = [1 3 0 0 0; 2 1 40 0 0];\nmpc.branch = [1 2 0 0 0 45 0 0 0 0 1];\n";

TEST(Matpower, DcLinesHaveALimitEachWay) {
  const std::string lines = kCase + std::string(
                                        "mpc.dcline = [1 2 1 0 0 0 0 1 1 -10 80; 1 2 1 0 0 0 0 1 1 "
                                        "-10 0; 1 2 1 0 0 0 0 1 1 0 Inf];");
  EXPECT_EQ(capacities_in(under_demand(lines).network), "45 80/10 0/10 inf/0");
  EXPECT_EQ(capacities_in(under_demand(lines, {.undirected = true}).network), "45 80/10 0/10 inf");
}

TEST(Matpower, AGeneratorThatOnlyTakesIsALoad) {
  EXPECT_EQ(injections_in(
                under_demand(
                    kCase +
                    std::string("mpc.gen = [1 0 0 0 0 1 100 1 90 -20; 2 -5 0 0 0 1 100 1 0 -30];"))
                    .network),
            "1+90 2-70");
}

TEST(Matpower, WhatIsLeftOutIsNamed) {
  for (const auto& [statement, text] : std::map<std::string, std::string>{
           {"mpc.dcline = [1 2 1 0 0 0 0 1 1 0 8 0 0 0 0 1 0.01];", "LOSS0"},
           {"mpc.bus = [1 3 0 0 2; 2 1 40 0 0];", "GS of bus 1: shunts take 2 MW"},
           {"mpc.storage = [1 0 0];", "storage"},
           {"mpc.if.map = [1 1];", "interfaces"},
           {"mpc.branchdc = [1 2];", "DC grid"},
           {"mpc = scale_load(2, mpc);", "changes loads"}})
    EXPECT_MENTIONS(joined(under_demand(kCase + statement).warnings), text);
  const Reading slight = under_demand(kCase + std::string("mpc.bus = [1 3 0 0 0.01; 2 1 40 0 0];"));
  EXPECT_MENTIONS(joined(slight.notes), "shunts take 0.01 MW");
}

/// With each kind of record that has moved between the versions. `rest` follows the areas.
std::string raw_case(int version, const std::string& rest = "") {
  const bool is_new = version >= 34;
  const std::string ratings = is_new ? ",0,0,0,0,0,0,0,0,0,0,0" : ",0,0";
  const std::string name = is_new ? "'line'," : "";
  return fmt::format(
      "0, 100.0, {0} / header\ntitle\n\n{1}1,'A',230,3\n2,'B',230,1\n3,'C',115,1\n0\n"
      "2,'1',1,1,1,30,5,0,0,0,0,1,1,0{2}\n0\n0\n"
      "1,'1',20,0,0,0,1,0,{3}100,0,1,0,0,1,1,100,75,0\n3,'1',-9,0,0,0,1,0,{3}100,0,1,0,0,1,1,100,0,"
      "-12\n0\n"
      "1,2,'1',0,0.1,0,{4}60{5},0,0,0,0,1,1,8\n1,2,'2',0,0.1,0,{4}61{5},0,0,0,0,0,1,8\n0\n{6}"
      "2,3,0,'1',1,1,1,0,0,2,'',1\n@! a comment\n0,0.1,100\n1,0,0,25,0,0\n1,0\n0\n0\n{7}Q\n",
      version, is_new ? "GENERAL, THRSHZ=0.0001\n0 / END OF SYSTEM-WIDE DATA\n" : "",
      is_new ? ",4,0,1" : "", version == 35 ? "0," : "", name, ratings,
      is_new ? "1,3,'1',0.0001,35" + ratings + ",1,1\n1,3,'2',0.0001,36" + ratings + ",0,1\n0\n"
             : "",
      rest);
}

TEST(Psse, VersionsFrom32To35AreRead) {
  for (const int version : {32, 33, 34, 35}) {
    const Network network = under_demand(raw_case(version)).network;
    EXPECT_EQ(capacities_in(network), version < 34 ? "60 25" : "60 35 25") << version;
    EXPECT_EQ(injections_in(network), version < 34 ? "1+75 2-30 3-12" : "1+75 2+4 2-30 3-12")
        << version;
    EXPECT_EQ(network.unit, "MW");
  }
}

TEST(Psse, DcLinesAndDevicesHaveTheirLimits) {
  const Reading reading =
      under_demand(raw_case(33,
                            "'amps',2,5,400,250\n1,2\n3,2\n0\n'vsc',1,1\n1,1,1,0,1,0,0,0,70\n3,2,1,"
                            "0,1,0,0,0,50\n'off',1,1\n1,0\n3,2\n0\n0\n0\n0\n0\n0\n0\n"
                            "'upfc',1,2,1,0,0,1,0,0,0.9,1.1,1,33\n0\n0\n0\n2,'1',1\n0\n"));
  EXPECT_EQ(capacities_in(reading.network), "60 25 100 50 33");
  EXPECT_MENTIONS(joined(reading.warnings), "DC line amps: the format has no rating for it");
  EXPECT_MENTIONS(joined(reading.warnings), "induction machines");
}

/// Each table is its columns and its rows, in JSON with single quotes. There are two buses at 10
/// kV.
Reading pandapower_with(std::map<std::string, std::pair<std::string, std::string>> tables) {
  tables.try_emplace("bus", "'vn_kv'", "[10], [10]");
  std::string text;
  for (const auto& [name, table] : tables) {
    const auto rows = std::ranges::count(table.second, '[');
    std::string frame = fmt::format("{{'columns': [{}], 'index': [{}], 'data': [{}]}}", table.first,
                                    rows == 1 ? "0" : "0, 1", table.second);
    for (size_t at = 0; (at = frame.find('\'')) != std::string::npos;) frame.replace(at, 1, "\\\"");
    text += fmt::format(R"({}"{}": {{"_object": "{}"}})", text.empty() ? "" : ",", name, frame);
  }
  return under_demand(R"({"_class": "pandapowerNet", "_object": {)" + text + "}}");
}

TEST(Pandapower, EveryTableThatTakesOrGivesPowerCounts) {
  for (const auto& [name, columns, row, expected] : std::vector<std::array<std::string, 4>>{
           {"motor", "'bus', 'pn_mech_mw', 'loading_percent', 'efficiency_percent', 'scaling'",
            "[1, 9, 50, 90, 2]", "1-10"},
           {"ward", "'bus', 'ps_mw', 'pz_mw'", "[1, 3, 4]", "1-7"},
           {"xward", "'bus', 'ps_mw', 'pz_mw'", "[1, -5, 1]", "1+4"},
           {"asymmetric_load", "'bus', 'p_a_mw', 'p_b_mw', 'p_c_mw', 'scaling'", "[1, 1, 2, 3, 2]",
            "1-12"},
           {"asymmetric_sgen", "'bus', 'p_a_mw', 'p_b_mw', 'p_c_mw'", "[1, 1, 2, 3]", "1+6"},
           {"gen", "'bus', 'p_mw', 'slack'", "[0, 0, true], [1, 5, false]", "0+inf 1+5"},
           {"sgen", "'bus', 'p_mw', 'min_p_mw', 'max_p_mw'", "[1, -2, -8, 0], [0, 0, -8, null]",
            "1-8"}})
    EXPECT_EQ(injections_in(pandapower_with({{name, {columns, row}}}).network), expected) << name;
}

TEST(Pandapower, EveryBranchHasItsRating) {
  for (const auto& [name, columns, row, expected] : std::vector<std::array<std::string, 4>>{
           {"trafo3w",
            "'hv_bus', 'mv_bus', 'lv_bus', 'sn_hv_mva', 'sn_mv_mva', 'sn_lv_mva', "
            "'max_loading_percent'",
            "[0, 1, 1, 60, 40, 20, 50]", "30 20 10"},
           {"switch", "'bus', 'element', 'et', 'in_ka'", "[0, 1, 'b', 1], [0, 1, 'b', null]",
            "17.3205 inf"},
           {"line", "'from_bus', 'to_bus', 'max_i_ka'", "[0, 1, 99999]", "inf"},
           {"dcline", "'from_bus', 'to_bus', 'p_mw', 'max_p_mw'", "[0, 1, 3, 8]", "8/0"}})
    EXPECT_EQ(capacities_in(pandapower_with({{name, {columns, row}}}).network), expected) << name;
}

TEST(Pandapower, WhatIsLeftOutIsNamed) {
  for (const auto& [name, columns, row, text] : std::vector<std::array<std::string, 4>>{
           {"storage", "'bus', 'p_mw'", "[1, 3]", "storage 0: storage neither gives"},
           {"shunt", "'bus', 'p_mw', 'step'", "[1, 3, 2]", "shunts take 6 MW"},
           {"impedance", "'from_bus', 'to_bus', 'sn_mva'", "[0, 1, 5]", "impedance has no rating"},
           {"dcline", "'from_bus', 'to_bus', 'max_p_mw', 'loss_percent'", "[0, 1, 5, 2]",
            "loss_percent"},
           {"load_dc", "'bus_dc'", "[0]", "the table load_dc is not read"},
           {"controller", "'object'", "['ConstControl']", "a series in time"}})
    EXPECT_MENTIONS(joined(pandapower_with({{name, {columns, row}}}).warnings), text);
}

Reading pypsa_with(std::map<std::string, std::string> files, ModelOptions options = {}) {
  const std::string name =
      std::string(::testing::UnitTest::GetInstance()->current_test_info()->name()) + "/";
  std::filesystem::remove_all(::testing::TempDir() + name);
  std::filesystem::create_directories(::testing::TempDir() + name);
  files.try_emplace("buses", "name\nN\nS\nW\n");
  for (const auto& [file, content] : files) saved(name + file + ".csv", content);
  options.link_q = 0.1;
  options.demand = "1";
  options.allow_incomplete = true;
  return read_network(::testing::TempDir() + name, options);
}

TEST(Pypsa, GeneratorsAndLoadsFollowTheirSignsAndShares) {
  const Reading reading = pypsa_with({{"generators",
                                       "name,bus,p_nom,p_max_pu,p_min_pu,sign\ngas,N,100,0.5,0,"
                                       "1\nwind,N,40,1,0,1\nsink,W,8,0,-1,1\npump,W,2,1,0,-1\n"},
                                      {"generators-p_max_pu", ",wind\n0,1\n1,0\n"},
                                      {"snapshots", ",snapshot,generators\n0,a,1\n1,b,3\n"},
                                      {"loads", "name,bus,p_set,sign\ncity,S,0,-1\nroofs,S,6,1\n"},
                                      {"loads-p_set", ",city\n0,20\n1,4\n"}});
  EXPECT_EQ(injections_in(reading.network), "N+60 S+6 S-20 W-10");
  EXPECT_EQ(reading.network.nodes[1].mean_load, 8);
  EXPECT_MENTIONS(joined(reading.warnings),
                  "\"wind\": p_max_pu of generators varies in time, and is taken at its mean");
  EXPECT_MENTIONS(joined(reading.warnings), "taken at its own peak");
}

TEST(Pypsa, BranchesHaveTheirLimitsEachWay) {
  const Reading reading = pypsa_with(
      {{"lines",
        "name,bus0,bus1,s_nom,s_nom_extendable,s_nom_opt\nold,N,S,10,False,99\ngrown,N,S,10,True,"
        "30\n"},
       {"lines-s_max_pu", ",old\n0,0.5\n1,0.5\n"},
       {"transformers", "name,bus0,bus1,type\nT,N,S,40 MVA 110/20 kV\n"},
       {"links",
        "name,bus0,bus1,p_nom,p_min_pu,efficiency\nweak,N,S,80,-0.25,1\nlossy,N,S,8,0,0.9\n"},
       {"processes", "name,bus0,bus1,p_nom,rate0,rate1\nplant,S,W,3,-2,2\n"}});
  EXPECT_EQ(capacities_in(reading.network), "5 30 40 80/20 8/0 6/0");
  EXPECT_MENTIONS(joined(reading.warnings), "\"grown\": it is extendable, so s_nom_opt is taken");
  EXPECT_MENTIONS(joined(reading.warnings), "\"lossy\": efficiency is not applied");
}

TEST(Pypsa, AnEditedTableOfLinksIsNeverMisreadInSilence) {
  EXPECT_EQ(capacities_in(
                pypsa_with({{"links", "p_min_pu,p_nom,bus1,bus0,name\n-0.5,8,S,N,x\n"}}).network),
            "8/4");
  EXPECT_MENTIONS(
      joined(pypsa_with({{"links", "name,bus0,bus1,p_nom,p_min_pu\nx,N,S,8,(0.5)\n"}}).warnings),
      "p_min_pu is not a number");
  EXPECT_MENTIONS(error_of([] { pypsa_with({{"links", "name;bus0;bus1\nx;N;S\n"}}); }),
                  "links.csv:2: this row has no bus0");
  EXPECT_MENTIONS(error_of([] { pypsa_with({{"links", ""}}); }), "the file is empty");
}

TEST(Pypsa, ASecondInputDoesNotFeedItsBus) {
  const Network network =
      pypsa_with({{"links", "name,bus0,bus1,bus2,p_nom,efficiency2\nworks,N,S,W,10,-0.5\n"}},
                 {.directed = true})
          .network;
  EXPECT_EQ(capacities_in(network), "10/0 5/0");
  EXPECT_TRUE(network.links.at(1).one_way && network.links[1].source == 2);
}

TEST(Pypsa, OnlyWhatExistsInTheFirstInvestmentPeriodCounts) {
  std::map<std::string, std::string> files{
      {"lines",
       "name,bus0,bus1,s_nom,build_year,lifetime\nretired,N,S,1,1970,60\nkept,N,S,2,2030,"
       "inf\nlater,N,S,3,2035,40\n"}};
  EXPECT_EQ(capacities_in(pypsa_with(files).network), "1 2 3");
  files["investment_periods"] = "period,years\n2030,10\n2040,10\n";
  EXPECT_EQ(capacities_in(pypsa_with(files).network), "2");
  EXPECT_MENTIONS(joined(pypsa_with(files).warnings), "\"later\": by build_year and lifetime");
}

TEST(Pypsa, WhatIsLeftOutIsNamed) {
  for (const auto& [file, content, text] : std::vector<std::array<std::string, 3>>{
           {"storage_units", "name,bus,p_nom\ncells,S,5\n", "storage neither gives"},
           {"stores", "name,bus,e_nom\ncave,S,5\n", "storage neither gives"},
           {"shunt_impedances", "name,bus,g\nbank,S,0.1\n", "conductance"},
           {"generators", "name,bus,p_set\nsized by its flow,S,5\n", "p_set is above its p_nom"},
           {"generators", "name,bus,p_nom,e_sum_max\nhydro,S,5,100\n", "e_sum_max"},
           {"generators", "name,bus,p_nom,carrier\nshed,S,1e9,load\n", "load shedding"}})
    EXPECT_MENTIONS(joined(pypsa_with({{file, content}}).warnings), text);
}

}  // namespace
}  // namespace rarenet::testing
