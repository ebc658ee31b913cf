#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

RepairableSystem named_system(const std::string& name) {
  return read_system(RARENET_SOURCE_DIR "/tests/data/markov/" + name + ".json");
}

TEST(Markov, ExactAndAutoMatchTheTable) {
  for (const Row& row : read_rows("tests/data/markov/exact.csv")) {
    SCOPED_TRACE(row.at("case"));
    const double probability = std::stod(row.at("probability"));
    const double mttf = std::stod(row.at("mttf"));
    for (const char* method : {"exact", "auto", "zero-variance"}) {
      const MarkovResult result = estimate(named_system(row.at("case")), plain(method, 0.01));
      EXPECT_TRUE(agrees(result.probability, result.relative_error, probability)) << method;
      EXPECT_TRUE(agrees(result.mttf, result.mttf_relative_error, mttf)) << method;
      EXPECT_TRUE(result.trusted && result.mttf_trusted);
      EXPECT_LE(result.bounds.low.value, probability * (1 + 1e-9));
    }
  }
}

TEST(Markov, EverySchemeIsUnbiased) {
  // The second has nested conditions, a class in two modules, and a class that cannot fail.
  const RepairableSystem tangled{
      {{"a", 3, 0.02, 1}, {"b", 2, 0.01, 0.5}, {"c", 2, 0.04, 2}, {"d", 1, 0, 1}},
      {Condition::Kind::kAny,
       0,
       {},
       {{Condition::Kind::kAll,
         0,
         {},
         {{Condition::Kind::kAtLeast, 2, {0}}, {Condition::Kind::kAtLeast, 1, {1}}}},
        {Condition::Kind::kAtLeast, 4, {0, 2, 3}}}}};
  for (const RepairableSystem& system : {named_system("series-1e-2"), tangled}) {
    const MarkovResult exact = estimate(system, plain("exact", {}));
    for (const MethodInfo& method : markov_methods()) {
      const MarkovResult result = estimate(system, plain(method.name, 0.02));
      EXPECT_TRUE(agrees(result.probability, result.relative_error, exact.probability->value))
          << method.name;
      EXPECT_TRUE(agrees(result.mttf, result.mttf_relative_error, exact.mttf->value))
          << method.name;
    }
  }
}

TEST(Markov, VarianceAsFailuresGetRarer) {
  const auto variance = [](const char* name, const char* method) {
    return *estimate(named_system(name), plain(method, {}, 200'000)).relative_variance;
  };
  EXPECT_LT(variance("series-1e-5", "bfb"), 2 * variance("series-1e-2", "bfb"));
  EXPECT_LT(variance("series-1e-5", "zero-variance"), variance("series-1e-2", "zero-variance"));
  const MarkovResult twenty =
      estimate(named_system("twenty-classes"), plain("zero-variance", {}, 20'000));
  EXPECT_LT(*twenty.relative_variance * std::pow(twenty.probability->value, 2), 2.6e-24);
}

TEST(Markov, ASchemeThatMissesTheMainPathIsNotTrusted) {
  Options options = plain("fb", {}, 20'000);
  options.cross_check = true;
  const RepairableSystem system{
      {{"many", 4, 1e-3, 1}, {"rare", 1, 1e-10, 1}},
      {Condition::Kind::kAll,
       0,
       {},
       {{Condition::Kind::kAtLeast, 1, {0}}, {Condition::Kind::kAtLeast, 1, {1}}}}};
  EXPECT_FALSE(estimate(system, options).trusted);
  options.method = "bfb";
  EXPECT_TRUE(estimate(system, options).trusted);
}

TEST(Markov, BadModelsGetClearErrors) {
  const auto refusal = [](const std::string& rate, const std::string& up_when) {
    return error_of([&] {
      parse_system("{\"classes\": [\n{\"name\": \"disk\", \"count\": 2, \"failure_rate\": " + rate +
                       ", \"repair_rate\": 1}],\n\"up_when\": " + up_when + "}",
                   "input");
    });
  };
  EXPECT_MENTIONS(refusal("-1", R"({"at_least": 1, "of": ["disk"]})"),
                  "input:2: class \"disk\" needs a failure_rate");
  EXPECT_MENTIONS(refusal("1", R"({"at_least": 1, "of": ["disc"]})"),
                  "input:3: unknown class \"disc\". Did you mean \"disk\"");
  EXPECT_MENTIONS(refusal("1", R"({"at_least": 3, "of": ["disk"]})"),
                  "input:3: the system is down at the start");
  EXPECT_MENTIONS(refusal("1", R"({"all": []})"), "not empty");
  const MarkovResult never =
      estimate(RepairableSystem{{{"disk", 2, 0.1, 1}}, {Condition::Kind::kAtLeast, 0, {0}}});
  EXPECT_EQ(never.probability->value, 0);
  EXPECT_FALSE(never.mttf.has_value());
}

}  // namespace
}  // namespace rarenet::testing
