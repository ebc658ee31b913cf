// For each shock, the set of paths that it breaks, as a bit mask. If the table has every path
// between the terminals, the network is down just when the masks of the present shocks cover all,
// and a Gibbs sweep is a few vector operations for each shock.
#pragma once

#include <span>
#include <vector>

#include "host/base/lists.hpp"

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

  /// Paths that share no shock with the rest, as in parallel subnetworks, start a new line. So a
  /// shock's paths lie within a few lines, and only that window is stored and looked at.
  struct View {
    int window;             ///< Lines in each row.
    const Line* rows;       ///< By shock.
    const int* first_line;  ///< By shock: where its window starts.
    const Line* no_paths;   ///< The bits of all lines that stand for no path.
    int lines;
  };

  static constexpr int kMostLines = 32;

 private:
  View view() const {
    return {window_, rows_.data(), first_line_.data(), no_paths_.data(), count_of(no_paths_)};
  }

  int shocks_;
  int window_ = 1;
  std::vector<Line> rows_;
  std::vector<int> first_line_;
  std::vector<Line> no_paths_;
};

}  // namespace rarenet
