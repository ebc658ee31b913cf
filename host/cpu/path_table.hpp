// For each shock, the set of paths that it breaks, as a bit mask. If the table has every path
// between the terminals, the network is down just when the masks of the present shocks cover all,
// and a Gibbs sweep is a few vector operations for each shock.
#pragma once

#include <span>
#include <vector>

#include "host/model/lists.hpp"

namespace rarenet {

class PathTable {
 public:
  static constexpr int kMostPaths = 4096;

  struct alignas(64) Line {
    uint64_t words[8];
  };

  struct Scratch {
    std::vector<Line> hit_after;
    std::vector<int> merged;
  };

  PathTable(const Lists<ShockId>& paths, int shocks);

  bool all_hit(std::span<const ShockId> shocks) const;

  /// Replaces the sorted `chain` by the `drawn` shocks, and those of its own that the network
  /// needed to stay down when their turn came. A number above every shock's follows `drawn`.
  void sweep(std::span<const ShockId> drawn, std::vector<ShockId>& chain, Scratch& scratch) const;

  int lines_per_row() const { return lines_per_row_; }
  /// After the shocks' rows comes one with no path. Bits beyond the last path are set in every row.
  const Line* row(ShockId shock) const {
    return &lines_[static_cast<size_t>(shock) * lines_per_row_];
  }
  ShockId no_shock() const { return shocks_; }

 private:
  int shocks_;
  int lines_per_row_;
  std::vector<Line> lines_;
};

}  // namespace rarenet
