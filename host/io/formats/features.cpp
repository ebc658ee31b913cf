#include "host/io/formats/features.hpp"

#include <charconv>
#include <cmath>
#include <utility>

#include "host/base/strings.hpp"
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
    if (is_in("properties") && keys_.size() == 4)
      features.back().properties.emplace_back(keys_[3], "{...}");
    if (keys_.size() == 2 && keys_[0] == "features") {
      if (!is_object)
        text_.fail(offset, "an array where a feature belongs; export the layer again");
      features.emplace_back().offset = offset;
    }
    keys_.emplace_back();
    numbers_.clear();
  }

  void close(size_t /*offset*/) override {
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
    if (!is_in_coordinates()) return;
    double number = 0;
    if (text.empty() || std::from_chars(text.begin(), text.end(), number).ptr != text.end() ||
        !(std::abs(number) < 1e9))
      text_.fail(offset, in_quotes(text) + " is not a coordinate; correct it");
    numbers_.push_back(number);
  }

  std::vector<Feature> features;

 private:
  bool is_in(std::string_view member) const {
    return keys_.size() > 2 && keys_[0] == "features" && keys_[2] == member;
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

}  // namespace rarenet
