// What users are told of a huge family of unlikely failures behind one likely cut.
#include "tests/support/banks.hpp"

namespace rarenet::testing {
namespace {

/// With the cross-check, as by default.
Options checked(const std::string& method, double rel_error = 0.02) {
  Options options = plain(method, rel_error);
  options.cross_check = true;
  return options;
}

TEST(ManyLosses, AreCountedAndTrustedByDefault) {
  for (const Case& planted :
       {bank({}), bank({.units = 20, .unit_q = 0.02, .spare = 6, .tie_q = 1e-4}),
        bank({.units = 1000, .unit_q = 0.05, .largest = 9, .spare = 480, .tie_q = 1e-5}),
        bank({.units = 120,
              .largest = 3,
              .spare = 100,
              .tie_q = 1e-6,
              .storm_units = 24,
              .storm_q = 1e-5}),
        twin_feeders(150, 0.05, 20)}) {
    // The feeders are narrow enough for `auto` to solve.
    const Result result =
        estimate(planted.network, checked(planted.network.sources.empty() ? "auto" : "tilts"));
    EXPECT_EQ(result.method, "tilts");
    EXPECT_TRUE(result.trusted) << warnings_of(result);
    EXPECT_TRUE(agrees(result, planted.exact));
  }
}

TEST(ManyLosses, AreNamedInAUsersWords) {
  auto [network, exact] = bank({});
  network.nodes[network.terminals[0]].label = "<S>";
  const Result result = estimate(network, plain("tilts", 0.02));
  const Family& family = result.families.at(0);
  EXPECT_EQ(family.description, "59 or more of the 300 links out of <S>");
  EXPECT_NEAR(family.share, 1 - 1e-8 / exact, 0.02);
  EXPECT_EQ(family.members.size(), 300U);
  EXPECT_MENTIONS(to_text(result), family.description);
  EXPECT_MENTIONS(to_json(result), "\"fewest\": 59");
  EXPECT_MENTIONS(to_html(network, result, ""), "links out of &#60;S&#62;");
  const Network stormy = bank({.tie_q = 1e-6, .storm_units = 30, .storm_q = 1e-3}).network;
  EXPECT_EQ(estimate(stormy, plain("tilts", 0.02)).families.at(0).description,
            "29 or more of the 270 links out of S, with group storm");
  EXPECT_MENTIONS(estimate(twin_feeders(150, 0.05, 20).network, plain("tilts", 0.02))
                      .families.at(0)
                      .description,
                  "scattered");
}

TEST(ManyLosses, HaveTheirSharesAndTheirFrequency) {
  const BankDesign design{.units = 40, .unit_q = 0.05, .spare = 11, .tie_q = 2e-4};
  auto [network, exact] = bank(design);
  for (Link& link : network.links) link.mttr = 10;
  BankDesign one_perfect = design;
  --one_perfect.units;
  const double unit_share = 1 - bank(one_perfect).exact / exact;
  const double tie_share = 4e-8 / exact;
  Options options = plain("tilts", 0.01);
  options.importance = true;
  const Result result = estimate(network, options);
  ASSERT_GE(result.importance.size(), 42U);
  for (size_t row = 0; row < 42; ++row) {
    const Importance& found = result.importance[row];
    EXPECT_NEAR(found.share, found.component.index < 40 ? unit_share : tie_share,
                4.5 * found.share_error);
  }
  const double per_year = 8760 * exact * (40 * unit_share + 2 * tie_share) / 10;
  EXPECT_NEAR(result.frequency->outages_per_year / per_year, 1, 0.06);
}

TEST(ManyLosses, MakeAMethodThatMissesThemUntrustedWithBothValues) {
  const Result result = estimate(bank({}).network, checked("cuts"));
  EXPECT_FALSE(result.trusted);
  EXPECT_MENTIONS(
      warnings_of(result),
      "the estimate, 1.0000e-08, disagrees with an independent check by tilts, which gives 3.");
}

TEST(ManyLosses, LeaveAMethodThatSeesThemTrusted) {
  const auto [network, exact] = bank({.units = 40, .unit_q = 0.05, .spare = 11, .tie_q = 1e-6});
  const Result result = estimate(network, checked("pmc"));
  EXPECT_TRUE(result.trusted) << warnings_of(result);
  EXPECT_TRUE(agrees(result, exact));
}

TEST(ManyLosses, AreNotTrustedWithoutAnUnrelatedMethod) {
  const Result result = estimate(bank({}).network, plain("tilts", 0.02));
  EXPECT_FALSE(result.trusted);
  EXPECT_MENTIONS(warnings_of(result), "no unrelated method has confirmed");
}

TEST(ManyLosses, HaveTheSameDigitsOnAnyThreads) {
  const Network network = twin_feeders(60, 0.05, 12).network;
  Options options = checked("tilts", 0.05);
  options.threads = 1;
  const Result alone = estimate(network, options);
  options.threads = 3;
  const Result shared = estimate(network, options);
  EXPECT_EQ(shared.unreliability->value, alone.unreliability->value);
  EXPECT_EQ(shared.relative_error, alone.relative_error);
}

TEST(ManyLosses, AreWhatAPlanBuysAgainst) {
  BankDesign design{.units = 60, .unit_q = 0.05, .spare = 14, .tie_q = 1e-5};
  const Network network = bank(design).network;
  Catalogue catalogue;
  catalogue.purchases.push_back(
      {"harden", 1, {}, {{Component::Kind::kLink, network.links.size() - 1, 1e-7}}});
  catalogue.purchases.push_back({"two units", 1, {2, {network.terminals[0], 5, 0.05, "", 1}}});
  Options options = checked("auto");
  const PlanResult result = plan(network, catalogue, {.budget = 1}, options);
  EXPECT_EQ(result.best.chosen.at(0).name, "two units");
  design.units += 2;
  design.spare += 2;
  EXPECT_TRUE(agrees(result.best.unreliability, result.relative_error, bank(design).exact));
  EXPECT_TRUE(result.trusted);
  options.method = "tilts";
  options.cross_check = false;
  EXPECT_FALSE(plan(network, catalogue, {.budget = 0}, options).optimal);
}

}  // namespace
}  // namespace rarenet::testing
