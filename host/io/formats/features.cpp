#include "host/io/formats/features.hpp"

#include <charconv>
#include <cmath>
#include <utility>

#include "host/base/disjoint_sets.hpp"
#include "host/base/lists.hpp"
#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/schema/places.hpp"
#include "host/io/text/json_events.hpp"

namespace rarenet {
namespace {

/// Depth 1 is the collection, 2 its list, 3 a feature, 4 its properties or geometry, and from 5 on
/// come the coordinates.
class FeatureReader final : public JsonEvents {
 public:
  explicit FeatureReader(const Text& text) : text_(text) {}

  void key(std::string_view name) override { keys_.back() = name; }

  void open(bool is_object, size_t offset) override {
    if (is_in("properties") && keys_.size() == 4) {
      features.back().properties.emplace_back(keys_[3], "{...}");
      features.back().nested.push_back({keys_[3]});
    }
    if (keys_.size() == 2 && keys_[0] == "features") {
      if (!is_object)
        text_.fail(offset, "an array where a feature belongs; export the layer again");
      features.emplace_back().offset = offset;
    }
    keys_.emplace_back();
    numbers_.clear();
  }

  void close(size_t /*offset*/) override {
    if (is_in("properties") && keys_.size() == 5) close_nested();
    if (is_in_coordinates()) {
      Feature& feature = features.back();
      if (numbers_.size() < 2) {
        starts_part_ = true;
      } else {
        if (std::exchange(starts_part_, false) || feature.points.empty())
          feature.part_starts.push_back(feature.points.size());
        feature.points.push_back({numbers_[0], numbers_[1]});
      }
    }
    numbers_.clear();
    keys_.pop_back();
  }

  void value(std::string_view text, size_t offset) override {
    if (keys_.size() == 3 && is_in("id")) features.back().id = text;
    if (keys_.size() == 4 && is_in("properties"))
      features.back().properties.emplace_back(keys_[3], text);
    if (keys_.size() == 4 && is_in("geometry") && keys_[3] == "type") features.back().type = text;
    if (keys_.size() > 4 && is_in("properties")) note_nested(text);
    if (!is_in_coordinates()) return;
    double number = 0;
    if (text.empty() || std::from_chars(text.begin(), text.end(), number).ptr != text.end() ||
        !(std::abs(number) < 1e9))
      text_.fail(offset, in_quotes(text) + " is not a coordinate; correct it");
    numbers_.push_back(number);
  }

  std::vector<Feature> features;

 private:
  void note_nested(std::string_view text) {
    NestedNode& node = features.back().nested.back();
    if (keys_.size() == 5 && equal_ignoring_case(keys_[4], "id")) node.id = text;
    if (keys_.size() == 5 && equal_ignoring_case(keys_[4], "name")) node.name = text;
    if (keys_.size() == 7 && keys_[5] == "coordinates" && std::abs(real_or_nan(text)) < 1e9)
      node.coordinates.push_back(real_or_nan(text));
  }

  void close_nested() {
    Feature& feature = features.back();
    NestedNode& node = feature.nested.back();
    if (node.id.empty()) node.id = node.name;
    if (node.id.empty()) return feature.nested.pop_back();
    feature.properties.back().second = node.id;
  }

  bool is_in(std::string_view member) const {
    return keys_.size() > 2 && !features.empty() && keys_[0] == "features" && keys_[2] == member;
  }
  bool is_in_coordinates() const {
    return keys_.size() > 4 && is_in("geometry") && keys_[3] == "coordinates";
  }

  const Text& text_;
  std::vector<std::string> keys_;
  std::vector<double> numbers_;
  bool starts_part_ = false;
};

}  // namespace

std::vector<Feature> read_features(const Text& text) {
  FeatureReader reader(text);
  parse_json(text, reader);
  return std::move(reader.features);
}

std::optional<std::array<Position, 2>> ends_of_line(const Feature& line, bool on_earth) {
  if (line.points.size() < 2) return std::nullopt;
  const std::array outermost{line.points.front(), line.points.back()};
  const size_t parts = line.part_starts.size();
  if (parts == 1) return outermost;
  // Parts that touch are joined, and the line ends where an odd number of them do.
  Places joints(on_earth);
  DisjointSets joined(static_cast<int>(2 * parts));
  std::vector<std::pair<Position, int>> counts;  // With how many more parts start than end there.
  for (size_t part = 0; part < parts; ++part) {
    const size_t last = (part + 1 < parts ? line.part_starts[part + 1] : line.points.size()) - 1;
    std::array<int, 2> at{};
    for (const size_t end : {0, 1}) {
      const Position position = line.points[end == 0 ? line.part_starts[part] : last];
      const Places::Place* const joint = joints.nearest(position);
      at[end] = joint != nullptr ? std::stoi(joint->name) : count_of(counts);
      if (joint == nullptr) {
        joints.add({position, std::to_string(at[end]), false});
        counts.emplace_back(position, 0);
      }
      counts[at[end]].second += end == 0 ? 1 : -1;
    }
    joined.unite(at[0], at[1]);
  }
  std::vector<std::pair<Position, int>> ends;
  for (int joint = 0; joint < count_of(counts); ++joint) {
    if (joined.find(joint) != joined.find(0)) return std::nullopt;
    if (counts[joint].second % 2 != 0) ends.push_back(counts[joint]);
  }
  if (ends.size() > 2) return std::nullopt;
  if (ends.empty()) return std::array{outermost[0], outermost[0]};
  if (ends[0].second < ends[1].second) std::swap(ends[0], ends[1]);
  return std::array{ends[0].first, ends[1].first};
}

}  // namespace rarenet
