// Tells whether a set of shocks parts the terminals, usually without visiting the whole graph.
#pragma once

#include <array>
#include <span>

#include "host/criteria/boundary.hpp"
#include "host/model/model.hpp"

namespace rarenet {

/// An arc with the first shocks of its link at hand. Unused places hold a shock that never occurs.
struct SearchArc {
  NodeId to;
  LinkId link;
  std::array<ShockId, 3> shocks;
};

/// What the finders of all threads share.
struct SearchMap {
  explicit SearchMap(const Model& model);

  /// For searches from terminals 0 and 1, with the arc that leads toward the other one last.
  std::array<Lists<SearchArc>, 2> arcs;
  std::array<std::vector<int>, 2> hops;  ///< By node: its distance from terminals 0 and 1.
  bool has_crowded_links = false;        ///< With more shocks than a SearchArc holds.
  /// Two terminals of high degree in a sparse graph. A cut is then mended where it breaks.
  /// Elsewhere a new search is better, since it finds a short cut again.
  bool has_long_cuts = false;
};

class CutFinder : public ShockFlags {
 public:
  CutFinder(const Model& model, const SearchMap& map);

  bool is_down(Boundary& cut);
  bool is_still_down(Boundary& cut) { return mend(cut) || is_down(cut); }

  bool is_down_without(ShockId shock, size_t entry, Boundary& cut) {
    while (entry < cut.size() && cut[entry].shock <= shock) {
      if (cut[entry].shock < shock) {
        ++entry;
      } else if (!replace_shock(cut, entry)) {
        if (!map_.has_long_cuts) return !leads_to_both_terminals(cut[entry].link) && is_down(cut);
        if (!move_pocket(cut, entry)) return false;
        entry = std::ranges::lower_bound(cut, shock, {}, &Blocked::shock) - cut.begin();
      }
    }
    return true;
  }

 private:
  struct Side {
    std::vector<NodeId> stack;
    std::vector<NodeId> visited;
  };

  /// Gives an entry another flagged shock of its link, and moves it to its place. False if none is.
  bool replace_shock(Boundary& cut, size_t entry) const;

  /// The same for every entry whose shock is not flagged: true if the whole boundary still holds.
  bool mend(Boundary& cut) const;

  /// A quick try at showing that a working link joins two terminals, by a greedy walk from each of
  /// its ends. False proves nothing.
  bool leads_to_both_terminals(LinkId link);
  bool walks_to(NodeId from, NodeId terminal);
  std::array<NodeId, 2> ends_by_terminal(LinkId link) const;

  /// For an entry whose link has come up, between two terminals. If what can be reached from one of
  /// its ends holds no terminal, that pocket changes sides. Otherwise the link joins the terminals.
  bool move_pocket(Boundary& cut, size_t entry);
  size_t pocket_at(NodeId start, NodeId likely_terminal);

  bool is_up(const SearchArc& arc) const;
  Blocked blocked(const SearchArc& arc) const;
  void collect_outer_boundary(NodeId other_terminal, uint32_t side_mark, Boundary& cut);
  void renew_marks();
  bool part_two_terminals(Boundary& cut);
  bool part_many_terminals(Boundary& cut);
  void collect_boundary(std::span<const NodeId> side, uint32_t mark, Boundary& cut) const;

  const Model& model_;
  const SearchMap& map_;
  std::vector<uint32_t> marks_;  // By node: the search, and the side, that last reached it.
  uint32_t mark_ = 0;
  std::vector<uint8_t> is_barred_;  // By link: up, but still part of the cut.
  std::array<Side, 2> sides_;
};

}  // namespace rarenet
