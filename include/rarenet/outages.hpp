// Who loses service, how often, and for how long.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rarenet/network.hpp"
#include "rarenet/options.hpp"
#include "rarenet/result.hpp"

#pragma GCC visibility push(default)
namespace rarenet {

struct NodeOutages {
  std::size_t node = 0;  ///< Index into Network::nodes.
  std::string id{};
  std::string label{};
  double customers = 0;
  std::optional<double> load{};  ///< Its mean, where it varies.
  /// The probability that no working source reaches it. Without an error, only a lower limit.
  Magnitude unreliability{};
  std::optional<double> relative_error{};  ///< 0 if exact.
  bool trusted = false;
  std::optional<Frequency> frequency{};  ///< If every component has a repair time.
  std::optional<Cut> cut{};              ///< Its likeliest. Empty if it is never out, or always.
};

/// What goes away if one component is made perfect.
struct OutageCost {
  Component component;
  double customer_hours = 0;  ///< In a year.
  double share = 0;           ///< Of all customer-hours.
  double share_error = 0;
};

/// The summary's error, interval and verdict are those of `unreliability`.
struct OutageResult : RunSummary {
  std::size_t nodes = 0;
  std::size_t links = 0;
  std::size_t shocks = 0;
  std::vector<NodeOutages> outages;  ///< One for each terminal, the worst first.
  double customers = 0;
  // Averages over the customers. They are empty if there are none, or a repair time is missing.
  std::optional<Magnitude> unreliability;
  std::optional<double> saifi;  ///< Outages a year.
  std::optional<double> saidi;  ///< Hours out a year.
  std::optional<double> caidi;  ///< Hours for each outage.
  std::optional<double> asai;
  std::optional<double> eens;  ///< Load times hours out a year. Empty if no terminal has a load.
  std::vector<OutageCost> importance;  ///< Largest first.
  std::string unit{};                  ///< Of the loads, such as "MW". It may be empty.
};

/// Treats each terminal by itself. With no terminals, they are the nodes that are no source.
/// Throws InputError for a bad network or options, for no source, and for a demand.
OutageResult outages(const Network& network, const Options& options = {});

/// As `rarenet outages` prints it, with and without --json.
std::string to_json(const OutageResult& result);
std::string to_text(const OutageResult& result);

/// The nodes' table. No name in it is taken for a formula by a spreadsheet.
std::string to_csv(const OutageResult& result);

}  // namespace rarenet
#pragma GCC visibility pop
