// GeoJSON. Points are nodes and lines are links, whose ends come from their properties, or else
// from the points that they touch.
#include <fmt/format.h>

#include <cmath>
#include <unordered_map>
#include <unordered_set>

#include "host/base/strings.hpp"
#include "host/io/formats/features.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/schema/headers.hpp"
#include "host/io/schema/nodes.hpp"

namespace rarenet {
namespace {

/// Named places, found by a grid with cells as wide as the tolerance.
class Places {
 public:
  explicit Places(double tolerance) : tolerance_(tolerance) {}

  struct Place {
    Position position;
    std::string name;
    bool is_point;
  };

  void add(Place place) { cells_[cell_of(place.position, 0, 0)].push_back(std::move(place)); }

  const Place* nearest(Position position) const {
    const Place* best = nullptr;
    double least = tolerance_;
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
  uint64_t cell_of(Position position, int right, int up) const {
    const auto index = [&](double x, int shift) {
      return static_cast<uint64_t>(std::llround(x / tolerance_) + shift);
    };
    return index(position.x, right) * 0x9E3779B97F4A7C15 + index(position.y, up);
  }

  double tolerance_;
  std::unordered_map<uint64_t, std::vector<Place>> cells_;
};

bool is_on_earth(const Feature& feature) {
  return std::ranges::all_of(feature.points, [](Position point) {
    return std::abs(point.x) <= 180 && std::abs(point.y) <= 90;
  });
}

std::string name_at(Position position) { return fmt::format("{} {}", position.x, position.y); }

class GeoJsonReader {
 public:
  GeoJsonReader(const Text& text, const ColumnChoices& choices)
      : text_(text),
        choices_(choices),
        features_(read_features(text)),
        on_earth_(std::ranges::all_of(features_, is_on_earth)),
        places_(on_earth_ ? 1e-5 : 0.5),  // About a metre, and half of a projection's unit.
        document_(text, "GeoJSON") {
    document_.nodes_are_partial = true;
  }

  Document read() {
    size_t others = 0;
    for (const Feature& feature : features_) {
      if (is_among(feature.type, "Point MultiPoint") && feature.points.size() == 1) {
        points_.push_back(&feature);
      } else if (feature.type.empty() || is_among(feature.type, "LineString MultiLineString")) {
        lines_.push_back(&feature);
      } else if (others++ == 0) {
        warn(feature,
             fmt::format("a {} is neither a node nor a link, and is skipped like any others",
                         printable(feature.type)));
      }
    }
    const Records properties = properties_of(lines_);
    const Roles roles(properties, Subject::kLinks, choices_);
    add_points();
    // A lone "source" says where the data came from.
    const bool has_ends = roles[Role::kSource] && roles[Role::kTarget];
    for (size_t row = 0; row < lines_.size(); ++row) add_line(*lines_[row], roles, row, has_ends);
    for (const auto& [name, line] : loose_ends_) {
      if (points_.empty() || line == nullptr) continue;
      warn(*line, fmt::format("this line ends at {}, where there is no point and no other line; if "
                              "it should reach one, snap it",
                              name));
      break;
    }
    return std::move(document_);
  }

 private:
  void warn(const Feature& feature, const std::string& message) {
    document_.warnings.push_back(text_.place(feature.offset) + ": " + message);
  }

  Records properties_of(const std::vector<const Feature*>& features) const {
    Records records(text_);
    for (const Feature* feature : features) {
      records.add_row(feature->offset);
      for (const auto& [key, value] : feature->properties) records.add(key, value);
    }
    return records;
  }

  void add_points() {
    const Records properties = properties_of(points_);
    Roles roles(properties, Subject::kNodes, choices_);
    roles.find_id_of_table();
    std::unordered_set<std::string> taken;
    Records& nodes = document_.nodes;
    for (size_t row = 0; row < points_.size(); ++row) {
      const Feature& point = *points_[row];
      const Position position = point.points[0];
      std::string id(roles.cell(row, Role::kId));
      if (id.empty()) id = point.id;
      if (id.empty() || !taken.insert(id).second) id = name_at(position);
      nodes.add_row(point.offset);
      nodes.add("id", id);
      if (choices_.contains(Role::kNode)) nodes.add(choices_.at(Role::kNode), id);
      nodes.add(on_earth_ ? "longitude" : "x", fmt::format("{}", position.x));
      nodes.add(on_earth_ ? "latitude" : "y", fmt::format("{}", position.y));
      for (const auto& [key, value] : point.properties) nodes.add(key, value);
      places_.add({position, id, true});
    }
  }

  /// Lines that meet where there is no point are joined there all the same.
  std::string node_at(Position position, const Feature& line) {
    const Places::Place* const place = places_.nearest(position);
    if (place == nullptr) {
      places_.add({position, name_at(position), false});
      return loose_ends_.emplace(name_at(position), &line).first->first;
    }
    if (!place->is_point) loose_ends_[place->name] = nullptr;
    return place->name;
  }

  void check_course(const Feature& line) {
    if (line.points.size() < 2)
      text_.fail(
          line.offset,
          "this feature has neither a line nor the names of two ends; give it one, or remove it");
    for (const size_t start : line.part_starts) {
      if (start > 0 && name_at(line.points[start - 1]) != name_at(line.points[start]))
        text_.fail(line.offset,
                   "the parts of this line do not follow each other; split it into single lines, "
                   "or give it source and target properties");
    }
    const Places::Place* const first = places_.nearest(line.points.front());
    const Places::Place* const last = places_.nearest(line.points.back());
    for (size_t i = 1; i + 1 < line.points.size() && !has_warned_of_course_; ++i) {
      const Places::Place* const place = places_.nearest(line.points[i]);
      if (place == nullptr || !place->is_point || place == first || place == last) continue;
      has_warned_of_course_ = true;
      warn(line,
           fmt::format(
               "this line passes {}, but only its ends are joined; if it connects there, split it",
               in_quotes(place->name)));
    }
  }

  void add_line(const Feature& line, const Roles& roles, size_t row, bool has_ends) {
    Records& links = document_.links;
    links.add_row(line.offset);
    if (!has_ends || roles.cell(row, Role::kSource).empty() ||
        roles.cell(row, Role::kTarget).empty()) {
      check_course(line);
      // The first cell of a column is the one that counts.
      links.add(has_ends ? roles.header(Role::kSource) : "source",
                node_at(line.points.front(), line));
      links.add(has_ends ? roles.header(Role::kTarget) : "target",
                node_at(line.points.back(), line));
    }
    for (const auto& [key, value] : line.properties) links.add(key, value);
    if (!line.id.empty() && !roles[Role::kId]) links.add("id", line.id);
    Drawing& drawing = document_.drawings.emplace_back();
    if (!on_earth_ || line.points.size() < 2) return;
    drawing = {0.0, {line.points.front(), line.points.back()}};
    for (size_t i = 1; i < line.points.size(); ++i) {
      if (!std::ranges::binary_search(line.part_starts, i))
        *drawing.kilometres += great_circle_km(line.points[i - 1], line.points[i]);
    }
  }

  const Text& text_;
  const ColumnChoices& choices_;
  std::vector<Feature> features_;
  bool on_earth_;
  Places places_;
  Document document_;
  std::vector<const Feature*> points_;
  std::vector<const Feature*> lines_;
  std::map<std::string, const Feature*> loose_ends_;  // Null once a second line has come.
  bool has_warned_of_course_ = false;
};

}  // namespace

Document read_geojson(const Text& text, const ColumnChoices& choices) {
  return GeoJsonReader(text, choices).read();
}

}  // namespace rarenet
