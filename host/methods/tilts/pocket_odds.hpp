// How often each pocket is drawn, so that a state's density is near its probability times e^(t L),
// for its loss L.
#pragma once

#include "host/methods/tilts/pocket_search.hpp"
#include "kernels/core/pockets.hpp"

namespace rarenet {

/// At one tilt.
struct PocketOdds {
  std::vector<Real> alone;  ///< By shock: the odds that it is struck as a pocket of one.
  Lists<ShockId> members;   ///< By pocket.
  std::vector<Real> odds;

  PocketsView bind(Memory& memory, const Shocks& model) const;
};

class PocketFit {
 public:
  /// `is_listed` tells the sets of shocks that are counted elsewhere, and may throw. The model
  /// outlives the fit.
  PocketFit(const Model& model, const PocketSearch& search,
            const std::function<bool(const ShockList&)>& is_listed);

  /// The largest loss of a shock or a pocket that is at most `most_loss`, or 0.
  double largest_loss(double most_loss) const;
  /// Those that lose more than `most_loss` are left out.
  PocketOdds odds_at(double tilt, double most_loss) const;

 private:
  const Model& model_;
  std::vector<double> losses_;       // By shock.
  std::vector<Pocket> pockets_;      // The smallest first.
  Lists<int> parts_;                 // By pocket: those within it.
  std::vector<double> part_losses_;  // What those and its members lose apart.
};

/// For a SparseDraw, from each event's odds.
std::vector<double> hazards_of(const std::vector<Real>& odds);

}  // namespace rarenet
