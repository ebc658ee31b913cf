// Tries a mixture on the CPU, and looks at the failed states as the kernel does not.
#pragma once

#include "host/engine/context.hpp"
#include "host/methods/tilts/mixture.hpp"
#include "kernels/core/tally.hpp"

namespace rarenet {

/// Of the failures in which no listed cut holds.
struct Trial {
  struct Hit {
    uint64_t draw;  ///< The number of its stream.
    Scaled weight;
  };

  Tally tally{};
  Tally listed{};  ///< Of the others.
  /// By component: the part of the weights' sum that is due to it.
  std::vector<Real> masses{};
  /// The same, with each failure given whole to the component that describes it best.
  std::vector<Real> own_masses{};
  std::vector<ShockList> heaviest{};  ///< The failed state with the largest weight of each block.
  Real shocks_present = 0;            ///< Summed with the weights.
  std::vector<Hit> hits{};
  double work = 0;  ///< In rough nanoseconds.

  Scaled value() const { return listed.mean() + tally.mean(); }
  /// The part of the value that is the own mass of the components from `first` to before `last`.
  double share_of(size_t first, size_t last) const;
};

class MixtureProbe {
 public:
  /// The basis outlives it.
  MixtureProbe(const TiltBasis& basis, const Mixture& mixture);

  /// Makes this many draws, with the context's random numbers from `first` on.
  Trial run(int draws, uint64_t first, const Context& context) const;

  bool is_listed(const ShockList& shocks);
  /// The weight that a draw of this failed state would get. Its component's parts of 1 are added to
  /// `masses`.
  Scaled weight_of(const ShockList& shocks, std::vector<Real>& masses);
  /// Of the smallest set that lacks most in this failed state.
  Entrances short_set_of(const ShockList& shocks);

 private:
  int owner_of(const TiltedState& state) const;
  void load(const ShockList& shocks);

  const Model& model_;
  HostMemory memory_;
  TiltKernel kernel_;
  HostScratch<TiltKernel::State> state_;
  double fixed_work_;                // Of a draw.
  std::vector<double> preferences_;  // By tilt.
};

}  // namespace rarenet
