// What a splitting chain keeps so that most of its moves need no search.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "kernels/core/portable.hpp"

namespace rarenet {

using ShockList = std::vector<ShockId>;

/// A link, and one of the shocks that hold it down.
struct Blocked {
  ShockId shock;
  LinkId link;
};

/// The links around a side that is cut off, sorted by their shocks.
using Boundary = std::vector<Blocked>;

/// The state that a judge is asked about.
class ShockFlags {
 public:
  /// One more flag is never set, for lists that are padded.
  explicit ShockFlags(int shocks) : present_(shocks + 1) {}

  /// Whoever sets flags clears them again.
  void set_present(std::span<const ShockId> shocks, uint8_t flag) {
    uint8_t* const flags = present_.data();
#pragma GCC unroll 4
    for (const ShockId shock : shocks) flags[shock] = flag;
  }

  /// Clears all flags, given that only those of `shocks` are set.
  void clear(std::span<const ShockId> shocks) {
    if (shocks.size() * 32 < present_.size()) return set_present(shocks, 0);
    std::ranges::fill(present_, 0);
  }

 protected:
  std::vector<uint8_t> present_;
};

}  // namespace rarenet
