// EPANET's demands: base values, times their patterns and the multiplier.
#pragma once

#include <unordered_map>

#include "host/io/formats/caveats.hpp"
#include "host/io/formats/epanet_entries.hpp"

namespace rarenet::epanet {

class Demands {
 public:
  explicit Demands(const Text& text) : text_(text) {}

  /// Takes what it needs from each of the file's entries, in any order.
  void note(const std::string& section, const Entry& words);

  /// Adds each junction's load at its peak and its mean. A negative one is a supply, at its peak.
  void write_to(Document& document, Caveats& caveats);

 private:
  struct Category {
    size_t offset;
    double base;
    std::string_view pattern;
  };
  struct Junction {
    std::string_view id;
    std::vector<Category> categories{};
    bool has_own_demand = false;  ///< The first line in [DEMANDS] replaces it.
  };
  struct Span {
    double lowest = 0;
    double mean = 0;
    double highest = 0;
  };
  struct Pattern {
    std::vector<double> factors{};
    Span span{};
  };

  void add(std::string_view id, const Entry& words, size_t first, bool is_own);
  const Pattern& pattern_of(const Category& category) const;
  Span span_of(const Junction& junction);

  const Text& text_;
  std::vector<Junction> junctions_;
  std::unordered_map<std::string_view, size_t> by_id_;
  std::unordered_map<std::string_view, Pattern> patterns_;
  std::string_view default_pattern_ = "1";
  double multiplier_ = 1;
  size_t steps_left_ = 500'000'000;  // About a second of adding patterns up.
};

}  // namespace rarenet::epanet
