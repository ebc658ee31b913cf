// The shock model as kernels see it: flat, read-only arrays that they do not own.
#pragma once

#include "kernels/core/portable.hpp"

namespace rarenet {

struct LinkEnds {
  NodeId a;
  NodeId b;
};

/// Whether a link leads into a set of nodes, given which of its ends are in it.
RARENET_HD bool enters(bool has_a, bool has_b, uint8_t one_way) {
  return has_a != has_b && (has_b || one_way == 0);
}

/// A link as seen from one of its ends.
struct Arc {
  NodeId to;
  LinkId link;
};

template <class T>
struct Range {
  const T* first;
  const T* last;

  RARENET_HD const T* begin() const { return first; }
  RARENET_HD const T* end() const { return last; }
  RARENET_HD int size() const { return static_cast<int>(last - first); }
  RARENET_HD const T& operator[](int index) const { return first[index]; }
};

/// Lists stored end to end: list i is items[starts[i] .. starts[i + 1]).
template <class T>
struct ListsView {
  const int* starts;
  const T* items;

  RARENET_HD Range<T> operator[](int list) const {
    return {items + starts[list], items + starts[list + 1]};
  }
};

/// The risk, to a rescue, of a shock that is known to be present.
inline constexpr float kCertainRisk = 1e30F;

/// Of one state, or the mean over several.
struct Damage {
  double down = 0;
  /// The share of the nodes in islands of several with no terminal, which give a rescue too many
  /// ways to go.
  double stranded = 0;
  double work = 0;  ///< Of finding that out, beyond a pass over the links, in rough nanoseconds.
};

/// A flow or a capacity, in whole units so that "exactly enough" does not depend on rounding.
using Amount = int64_t;

/// Can `demand` flow from node 0 to node 1?
struct FlowView {
  Amount demand;           ///< 0 where the question is connectivity.
  const Amount* capacity;  ///< By link, at most the demand.
  const uint8_t* one_way;  ///< By link: from a to b only.
  const Amount* leaves;    ///< By shock: the capacity that it leaves its links. The lowest holds.
  const Amount* carried;   ///< By link, from a to b: a flow of the demand with everything up.
};

/// A connected multigraph without loops. Nodes 0 .. terminals - 1 are the terminals.
struct ModelView {
  int nodes;
  int links;
  int shocks;
  int terminals;
  bool independent;  ///< Shock i takes down link i and nothing else.
  const LinkEnds* ends;
  ListsView<Arc> arcs;
  ListsView<LinkId> links_of;
  ListsView<ShockId> shocks_of;
  FlowView flow;

  /// What more can go along a link from its end `from`, given what it carries from a to b.
  RARENET_HD Amount room(LinkId link, NodeId from, Amount limit, Amount carries) const {
    return ends[link].a == from ? limit - carries : (flow.one_way[link] != 0 ? 0 : limit) + carries;
  }
  RARENET_HD NodeId other_end(LinkId link, NodeId end) const {
    return ends[link].a ^ ends[link].b ^ end;
  }
};

}  // namespace rarenet
