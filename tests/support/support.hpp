#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "host/engine/context.hpp"
#include "rarenet/rarenet.hpp"

namespace rarenet::testing {

using Row = std::map<std::string, std::string>;

/// A table with a header and no quotes, by its path in the source tree.
std::vector<Row> read_rows(const std::string& path);

struct Case {
  Network network;
  double exact;
};

/// A row of bench/data/cases.csv.
Case named_case(const std::string& name);

/// The bridge with unequal rates, a failing node and a shared duct.
Network ducted_bridge();

/// With a clique hung on its last node, which changes no answer but needs the union-find kernels.
Network too_wide_for_a_circuit(Network network);

/// By enumeration, straight from the definition: it shares no code with the library.
double brute_force(const Network& network);

/// A small multigraph with loops and q of 0 and 1. `dependence` 1 adds failing nodes, 2 groups too.
Network random_network(uint64_t seed, int dependence);

/// On the CPU, with no cross-check and a time limit that only a hang reaches: the estimator alone.
Options plain(const std::string& method, std::optional<double> rel_error,
              std::optional<uint64_t> replications = {});

/// Whether an estimate lies within so many of its standard errors of the truth. The error must be
/// small enough that a bias of `detectable` would not.
::testing::AssertionResult agrees(const std::optional<Magnitude>& estimate,
                                  std::optional<double> relative_error, double truth,
                                  double errors = 4, double detectable = 0.1);

inline ::testing::AssertionResult agrees(const Result& result, double truth, double errors = 4,
                                         double detectable = 0.1) {
  return agrees(result.unreliability, result.relative_error, truth, errors, detectable)
         << " by " << result.method;
}

inline double& q_of(Network& network, const Component& part) {
  return part.kind == Component::Kind::kLink   ? network.links[part.index].q
         : part.kind == Component::Kind::kNode ? network.nodes[part.index].q
                                               : network.groups[part.index].q;
}

inline std::string warnings_of(const Result& result) {
  std::string all;
  for (const std::string& warning : result.warnings) all += warning + "\n";
  return all;
}

/// The message of the exception that `action` throws, or "nothing was thrown".
template <class Error = InputError, class Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "nothing was thrown";
}

#define EXPECT_MENTIONS(text, part) EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, text)

struct QuietContext {
  Options options;
  Cancellation cancellation;
  Context context{options, cancellation};
};

struct HypoexponentialVector {
  std::string name;
  std::vector<double> rates;
  double log_tail;
  double log_cdf;
};

std::vector<HypoexponentialVector> hypoexponential_vectors();

/// 1e-9, absolute or relative, whichever is larger.
inline double log_tolerance(double expected) { return 1e-9 * std::max(1.0, std::abs(expected)); }

}  // namespace rarenet::testing
