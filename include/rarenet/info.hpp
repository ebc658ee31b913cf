// What `rarenet info`, `methods` and `devices` print.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "rarenet/estimate.hpp"
#include "rarenet/read.hpp"

#pragma GCC visibility push(default)
namespace rarenet {

struct Info {
  std::string format;
  std::string encoding;
  std::size_t nodes = 0;
  std::size_t links = 0;
  std::size_t shocks = 0;
  std::size_t groups = 0;
  std::size_t parts = 0;
  std::size_t loops = 0;
  std::size_t parallel_links = 0;  ///< Links beyond the first between any two nodes.
  std::vector<std::string> terminals;
  std::vector<std::string> sources;
  std::map<std::string, std::string> columns;
  std::optional<std::array<double, 2>> link_q_range;
  std::optional<Cut> likeliest_cut;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  std::optional<Throughput> throughput;  ///< Under a demand.
};

/// With the likeliest cut, if the network has terminals and failure data.
Info describe(const Reading& reading);

std::string to_text(const Info& info);
std::string to_json(const Info& info);
std::string to_text(const std::vector<MethodInfo>& methods);
std::string to_json(const std::vector<MethodInfo>& methods);
std::string to_text(const std::vector<DeviceInfo>& devices);
std::string to_json(const std::vector<DeviceInfo>& devices);

}  // namespace rarenet
#pragma GCC visibility pop
