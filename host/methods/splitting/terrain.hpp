// A model laid out for splitting chains on the CPU.
#pragma once

#include <array>
#include <vector>

#include "host/criteria/criterion.hpp"
#include "host/engine/context.hpp"
#include "host/methods/splitting/path_table.hpp"

namespace rarenet {

/// A set of sample ways to work, such as connecting trees. Shocks that miss even one of them leave
/// the network up, which settles most questions about sparse chains without a search.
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

struct Terrain {
  Terrain(const Model& given, const Context& context);

  /// With the shocks sorted, most probable first: the fixed order of a sweep.
  Model model;
  std::vector<ShockId> original;  ///< Each shock's number in the given model.
  std::vector<int> class_of;      ///< Shocks of equal q form a class.
  std::vector<Real> class_q;
  std::vector<double> class_log_q;

  AnyMap map;

  /// Where there are few enough ways to work, such as paths, all of them: then no question needs a
  /// search.
  std::optional<PathTable> all_paths;

  Lists<ShockId> trees;
  std::vector<TreeSet> trees_hit;  ///< By shock.
  TreeSet absent_trees;            ///< The places beyond the number of trees.

  /// Whether the shocks miss one of the sample trees, and so leave the network up.
  bool miss_a_tree(std::span<const ShockId> shocks) const {
    TreeSet hit = absent_trees;
    for (const ShockId shock : shocks) hit |= trees_hit[shock];
    return !hit.is_full();
  }
};

/// The criterion's judge on a terrain.
template <class Criterion>
class TerrainJudge : public Criterion::Judge {
 public:
  explicit TerrainJudge(const Terrain& terrain)
      : Criterion::Judge(terrain.model,
                         *std::get<std::shared_ptr<const typename Criterion::Map>>(terrain.map)),
        terrain_(terrain) {}

  /// A judge whose questions can be long then throws Cancelled.
  void stop_at(Cancellation& cancellation) {
    if constexpr (requires { &Criterion::Judge::stop_at; }) Criterion::Judge::stop_at(cancellation);
  }

  /// For a list of shocks, with no flags set. `try_trees` first looks for a tree that they miss.
  bool is_down_with(std::span<const ShockId> shocks, bool try_trees, Boundary& cut) {
    if (try_trees && terrain_.miss_a_tree(shocks)) return false;
    this->set_present(shocks, 1);
    const bool found = this->is_down(cut);
    this->clear(shocks);
    return found;
  }

 private:
  const Terrain& terrain_;
};

}  // namespace rarenet
