// The tilts that aim at one node set getting less than the demand.
//
// What can enter the set is a sum X of nearly independent amounts. Weighing each state by e^(-t X),
// for the t at which the mean of X is just short of the demand, makes a shortfall common. No state
// in which the set is short then has a weight above Chernoff's bound on its probability.
#pragma once

#include "host/model/model.hpp"

namespace rarenet {

/// The links that enter a set of nodes which has node 1 and not node 0, in increasing order.
using Entrances = std::vector<LinkId>;

template <class IsInside>
Entrances entrances_of(const Topology& graph, IsInside is_inside) {
  Entrances entrances;
  for (LinkId link = 0; link < graph.link_count(); ++link) {
    const auto [a, b] = graph.ends[link];
    if (enters(is_inside(a), is_inside(b), graph.one_way[link])) entrances.push_back(link);
  }
  return entrances;
}

struct SetTilt {
  struct Member {
    ShockId shock;
    double q;
  };
  std::vector<Member> members{};  ///< Each after those that can mask it.
  double log_bound = 0;           ///< On the probability of what it aims at.
  double log_guess = 0;           ///< The saddlepoint approximation of that.
  int set = -1;                   ///< Which node set it is for, in its owner's list.
};

/// Whether `a` is drawn before `b`: wider shocks first, and then those that leave less.
inline bool is_drawn_before(const Model& model, ShockId a, ShockId b) {
  return std::tuple(model.links_of[b].size(), model.leaves[a], a) <
         std::tuple(model.links_of[a].size(), model.leaves[b], b);
}

/// -ln of a probability, without the slow logarithm of a Real.
inline double nats_of(Real probability) { return -to_scaled(probability).ln(); }

/// -ln E[e^(-t X)] for a link that has this without the shock, which leaves it `left` = t X.
double with_shock(double capacity, double left, Real q);

/// t X for a link that is up. One that can carry the whole demand is as good as unlimited.
double tilted_capacity(const Model& model, LinkId link, double tilt);

/// None if the set is never short. One large part can make a sum too lumpy for one tilt, and then
/// there are tilts for that part down and for it up. `work` grows by rough nanoseconds.
std::vector<SetTilt> tilts_for(const Model& model, const Entrances& entrances, double& work);

}  // namespace rarenet
