// Finding what lies at a point of a map.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "rarenet/network.hpp"

namespace rarenet {

/// Named places, found by a grid with cells as wide as the tolerance: about a metre on the globe,
/// and else half of a projection's unit.
class Places {
 public:
  explicit Places(bool on_earth) : on_earth_(on_earth), tolerance_(on_earth ? 1e-5 : 0.5) {}

  struct Place {
    Position position;
    std::string name;
    bool is_point;
  };

  void add(Place place) {
    place.position = wrapped(place.position);
    cells_[cell_of(place.position, 0, 0)].push_back(std::move(place));
  }

  const Place* nearest(Position position) const {
    const Place* best = nullptr;
    double least = tolerance_;
    position = wrapped(position);
    for (int step = 0; step < 9; ++step) {
      const auto cell = cells_.find(cell_of(position, step / 3 - 1, step % 3 - 1));
      if (cell == cells_.end()) continue;
      for (const Place& place : cell->second) {
        const double distance =
            std::hypot(place.position.x - position.x, place.position.y - position.y);
        if (distance < least) std::tie(best, least) = std::pair(&place, distance);
        if (least == 0) return best;
      }
    }
    return best;
  }

 private:
  /// 180 degrees east is 180 degrees west.
  Position wrapped(Position position) const {
    if (on_earth_ && position.x > 180 - tolerance_) position.x -= 360;
    return position;
  }

  uint64_t cell_of(Position position, int right, int up) const {
    const auto index = [&](double x, int shift) {
      return static_cast<uint64_t>(std::llround(x / tolerance_)) + shift;
    };
    return index(position.x, right) * 0x9E3779B97F4A7C15 + index(position.y, up);
  }

  bool on_earth_;
  double tolerance_;
  std::unordered_map<uint64_t, std::vector<Place>> cells_;
};

}  // namespace rarenet
