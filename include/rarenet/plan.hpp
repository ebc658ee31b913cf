// What to buy.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rarenet/network.hpp"
#include "rarenet/options.hpp"
#include "rarenet/read.hpp"
#include "rarenet/result.hpp"

#pragma GCC visibility push(default)
namespace rarenet {

/// To a component that the network has. A value that is no better than its own changes nothing.
struct Improvement {
  Component::Kind kind = Component::Kind::kLink;
  std::size_t index = 0;
  std::optional<double> q{};
  std::optional<double> capacity{};          ///< For a link.
  std::optional<double> mttr{};              ///< It goes with the q.
  std::optional<double> reverse_capacity{};  ///< From target to source. It needs a `capacity`.
};

/// What is bought together.
struct Purchase {
  std::string name;
  double cost = 0;
  /// Their ends are the network's nodes, and then the catalogue's sites.
  std::vector<Link> links{};
  std::vector<Improvement> improvements{};
};

struct Catalogue {
  std::vector<Purchase> purchases;
  std::vector<std::string>
      sites{};  ///< The ids of new nodes, which never fail and are no terminals.
  std::vector<std::string> warnings{};  ///< From reading it.
};

/// Reads a table or a workbook of candidates for a network that was read with these options.
/// Throws InputError.
Catalogue read_candidates(const std::string& path, const Network& network,
                          const ModelOptions& options = {});

/// The same for bytes in memory. `name` appears in messages.
Catalogue parse_candidates(std::string bytes, const std::string& name, const Network& network,
                           const ModelOptions& options = {});

/// Exactly one of `budget` and `target` is set.
struct Goal {
  std::optional<double> budget{};
  /// In the objective's own unit. For "unreliability", one of 0.9 or more is an availability.
  std::optional<double> target{};
  std::string objective = "unreliability";  ///< Or "saidi" or "eens", as outages() gives them.
};

struct Bought {
  std::size_t index = 0;  ///< Into the catalogue's purchases.
  std::string name{};
  double cost = 0;
};

struct PricedPlan {
  std::vector<Bought> chosen;
  double cost = 0;
  /// For saidi and eens, the mean over the customers or over the load.
  std::optional<Magnitude> unreliability{};
  std::optional<double> index{};  ///< SAIDI or EENS, if that is the objective.
};

/// The summary is that of the run that priced the best plan, which had no part in choosing it.
struct PlanResult : RunSummary {
  std::size_t nodes = 0;  ///< With the purchases, as are the next two.
  std::size_t links = 0;
  std::size_t shocks = 0;
  Goal goal;
  std::optional<double> demand;  ///< As an amount.
  PricedPlan before;
  PricedPlan best;
  bool optimal = false;  ///< No other choice can be better, beyond the stated error.
  /// What buying the most gain for its cost at each step comes to, if it got to its end.
  std::optional<PricedPlan> greedy;
  std::vector<PricedPlan> frontier;  ///< The best found at each cost, from nothing up to `best`.
  Network upgraded;
  std::vector<Component> changed;      ///< What is new or better in it.
  std::vector<Importance> importance;  ///< Of its components, if that was asked for.
  double plans_compared = 0;           ///< By a list of likely cuts.
  std::uint64_t plans_priced = 0;      ///< By a run of their own.
};

/// Searches with `auto`. The method, device and replications in the options are for the last run.
/// Throws InputError for bad input, and for a target that everything together does not reach.
PlanResult plan(const Network& network, const Catalogue& catalogue, const Goal& goal,
                const Options& options = {});

/// As `rarenet plan` prints it, with and without --json.
std::string to_json(const PlanResult& result);
std::string to_text(const PlanResult& result);

}  // namespace rarenet
#pragma GCC visibility pop
