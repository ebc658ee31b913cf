// The mixture that `tilts` draws from, and its arrays for the kernel.
#pragma once

#include "host/criteria/events.hpp"
#include "host/methods/tilts/pocket_odds.hpp"
#include "host/methods/tilts/tilted_graph.hpp"
#include "kernels/thread/tilts.hpp"

namespace rarenet {

/// What does not change as the mixture is tuned.
struct TiltBasis {
  /// The model outlives it.
  explicit TiltBasis(const Model& its_model);

  const Model& model;
  PseudoflowStart start;
  TiltedGraph graph;
  std::vector<double> hazards;  ///< Of the true probabilities.
  Lists<ShockId> maskers;       ///< As in TiltMixtureView.
  Lists<ShockId> masked;
};

struct Mixture {
  std::shared_ptr<const CutEvents> events;
  std::vector<SetTilt> tilts{1};  ///< The first has no members.
  std::vector<PocketOdds> pockets{};
  std::vector<double> shares{1};  ///< Of the draws, by tilt and then for the pockets.

  TiltKernel bind(Memory& memory, const TiltBasis& basis) const;
  /// Tells mixtures apart, for a checkpoint.
  uint64_t identity() const;
};

}  // namespace rarenet
