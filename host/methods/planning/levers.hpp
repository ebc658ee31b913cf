// What purchases can change, as weights -ln q that add up along a cut.
#pragma once

#include "host/criteria/likely_cuts.hpp"
#include "host/model/upgrade.hpp"

namespace rarenet {

/// A lever is a component's own failure, or else a rescue: a new link, added capacity, or the
/// repair of what is down for certain. A rescue that is not bought has failed, and weighs nothing.
class Levers {
 public:
  /// The weight of what never fails.
  static constexpr Weight kSure = Weight{1} << 42;

  struct Pull {
    int lever;
    Weight weight;  ///< The lever has the most of its own and those that are bought.
  };
  struct Rescue {
    int lever;
    int purchase;
    const Link* link;                ///< One of these two is set.
    const Improvement* improvement;  ///< With a capacity if `adds_capacity`, and else with a q.
    bool adds_capacity = false;
  };

  /// The catalogue outlives it.
  Levers(const Network& network, const Catalogue& catalogue);

  int count() const { return count_of(own_weights); }
  int of(Component::Kind kind, size_t index) const {
    return firsts_[static_cast<size_t>(kind)] + static_cast<int>(index);
  }

  std::vector<Weight> own_weights;
  Lists<Pull> pulls;  ///< By purchase.
  std::vector<Rescue> rescues;
  std::vector<double> costs;

 private:
  std::array<int, 3> firsts_;
};

}  // namespace rarenet
