// Every estimator against known values, known variances and brute force.
#include <rapidcheck.h>

#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

std::string as_test_name(std::string name) {
  std::ranges::replace_if(name, [](char c) { return std::isalnum(c) == 0; }, '_');
  return name;
}

class KnownVariance : public ::testing::TestWithParam<Row> {};

TEST_P(KnownVariance, IsMetWithoutBias) {
  const std::string& method = GetParam().at("method");
  const auto [network, exact] = named_case(GetParam().at("case"));
  const double published = std::stod(GetParam().at("relative_variance"));
  // The slow rows get a wider error. The others need more replications to show their variance.
  const bool is_slow =
      GetParam().at("case") == "rails200" || method.starts_with("gs") || published > 100;
  const Result result = estimate(
      network, plain(method, is_slow ? 0.024 : std::min(0.012, std::sqrt(published / 20'000))));
  EXPECT_TRUE(agrees(result, exact));
  EXPECT_TRUE(result.trusted);
  const bool is_faithful =
      method.starts_with("pmc") || method.starts_with("turnip") || method.starts_with("gs");
  EXPECT_LE(result.relative_variance, published * (is_faithful ? 1.5 : 2));
  EXPECT_GE(result.relative_variance, is_faithful ? published / 1.5 : 0);
}

INSTANTIATE_TEST_SUITE_P(Papers, KnownVariance,
                         ::testing::ValuesIn(read_rows("bench/data/variances.csv")),
                         [](const auto& test) {
                           return as_test_name(test.param.at("case") + "_" +
                                               test.param.at("method"));
                         });

struct Variant {
  std::string name;
  Options options;
  int dependence;
};

std::vector<Variant> all_variants() {
  std::vector<Variant> variants;
  for (const MethodInfo& method : methods()) {
    const int dependence = method.models == "all" ? 2 : method.models == "links" ? 0 : 1;
    const auto add = [&](const char* suffix) -> Options& {
      return variants
          .emplace_back(Variant{method.name + suffix, plain(method.name, 0.02), dependence})
          .options;
    };
    add("");
    if (method.devices.back() == "reference" && method.name != "auto")
      add("_reference").device = "reference";
    if (method.name.starts_with("is-")) add("_reducing").series_parallel = true;
    if (method.name == "is-mixed") add("_learning").alpha = "learn";
    if (method.name == "is-mixed") add("_given").alpha = "0.5";
    if (method.name == "gs-anti") add("_by_three").split_factor = 3;
  }
  return variants;
}

class BruteForce : public ::testing::TestWithParam<Variant> {};

TEST_P(BruteForce, AgreesOnRandomMultigraphs) {
  rc::detail::TestParams parameters;
  parameters.seed = 1;
  parameters.maxSuccess =
      GetParam().options.device == "reference" || GetParam().name.starts_with("ce") ? 8 : 30;
  const auto outcome = rc::detail::checkTestable(
      [&] {
        const auto seed = *rc::gen::resize(100, rc::gen::arbitrary<uint64_t>());
        const Network network =
            random_network(seed, static_cast<int>(seed % 5 == 0 ? 0 : GetParam().dependence));
        const double truth = brute_force(network);
        // So that crude methods and the reference, too, finish quickly.
        RC_PRE(truth == 0 || truth > (GetParam().options.device == "reference" ? 0.1 : 0.003));
        Options options = GetParam().options;
        options.seed = seed;
        const Result result = estimate(network, options);
        const auto verdict = agrees(result, truth, 4.5);
        if (!verdict) RC_FAIL(verdict.message() + to_json(network));
        RC_ASSERT(result.bounds.low.value <= truth * (1 + 1e-12) &&
                  truth <= result.bounds.high.value * (1 + 1e-12));
      },
      rc::detail::TestMetadata{}, parameters);
  EXPECT_TRUE(outcome.is<rc::detail::SuccessResult>()) << [&] {
    std::ostringstream message;
    rc::detail::printResultMessage(outcome, message);
    return message.str();
  }();
}

TEST_P(BruteForce, CertainOutcomesAreExact) {
  Network network{{{"A"}, {"B"}, {"C"}}, {{0, 2, 0.1}}, {}, {0, 1}, {}};
  EXPECT_EQ(estimate(network, GetParam().options).unreliability->value, 1);
  network.links.push_back({0, 1, 0});
  const Result joined = estimate(network, GetParam().options);
  EXPECT_EQ(joined.unreliability->value, 0);
  EXPECT_EQ(joined.relative_error, 0);
  EXPECT_TRUE(joined.trusted);
}

INSTANTIATE_TEST_SUITE_P(Methods, BruteForce, ::testing::ValuesIn(all_variants()),
                         [](const auto& test) { return as_test_name(test.param.name); });

TEST(LargerModels, LongCircuitsAgreeWithTheExactSweep) {
  Network network = generate_network("grid:9x9", {.terminals = {"1", "41", "81"}, .link_q = 0.05});
  for (const double node_q : {0.0, 0.05}) {
    for (size_t node = 1; node < network.nodes.size(); node += 3) network.nodes[node].q = node_q;
    const double truth = estimate(network, plain("exact", {})).unreliability->value;
    for (const char* method : {"turnip", "pmc"})
      EXPECT_TRUE(agrees(estimate(network, plain(method, 0.01)), truth)) << node_q;
  }
}

TEST(LargerModels, WideGraphsWithEqualRatesAgreeWithEnumeration) {
  for (const double node_q : {0.0, 0.1}) {
    const Network network = generate_network("grid:2x3", {.link_q = 0.1, .node_q = node_q});
    for (const char* method : {"turnip", "pmc"}) {
      EXPECT_TRUE(agrees(estimate(too_wide_for_a_circuit(network), plain(method, 0.02)),
                         brute_force(network)))
          << node_q;
    }
  }
}

TEST(LargerModels, UnionFindKernelsAgreeWithTheExactSweep) {
  // Too many shocks for pmc-shock's circuit, with equal and with unequal rates.
  Network network = generate_network("fed-grid:4x20", {.link_q = 0.2});
  for (const double node_q : {0.0, 0.2, 0.01}) {
    for (size_t node = 0; node < network.nodes.size(); node += 7) network.nodes[node].q = node_q;
    const double truth = estimate(network, plain("exact", {})).unreliability->value;
    for (const char* method : {"turnip", "pmc", "pmc-shock", "pmc-reverse", "turnip-shock", "gs",
                               "cuts", "crude-skip"}) {
      EXPECT_TRUE(agrees(estimate(network, plain(method, 0.015)), truth)) << node_q;
    }
  }
}

TEST(Range, ValuesFarBelowADoubleKeepTheirMeanAndError) {
  const Network network = generate_network("dodecahedron", {.link_q = 1e-150});
  for (const char* method : {"exact", "turnip", "pmc-shock", "is-mincut", "rvr"}) {
    const Result result = estimate(network, plain(method, 0.02));
    EXPECT_EQ(result.unreliability->value, 0);
    EXPECT_NEAR(std::pow(10, result.unreliability->log10 + 450), 2,
                2 * (4 * *result.relative_error + 1e-9))
        << method;
  }
}

TEST(IsMincut, VarianceFallsWithQ) {
  double previous = std::numeric_limits<double>::infinity();
  for (const double q : {1e-1, 1e-2, 1e-3, 1e-4}) {
    const double variance =
        *estimate(generate_network("dodecahedron", {.link_q = q}), plain("is-mincut", {}, 300'000))
             .relative_variance;
    EXPECT_LT(variance, previous / 2) << q;
    previous = variance;
  }
}

TEST(Rvr, IsExactOnSeriesParallelNetworks) {
  const Network network{{{"A"}, {"B"}, {"C"}, {"D"}},
                        {{0, 2, 1e-9}, {0, 2, 2e-9}, {2, 1, 3e-18}, {0, 3, 1e-18}, {3, 1, 1e-18}},
                        {},
                        {0, 1},
                        {}};
  for (const char* method : {"rvr", "rvr-cut", "rvr-path"}) {
    const Result result = estimate(network, plain(method, 0.01));
    EXPECT_EQ(result.relative_error, 0);
    EXPECT_NEAR(result.unreliability->value, 1e-35, 1e-47);
  }
}

TEST(Methods, RefuseModelsThatTheyCannotHandle) {
  Network network = ducted_bridge();
  for (const char* method : {"is-mincut", "is-minpath", "is-mixed", "rvr", "rvr-cut", "rvr-path"}) {
    EXPECT_MENTIONS(error_of([&] { estimate(network, plain(method, 0.1)); }),
                    "groups; use --method auto");
  }
  network.groups.clear();
  EXPECT_MENTIONS(error_of([&] { estimate(network, plain("rvr", 0.1)); }), "is-mincut");
  EXPECT_MENTIONS(error_of([&] { estimate(network, plain("turnp", 0.1)); }),
                  "Did you mean \"turnip\"");
}

}  // namespace
}  // namespace rarenet::testing
