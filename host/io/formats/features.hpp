// The points and lines of a GeoJSON file, before anything is made of them.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "host/io/text/text.hpp"
#include "rarenet/network.hpp"

namespace rarenet {

/// A property that is an object with an id, as the ends are in the Open Fibre Data Standard. The
/// property's value is that id.
struct NestedNode {
  std::string key;
  std::string id{};
  std::string name{};
  std::vector<double> coordinates{};
};

struct Feature {
  size_t offset = 0;
  std::string type;  ///< Of its geometry; empty if it has none.
  std::string id;
  std::vector<std::pair<std::string, std::string>> properties;
  std::vector<NestedNode> nested;
  std::vector<Position> points;
  std::vector<size_t> part_starts;  ///< Into the points.
};

std::vector<Feature> read_features(const Text& text);

/// Where a line starts and ends. Its parts may come in any order and direction, and may be cut at
/// 180 degrees. Nothing if they make no single path.
std::optional<std::array<Position, 2>> ends_of_line(const Feature& line, bool on_earth);

}  // namespace rarenet
