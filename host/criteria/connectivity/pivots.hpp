#pragma once

#include <vector>

#include "host/base/host_scratch.hpp"
#include "host/model/model.hpp"
#include "kernels/criteria/islands.hpp"

namespace rarenet {

/// Finds the shocks that a failure needs: without any one of them, the network would work.
class PivotFinder {
 public:
  explicit PivotFinder(const Model& model);

  /// `present` has a flag for each shock, and they part the terminals. Valid until the next call.
  const std::vector<ShockId>& pivots(const uint8_t* present);

 private:
  int root(int island);
  bool rejoins(ShockId shock, const Islands& islands);

  const Model& model_;
  HostScratch<Islands> islands_;
  std::vector<int> strikes_;  // By link.
  std::vector<uint8_t> link_down_;
  std::vector<int> parent_;  // By island.
  std::vector<ShockId> shocks_;
};

}  // namespace rarenet
