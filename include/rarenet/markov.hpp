// Repairable systems: classes of identical components that fail and are repaired independently.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rarenet/estimate.hpp"

#pragma GCC visibility push(default)
namespace rarenet {

/// Rates are for one component, in any one unit of time.
struct ComponentClass {
  std::string name;
  int count = 1;
  double failure_rate = 0;
  double repair_rate = 1;
};

/// When a system, or a module of it, is up.
struct Condition {
  enum class Kind : std::uint8_t { kAtLeast, kAll, kAny };
  Kind kind = Kind::kAtLeast;
  int at_least = 1;                ///< kAtLeast: so many components are up ...
  std::vector<std::size_t> of{};   ///< ... among these classes.
  std::vector<Condition> parts{};  ///< kAll and kAny.
};

struct RepairableSystem {
  std::vector<ComponentClass> classes;
  Condition up_when;
};

struct MarkovResult : RunSummary {
  /// Of going down before returning to all-up, from all-up. Empty if no replication finished.
  std::optional<Magnitude> probability;
  /// The mean time to failure. Empty if no failure was seen, or none can happen.
  std::optional<Magnitude> mttf;
  std::optional<Interval> mttf_interval;
  std::optional<double> mttf_relative_error;
  bool mttf_trusted = false;
};

/// "-" is standard input. Throws InputError.
RepairableSystem read_system(const std::string& path);
RepairableSystem parse_system(std::string bytes, const std::string& name);

/// Throws as the network's estimate() does.
MarkovResult estimate(const RepairableSystem& system, const Options& options = {});

std::vector<MethodInfo> markov_methods();

std::string to_json(const MarkovResult& result);
std::string to_text(const MarkovResult& result);

}  // namespace rarenet
#pragma GCC visibility pop
