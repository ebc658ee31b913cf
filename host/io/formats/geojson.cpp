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
#include "host/io/schema/places.hpp"
#include "host/io/schema/positions.hpp"

namespace rarenet {
namespace {

bool is_on_earth(const Feature& feature) {
  return std::ranges::all_of(feature.points, [](Position point) {
    return std::abs(point.x) <= 180 && std::abs(point.y) <= 90;
  });
}

bool is_point(const Feature& feature) {
  return is_among(feature.type, "Point MultiPoint") && feature.points.size() == 1;
}

/// Whether an end of one line is nearer to an end of the other than half of the longer line's
/// reach.
bool may_meet(const Feature& a, const Feature& b) {
  const auto distance = [](Position p, Position q) { return std::hypot(p.x - q.x, p.y - q.y); };
  const auto [a0, a1, b0, b1] =
      std::array{a.points.front(), a.points.back(), b.points.front(), b.points.back()};
  return std::min({distance(a0, b0), distance(a0, b1), distance(a1, b0), distance(a1, b1)}) <=
         std::max(distance(a0, a1), distance(b0, b1)) / 2;
}

std::string name_at(Position position) { return fmt::format("{} {}", position.x, position.y); }

class GeoJsonReader {
 public:
  GeoJsonReader(const Text& text, const ColumnChoices& choices)
      : text_(text),
        choices_(choices),
        features_(read_features(text)),
        on_earth_(std::ranges::all_of(features_, is_on_earth)),
        places_(on_earth_),
        document_(text, "GeoJSON") {
    document_.nodes_are_partial = true;
  }

  /// Where only nodes are wanted, a site may also have an outline or no geometry.
  Document read_nodes() {
    for (const Feature& feature : features_) {
      if (!feature.type.ends_with("LineString")) points_.push_back(&feature);
    }
    if (points_.empty())
      text_.fail(0, "no points; give GeoJSON with a point for each node, or a table");
    add_points();
    return std::move(document_);
  }

  Document read() {
    size_t others = 0;
    for (const Feature& feature : features_) {
      if (is_point(feature)) {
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
    const bool has_ends = roles[Role::kSource] && roles[Role::kTarget] && !are_mere_tags(roles);
    if (!has_ends) document_.links.set_own({"source", "target"});
    for (size_t row = 0; row < lines_.size() && has_ends; ++row)
      add_named_ends(*lines_[row], roles, row);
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

  /// OpenStreetMap has tags called "source" and "destination". They are no ends if they share no
  /// value with each other or with the points, and most lines with one value lie far apart.
  bool are_mere_tags(const Roles& roles) const {
    if (roles.chosen(Role::kSource) || roles.chosen(Role::kTarget)) return false;
    std::unordered_map<std::string_view, std::pair<Role, const Feature*>> firsts;
    ptrdiff_t apart_less_together = 0;
    for (size_t row = 0; row < lines_.size(); ++row) {
      for (const Role end : {Role::kSource, Role::kTarget}) {
        const std::string_view name = roles.cell(row, end);
        if (name.empty() || lines_[row]->points.size() < 2) continue;
        const auto [first, is_new] = firsts.try_emplace(name, end, lines_[row]);
        if (first->second.first != end || node_ids_.contains(std::string(name))) return false;
        if (!is_new) apart_less_together += may_meet(*first->second.second, *lines_[row]) ? -1 : 1;
      }
    }
    return apart_less_together > 0;
  }

  void add_points() {
    const Records properties = properties_of(points_);
    Roles roles(properties, Subject::kNodes, choices_);
    roles.find_id_of_table();
    for (size_t row = 0; row < points_.size(); ++row) {
      const Feature& point = *points_[row];
      const auto position = point.points.empty() ? std::nullopt : std::optional(point.points[0]);
      std::string id(roles.cell(row, Role::kId));
      if (id.empty()) id = point.id;
      if (position && (id.empty() || node_ids_.contains(id))) id = name_at(*position);
      add_node(point, id, position);
      for (const auto& [key, value] : point.properties) document_.nodes.add(key, value);
    }
  }

  void add_node(const Feature& feature, const std::string& id, std::optional<Position> position) {
    Records& nodes = document_.nodes;
    node_ids_.insert(id);
    nodes.add_row(feature.offset);
    nodes.add("id", id);
    if (choices_.contains(Role::kNode)) nodes.add(choices_.at(Role::kNode), id);
    if (!position) return;
    nodes.add(on_earth_ ? "longitude" : "x", fmt::format("{}", position->x));
    nodes.add(on_earth_ ? "latitude" : "y", fmt::format("{}", position->y));
    places_.add({*position, id, true});
  }

  /// An end that is an object gives its node a name and a place, if no point has.
  void add_named_ends(const Feature& line, const Roles& roles, size_t row) {
    for (const Role end : {Role::kSource, Role::kTarget}) {
      const auto node = std::ranges::find(line.nested, roles.header(end), &NestedNode::key);
      const std::string id(roles.cell(row, end));
      if (node == line.nested.end() || node_ids_.contains(id)) continue;
      const std::vector<double>& at = node->coordinates;
      add_node(line, id, at.size() < 2 ? std::nullopt : std::optional(Position{at[0], at[1]}));
      document_.nodes.add("name", node->name);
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

  void check_course(const Feature& line, const std::optional<std::array<Position, 2>>& ends) {
    if (line.points.size() < 2)
      text_.fail(
          line.offset,
          "this feature has neither a line nor the names of two ends; give it one, or remove it");
    if (!ends)
      text_.fail(line.offset,
                 "the parts of this line do not follow each other; split it into single lines, "
                 "or give it source and target properties");
    const Places::Place* const first = places_.nearest((*ends)[0]);
    const Places::Place* const last = places_.nearest((*ends)[1]);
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
    const std::optional<std::array<Position, 2>> ends = ends_of_line(line, on_earth_);
    Drawing& drawing = document_.drawings.emplace_back();
    for (const size_t side : {0, 1}) {
      const Role end = side == 0 ? Role::kSource : Role::kTarget;
      if (has_ends && roles.cell(row, end) != "{...}" && !roles.cell(row, end).empty()) continue;
      check_course(line, ends);
      const std::string node = node_at((*ends)[side], line);
      drawing.is_nameless[side] = loose_ends_.contains(node);
      // The first cell of a column is the one that counts.
      links.add(has_ends ? roles.header(end) : name_of(end), node);
    }
    for (const auto& [key, value] : line.properties) links.add(key, value);
    if (!line.id.empty() && !roles[Role::kId]) links.add("id", line.id);
    if (line.points.size() < 2) return;
    drawing.ends = ends.value_or(std::array{line.points.front(), line.points.back()});
    if (!on_earth_) return;
    drawing.kilometres = 0;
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
  std::unordered_set<std::string> node_ids_;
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

Document read_geojson_nodes(const Text& text, const ColumnChoices& choices) {
  return GeoJsonReader(text, choices).read_nodes();
}

}  // namespace rarenet
