#include "tests/support/packing.hpp"
#include "tests/support/reading.hpp"

namespace rarenet::testing {
namespace {

Catalogue candidates_in(const std::string& text, const ModelOptions& options = {}) {
  Network network = parse("id,from,to,q\ne1,Oslo,Bergen,0.1\ne2,Bergen,7,0.1\n").network;
  network.groups = {{"Duct", 0.01, {0, 1}}};
  return parse_candidates(text, "list", network, options);
}

TEST(Candidates, AreReadAsPeopleWriteThem) {
  const Catalogue catalogue = candidates_in(
      "Upgrades for next year\n\nProject;Price (EUR);Availability;From;To;Link;Site;Group\n"
      "Hill route;1.200,5;99,9 %;oslo;Hill;;;\nhill route;800;0,99;hill;7.0;;;\n"
      "Bury;3;0,999;;;Bergen-Oslo;;\n;;0,9999;;;E2;;\nSplit;0;1;;;;;duct\nTotal;2003,5;;;;;;\n");
  ASSERT_EQ(catalogue.purchases.size(), 3U);
  EXPECT_EQ(catalogue.sites, std::vector<std::string>{"Hill"});
  EXPECT_EQ(catalogue.purchases[0].cost, 2000.5);
  EXPECT_EQ(catalogue.purchases[0].links.at(1).source, 3U);
  EXPECT_EQ(catalogue.purchases[0].links[1].target, 2U);
  EXPECT_EQ(catalogue.purchases[0].links[0].q, 1e-3);
  EXPECT_EQ(catalogue.purchases[1].improvements.at(1).index, 1U);
  EXPECT_EQ(catalogue.purchases[2].improvements.at(0).kind, Component::Kind::kGroup);
  EXPECT_MENTIONS(catalogue.warnings.at(0), "totals");
}

TEST(Candidates, ComeFromAWorkbookWithOtherSheets) {
  const Catalogue catalogue =
      candidates_in(workbook({{{"From", "To", "q"}, {"A", "B", "0.1"}},
                              {{"name", "cost", "source", "target"}, {"ring", "4", "Oslo", "7"}}}),
                    {.link_q = 0.2, .mttr = 6});
  EXPECT_EQ(catalogue.purchases.at(0).links.at(0).q, 0.2);
  EXPECT_EQ(catalogue.purchases[0].links[0].mttr, 6);
}

TEST(Candidates, BadOnesNameThePlaceAndTheCure) {
  const std::string header = "name,cost,q,source,target,link,node,group\n";
  for (const auto& each : std::vector<std::pair<std::string, std::string>>{
           {"x,1,0.01,,,e3,,", R"(no link is called "e3"; correct the name)"},
           {"x,1,0.01,,,,Olso,", R"(Did you mean "Oslo")"},
           {"x,1,0.01,,,,,pipe", "no group is called"},
           {"x,,0.01,,,e1,,", "no cost; fill it in"},
           {"x,-2,0.01,,,e1,,", "negative or endless; give one from 0 up"},
           {"x,cheap,0.01,,,e1,,", "is not a number"},
           {"x,1,,Oslo,7,,,", "no failure data; fill in its q"},
           {"x,1,0.1,Oslo,,,,", "no target"},
           {"x,1,,,,e1,,", "improves nothing"},
           {"x,1,0.1,Oslo,7,e1,,", "several things"},
           {"x,1,0.1,,,,,", "nothing to buy"}}) {
    const std::string error = error_of([&] { candidates_in(header + each.first); });
    EXPECT_MENTIONS(error, "list:2");
    EXPECT_MENTIONS(error, each.second);
  }
  EXPECT_EQ(candidates_in(header + ",USD,,,,,,\nx,\"$1,200.50\",0.01,,,e1,,").purchases.at(0).cost,
            1200.5);
  EXPECT_MENTIONS(error_of([&] { candidates_in(header + "x,$1,0,,,e1,,\ny,2 EUR,0,,,e2,,"); }),
                  "one currency");
  EXPECT_MENTIONS(error_of([] { candidates_in("name,q,link\nx,0.01,e1\n"); }),
                  "--column cost=NAME");
  EXPECT_MENTIONS(candidates_in(header + "x,1,0.1,Olso,7,,,").warnings.at(0),
                  R"(Did you mean "Oslo")");
  EXPECT_MENTIONS(candidates_in(header + "x,1,0.5,,,e1,,").warnings.at(0), "no better");
}

}  // namespace
}  // namespace rarenet::testing
