#pragma once

#include <string>
#include <vector>

#include "rarenet/network.hpp"
#include "rarenet/options.hpp"
#include "rarenet/result.hpp"

#pragma GCC visibility push(default)
namespace rarenet {

/// The probability that the network does not work, as `Network` defines that.
/// Throws InputError for a bad network or options, and DeviceError for a GPU that cannot start.
Result estimate(const Network& network, const Options& options = {});

struct MethodInfo {
  std::string name;
  std::string alias;
  std::string summary;
  std::string models;
  std::vector<std::string> devices;
  /// "any", or "connectivity" for a method that suits only two-way connectivity. Empty for markov.
  std::string questions{};
};

std::vector<MethodInfo> methods();

struct DeviceInfo {
  std::string device;  ///< The value for Options::device.
  bool available = false;
  std::string description;  ///< Its name, or why it is not available.
};

std::vector<DeviceInfo> devices();

std::string version();

}  // namespace rarenet
#pragma GCC visibility pop
