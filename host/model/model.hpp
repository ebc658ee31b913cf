// The shock model that every method works on.
#pragma once

#include <optional>
#include <vector>

#include "host/base/cancellation.hpp"
#include "host/base/real.hpp"
#include "host/model/topology.hpp"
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

/// What can fail. Every q is in (0, 1).
struct Shocks {
  std::vector<Shock> shocks;
  Lists<LinkId> links_of;
  Lists<ShockId> shocks_of;
  bool independent = false;    ///< Shock i takes down link i and nothing else.
  std::vector<Amount> leaves;  ///< By shock, if the question is one of flow.

  int shock_count() const { return count_of(shocks); }
};

/// When the network counts as down. `criteria/` has the code that answers it.
struct Question {
  /// Set, and nothing else in the model is, where it is up (0) or down (1) whatever happens.
  std::optional<double> certain;
  int terminals = 0;  ///< Nodes 0 .. terminals - 1 must be connected.
  /// Unless this is above 0: then so much must flow from node 0, which feeds the sources, to node
  /// 1, which the terminals feed. To reach k terminals is to bring one unit to each.
  Amount demand = 0;
  std::vector<Amount> carried;  ///< A flow that does so, by link.
  std::vector<Amount> fullest;  ///< A maximum flow, by link.

  bool is_of_flow() const { return demand > 0; }
};

/// A settled model: connected, without loops, and, for connectivity, every link can fail. The nodes
/// after the terminals are in breadth-first order. Code that needs one of the three parts asks for
/// that alone.
struct Model : Topology, Shocks, Question {
  ModelView view() const {
    return {nodes,
            link_count(),
            shock_count(),
            terminals,
            independent,
            ends.data(),
            arcs.view(),
            links_of.view(),
            shocks_of.view(),
            {demand, capacities.data(), one_way.data(), leaves.data(), carried.data()}};
  }
};

enum class Fate : uint8_t { kPerfect, kUncertain, kDown };

/// By link.
std::vector<Fate> link_fates(const Draft& draft);

/// Gives a model whose links are in place the draft's shocks. `new_link` is -1 for a dropped link.
void copy_shocks(const Draft& draft, const std::vector<LinkId>& new_link, Model& model);

/// Deletes links that are certainly down, contracts those that cannot fail, and drops what is left
/// without effect: loops, parts with no terminal, and shocks with no links.
Model settle(const Draft& draft);

/// Nothing is left of it but its unreliability, which is 0 or 1.
Model certainly(double unreliability);

/// The model as a draft, to be changed and settled again.
Draft to_draft(const Model& model);

/// Adds the shocks of the links, nodes and groups to a draft whose first links are the network's.
void add_failures(const Network& network, Draft& draft);

/// For connectivity. If there are sources, the last node feeds them and is the first terminal.
Draft draft_of(const Network& network);

/// Throws InputError if an index, a probability or a repair time is out of range.
void check_components(const Network& network);

/// Throws InputError for that too, or if the terminals are too few. A flow can take long to
/// settle, and throws Cancelled.
Model build_model(const Network& network, Cancellation& cancellation);
Model build_model(const Network& network);

}  // namespace rarenet
