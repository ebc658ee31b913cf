// A graph whose minimum cut is the node set with the largest bound on its being short.
//
// At one tilt t, each link has the capacity -ln E[e^(-t X)] of what it carries. A set's cut, less t
// times the demand, is then minus the logarithm of Chernoff's bound. A failing node has a link
// through it, since a cut pays for that node only once. It keeps its number for the side on which
// links arrive.
#pragma once

#include <functional>

#include "host/base/stream.hpp"
#include "host/criteria/boundary.hpp"
#include "host/methods/tilts/set_tilts.hpp"
#include "host/model/causes.hpp"

namespace rarenet {

class TiltedGraph {
 public:
  static constexpr double kUnitsPerNat = 1 << 12;
  /// So that the capacities are still far from any limit of an Amount.
  static constexpr double kMostNatsInDemand = 1e5;
  /// Beyond the range of a Real.
  static constexpr double kMostNats = 12'000;

  /// The model outlives it.
  explicit TiltedGraph(const Model& model);

  Topology at(double tilt) const;
  /// The cut of a set whose bound is e^-nats.
  Amount cut_for(double tilt, double nats) const {
    return std::llround((tilt * static_cast<double>(model_.demand - 1) + nats) * kUnitsPerNat);
  }

  int link_count() const { return graph_.link_count(); }
  const std::vector<ShockId>& groups() const { return causes_.groups; }
  bool is_struck(LinkId link, ShockId group) const {
    return originals_[link] >= 0 &&
           std::ranges::binary_search(model_.shocks_of[originals_[link]], group);
  }

  // For a graph that at() gave.
  /// Lets no group's links together cost more than the group. False if that changes nothing.
  bool spread_groups(Topology& graph) const;
  /// With each group paid for in the place of its links, where that is cheaper.
  Amount capacity_of(const std::vector<LinkId>& cut, const Topology& graph) const;

  /// The shocks that a cut pays for in full, and so takes to be present. They are sorted.
  ShockList state_of(const std::vector<LinkId>& cut, double tilt) const;

  /// A huge set hides the smaller ones within it. So this grows a region from a random node, and
  /// now and then shows the state of the minimum cut within it. `visit` is told the work since its
  /// last call, and returns whether to go on.
  void grow_minimum_cut(double tilt, Stream& stream, Cancellation& cancellation,
                        const std::function<bool(const ShockList&, double)>& visit) const;

 private:
  Amount weight_of(ShockId group) const {
    return std::llround(nats_of(model_.shocks[group].q) * kUnitsPerNat);
  }
  void add(LinkEnds ends, bool is_one_way, LinkId original);

  const Model& model_;
  Causes causes_;
  Topology graph_;
  std::vector<LinkId> originals_;    // By link, or -1 for one through a node.
  Lists<ShockId> last_drawn_first_;  // By link of the model: its shocks.
};

}  // namespace rarenet
