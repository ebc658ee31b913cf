// Wide networks with a planted bottleneck, whose unreliability is known.
#pragma once

#include "rarenet/network.hpp"

namespace rarenet::testing {

enum class Neck : uint8_t { kLinks, kNodes, kGroups, kOneGroup };

struct Planted {
  Network network;
  double unreliability;  ///< To 0.1%.
  double neck;           ///< The probability of the bottleneck, which is the likeliest cut.
  size_t neck_members;
};

/// Two tori of `side` x `side` nodes, all terminals, joined through the bottleneck. It causes half
/// of the failures, and the cuts around single nodes the rest. The order of everything is shuffled.
Planted planted(Neck neck, size_t side, uint64_t seed);

/// The same network with its nodes, links, groups and terminals in another order.
Network shuffled(const Network& network, uint64_t seed);

}  // namespace rarenet::testing
