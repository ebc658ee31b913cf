// Tells whether a set of shocks parts the terminals, usually without visiting the whole graph.
#pragma once

#include <span>

#include "host/methods/splitting/terrain.hpp"

namespace rarenet {

/// A link, and one of the shocks that hold it down.
struct Blocked {
  ShockId shock;
  LinkId link;
};

/// The links around a side that is cut off, sorted by their shocks.
using Boundary = std::vector<Blocked>;

/// Sorted, and each once.
ShockList shocks_in(const Boundary& cut);

class CutFinder {
 public:
  explicit CutFinder(const Terrain& terrain);

  /// One flag for each shock. Whoever sets flags clears them again.
  uint8_t* present() { return present_.data(); }

  void set_present(std::span<const ShockId> shocks, uint8_t flag) {
    uint8_t* const flags = present();
#pragma GCC unroll 4
    for (const ShockId shock : shocks) flags[shock] = flag;
  }

  /// Clears all flags, given that only those of `shocks` are set.
  void clear(std::span<const ShockId> shocks) {
    if (shocks.size() * 32 < present_.size()) return set_present(shocks, 0);
    std::ranges::fill(present_, 0);
  }

  /// Whether the flagged shocks part the terminals. If so, and only then, `cut` is replaced.
  bool find_cut(Boundary& cut);

  /// The same for a list of shocks, with no flags set. `try_trees` first looks for a tree they
  /// miss.
  bool find_cut_among(std::span<const ShockId> shocks, bool try_trees, Boundary& cut);

  /// Gives an entry another flagged shock of its link, and moves it to its place. False if none is.
  bool replace_shock(Boundary& cut, size_t entry) const;

  /// The same for every entry whose shock is not flagged: true if the whole boundary still holds.
  bool mend(Boundary& cut) const;

  /// A quick try at showing that a working link joins two terminals, by a greedy walk from each of
  /// its ends. False proves nothing.
  bool leads_to_both_terminals(LinkId link);

  /// Whether the shocks miss one of the sample trees, and so leave the network up.
  bool miss_a_tree(std::span<const ShockId> shocks) const;

 private:
  struct Side {
    std::vector<NodeId> stack;
    std::vector<NodeId> visited;
  };

  bool is_up(const SearchArc& arc) const;
  Blocked blocked(const SearchArc& arc) const;
  void collect_outer_boundary(NodeId other_terminal, uint32_t side_mark, Boundary& cut);
  void renew_marks();
  bool walks_to(NodeId from, NodeId terminal);
  bool part_two_terminals(Boundary& cut);
  bool part_many_terminals(Boundary& cut);
  void collect_boundary(std::span<const NodeId> side, uint32_t mark, Boundary& cut) const;

  const Terrain& terrain_;
  std::vector<uint8_t> present_;
  std::vector<uint32_t> marks_;  // By node: the search, and the side, that last reached it.
  uint32_t mark_ = 0;
  std::array<Side, 2> sides_;
};

}  // namespace rarenet
