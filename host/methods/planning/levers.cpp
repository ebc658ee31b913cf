#include "host/methods/planning/levers.hpp"

#include "host/model/names.hpp"

namespace rarenet {

Levers::Levers(const Network& network, const Catalogue& catalogue)
    : firsts_{0, count_of(network.links), count_of(network.links) + count_of(network.nodes)} {
  const auto weigh = [](double q) { return q == 0 ? kSure : weight_of(q); };
  for (const Link& link : network.links) own_weights.push_back(weigh(link.q));
  for (const Node& node : network.nodes) own_weights.push_back(weigh(node.q));
  for (const Group& group : network.groups) own_weights.push_back(weigh(group.q));
  for (const Purchase& purchase : catalogue.purchases) {
    const auto add_rescue = [&](Weight weight, const Link* link, const Improvement* improvement,
                                bool adds_capacity) {
      rescues.push_back({count(), pulls.size(), link, improvement, adds_capacity});
      pulls.items.push_back({count(), weight});
      own_weights.push_back(0);
    };
    for (const Link& link : purchase.links) add_rescue(weigh(link.q), &link, nullptr, false);
    for (const Improvement& each : purchase.improvements) {
      if (each.capacity && network.demand) add_rescue(kSure, nullptr, &each, true);
      if (!each.q) continue;
      if (probability_in(network, each.kind, each.index) == 1) {
        add_rescue(weigh(*each.q), nullptr, &each, false);
      } else {
        pulls.items.push_back({of(each.kind, each.index), weigh(*each.q)});
      }
    }
    pulls.close();
    costs.push_back(purchase.cost);
  }
}

}  // namespace rarenet
