// The points and lines of a GeoJSON file, before anything is made of them.
#pragma once

#include <vector>

#include "host/io/text/text.hpp"
#include "rarenet/network.hpp"

namespace rarenet {

struct Feature {
  size_t offset = 0;
  std::string type;  ///< Of its geometry; empty if it has none.
  std::string id;
  std::vector<std::pair<std::string, std::string>> properties;
  std::vector<Position> points;
  std::vector<size_t> part_starts;  ///< Into the points.
};

std::vector<Feature> read_features(const Text& text);

}  // namespace rarenet
