// The shock model that every method works on.
#pragma once

#include <optional>
#include <vector>

#include "host/base/lists.hpp"
#include "host/base/real.hpp"
#include "rarenet/network.hpp"

namespace rarenet {

/// An event that takes down a set of links. `kind` and `index` say where in the Network it is from.
struct Shock {
  Real q = 0;
  Component::Kind kind = Component::Kind::kLink;
  int index = -1;
  int origin = -1;  ///< Its place in the Lineage of a reduction, if one is kept.

  /// mu = -ln q: the anti-shock has not come by time 1 with probability q.
  double repair_rate() const { return static_cast<double>(-std::log(q)); }
  /// lambda = -ln(1 - q): the shock has come by time 1 with probability q.
  double failure_rate() const { return static_cast<double>(-std::log1p(-q)); }
};

/// Any multigraph with terminals and shocks.
struct Draft {
  int nodes = 0;
  std::vector<NodeId> terminals;
  std::vector<LinkEnds> ends;
  std::vector<Shock> shocks;
  Lists<LinkId> links_of;
};

/// A settled model: connected, without loops, every link can fail, and every q is in (0, 1).
/// Nodes 0 .. terminals - 1 are the terminals, and the rest follow in breadth-first order.
struct Model {
  /// Set, and nothing else is, where the terminals are joined (0) or apart (1) whatever happens.
  std::optional<double> certain;
  int nodes = 0;
  int terminals = 0;
  bool independent = false;  ///< Shock i takes down link i and nothing else.
  std::vector<LinkEnds> ends;
  std::vector<Shock> shocks;
  Lists<Arc> arcs;
  Lists<LinkId> links_of;
  Lists<ShockId> shocks_of;

  int link_count() const { return count_of(ends); }
  int shock_count() const { return count_of(shocks); }

  ModelView view() const {
    return {nodes,       link_count(), shock_count(),   terminals,       independent,
            ends.data(), arcs.view(),  links_of.view(), shocks_of.view()};
  }
};

Lists<Arc> arcs_of(int nodes, const std::vector<LinkEnds>& ends);

/// The nodes that `start` reaches, nearest first.
std::vector<NodeId> breadth_first(const Lists<Arc>& arcs, NodeId start);

/// Deletes links that are certainly down, contracts those that cannot fail, and drops what is left
/// without effect: loops, parts with no terminal, and shocks with no links.
Model settle(const Draft& draft);

/// Throws InputError if an index or a probability is out of range, or the terminals are too few.
Model build_model(const Network& network);

}  // namespace rarenet
