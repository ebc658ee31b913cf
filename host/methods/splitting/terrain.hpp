// A model laid out for splitting chains on the CPU.
#pragma once

#include <array>
#include <vector>

#include "host/methods/splitting/path_table.hpp"
#include "host/engine/context.hpp"
#include "host/model/model.hpp"

namespace rarenet {

using ShockList = std::vector<ShockId>;

/// A set of sample connecting trees. Shocks that miss even one of them leave the network up, which
/// settles most questions about sparse chains without a search.
struct alignas(32) TreeSet {
  static constexpr int kMost = 256;

  std::array<uint64_t, kMost / 64> words{};

  TreeSet& operator|=(const TreeSet& other) {
    for (size_t i = 0; i < words.size(); ++i) words[i] |= other.words[i];
    return *this;
  }
  friend TreeSet operator|(TreeSet a, const TreeSet& b) { return a |= b; }
  bool is_full() const { return (words[0] & words[1] & words[2] & words[3]) == ~uint64_t{0}; }
};

/// An arc with the first shocks of its link at hand. Unused places hold a shock that never occurs.
struct SearchArc {
  NodeId to;
  LinkId link;
  std::array<ShockId, 3> shocks;
};

struct Terrain {
  Terrain(const Model& given, const Context& context);

  /// With the shocks sorted, most probable first: the fixed order of a sweep.
  Model model;
  std::vector<ShockId> original;  ///< Each shock's number in the given model.
  std::vector<int> class_of;      ///< Shocks of equal q form a class.
  std::vector<Real> class_q;
  std::vector<double> class_log_q;

  /// For searches from terminals 0 and 1, with the arc that leads toward the other one last.
  std::array<Lists<SearchArc>, 2> arcs;
  std::array<std::vector<int>, 2> hops;  ///< By node: its distance from terminals 0 and 1.
  bool has_crowded_links = false;        ///< With more shocks than a SearchArc holds.

  /// Where two terminals have few enough paths, all of them: then no question needs a search.
  std::optional<PathTable> all_paths;

  Lists<ShockId> trees;
  std::vector<TreeSet> trees_hit;  ///< By shock.
  TreeSet absent_trees;            ///< The places beyond the number of trees.
};

}  // namespace rarenet
