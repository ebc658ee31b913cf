#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

Result checked(const std::string& name, const std::string& method,
               std::optional<uint64_t> replications) {
  Options options = plain(method, {}, replications);
  options.cross_check = true;
  return estimate(named_case(name).network, options);
}

TEST(Verdict, NoFailureGivesAnUpperLimit) {
  const Result result = checked("lattice20-links-1e-3", "crude", 1000);
  EXPECT_EQ(result.unreliability->value, 0);
  EXPECT_FALSE(result.relative_error.has_value());
  EXPECT_FALSE(result.trusted);
  EXPECT_GE(result.interval.high.value, 2.004e-6);
  EXPECT_LE(result.interval.high.value, 3.0 / 1000);
  EXPECT_MENTIONS(to_text(result), "at most");
}

TEST(Verdict, CatchesThePapersConfidentMistakes) {
  const Result minpath = checked("dodeca3-series-1e-4", "is-minpath", 2000);
  EXPECT_LT(minpath.unreliability->value, 2e-12);
  EXPECT_FALSE(minpath.trusted);
  EXPECT_MENTIONS(warnings_of(minpath), "lower bound");
  const Result lattice = checked("lattice20-shocks-1e-10", "pmc-anti", 2000);
  EXPECT_FALSE(lattice.trusted);
  EXPECT_NEAR(lattice.bounds.low.value, 8e-20, 1e-23);
  EXPECT_FALSE(checked("dodeca-1e-3", "is-mincut", 100).trusted);
  EXPECT_TRUE(checked("dodeca-1e-3", "is-mincut", {}).trusted);
}

TEST(Auto, SamplesWideNetworksAndSaysWhy) {
  for (const char* name :
       {"lattice20-shocks-1e-5", "lattice20-mixed-1e-18", "lattice20-links-1e-3"}) {
    const Result result = checked(name, "auto", {});
    const double exact = named_case(name).exact;
    EXPECT_EQ(result.method, "cuts");
    EXPECT_MENTIONS(result.reason, "too wide");
    EXPECT_TRUE(result.trusted);
    EXPECT_TRUE(agrees(result, exact));
    EXPECT_TRUE(result.bounds.low.value <= exact && exact <= result.bounds.high.value);
  }
  EXPECT_EQ(checked("rails200", "auto", {}).method, "exact");
}

}  // namespace
}  // namespace rarenet::testing
