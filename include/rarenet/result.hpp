#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#pragma GCC visibility push(default)
namespace rarenet {

/// A non-negative number. Below 2e-308, `value` is 0 and only `log10` holds it.
struct Magnitude {
  double value = 0;
  double log10 = -std::numeric_limits<double>::infinity();
};

struct Interval {
  Magnitude low;
  Magnitude high;
};

enum class StopReason : std::uint8_t { kExact, kError, kReplications, kTime, kInterrupt, kFailure };

struct ConvergencePoint {
  std::uint64_t replications = 0;
  Magnitude estimate;
  Interval interval;
};

/// What every run reports, whatever it estimates.
struct RunSummary {
  std::string method;
  std::string reason;  ///< Why `auto` chose the method.
  std::string device;
  std::string device_name;
  std::uint64_t seed = 0;
  int threads = 0;

  std::optional<double> relative_error;  ///< 0 if exact; empty where nothing was observed.
  double confidence = 0;
  Interval interval;
  Interval bounds;  ///< These hold for certain.
  bool trusted = false;
  std::vector<std::string> warnings;

  StopReason stopped_by = StopReason::kExact;
  /// What went wrong, if the run or its checkpoint failed part-way. The rest is the result so far.
  std::string failure;
  std::uint64_t replications = 0;
  std::optional<double> relative_variance;  ///< Of one replication, over the squared mean.
  double seconds = 0;
  double pilot_seconds = 0;    ///< The part of `seconds` spent outside the replications.
  std::optional<double> wnrv;  ///< Squared relative error times the seconds of the replications.
  std::vector<ConvergencePoint> convergence;
};

/// A link, node or group.
struct Component {
  enum class Kind : std::uint8_t { kLink, kNode, kGroup };
  Kind kind = Kind::kLink;
  std::size_t index = 0;  ///< Into the network's links, nodes or groups.
  std::string name{};
  std::string label{};  ///< A node's label, or a link's ends by theirs.
};

struct Importance {
  Component component;
  double birnbaum = 0;  ///< Unreliability with the component down, less that with it perfect.
  double share = 0;     ///< The part of the unreliability that goes away if it is made perfect.
  double share_error = 0;
};

/// Components whose joint failure brings the network down.
struct Cut {
  std::vector<Component> members;
  Magnitude probability;
};

struct CurvePoint {
  double scale = 1;  ///< Every failure probability below 1 is multiplied by this, up to 1.
  std::optional<Magnitude> unreliability;
  Interval interval;
  bool trusted = false;
};

/// What the network can carry with everything up.
struct Throughput {
  double demand = 0;    ///< As an amount, also if it was given as a share.
  double max_flow = 0;  ///< It may be infinite.
  /// The links, and the sources, whose limits set that flow. None if every load is served.
  std::vector<Component> bottleneck{};
  std::string unit{};  ///< The network's, such as "MW". It may be empty.
};

struct DemandPoint {
  double demand = 0;
  std::optional<Magnitude> unreliability;  ///< The probability of a shortfall.
  Interval interval;
  bool trusted = false;
};

/// In the steady state.
struct Frequency {
  double outages_per_year = 0;
  std::optional<double> mean_outage_hours{};  ///< Empty if no outage ever begins.
  double relative_error = 0;                  ///< Of the outages a year.
};

/// Very many failures of one kind, each too unlikely to be among the cuts.
struct Family {
  std::string description;  ///< Such as "59 or more of the 300 links out of S".
  double share = 0;         ///< Of the unreliability, roughly.
  /// A failure has all of `needed`, and at least `fewest` of `members`. All three are empty for
  /// losses that are scattered over the network.
  std::vector<Component> needed{};
  std::vector<Component> members{};
  std::size_t fewest = 0;
};

struct Result : RunSummary {
  std::size_t nodes = 0;
  std::size_t links = 0;
  std::size_t shocks = 0;
  std::optional<Magnitude> unreliability;  ///< Empty if no replication finished.
  std::vector<Importance> importance;      ///< Largest share first.
  std::vector<Cut> cuts;                   ///< Most probable first.
  std::vector<CurvePoint> curve;
  std::optional<Throughput> throughput{};   ///< Under a demand.
  std::vector<DemandPoint> demand_curve{};  ///< With the curve, by increasing demand.
  std::optional<Frequency> frequency{};     ///< If every component has a repair time.
  std::vector<Family> families{};           ///< Largest share first, where `tilts` found any.
};

/// The result as `rarenet estimate --json` prints it.
std::string to_json(const Result& result);

/// The result as `rarenet estimate` prints it.
std::string to_text(const Result& result);

}  // namespace rarenet
#pragma GCC visibility pop
