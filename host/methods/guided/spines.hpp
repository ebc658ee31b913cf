// Replications over a cached decision tree. In a reliable network nearly every decision goes the
// likelier way, so the tree is kept as spines of such decisions, and one exponential variate tells
// where a replication first leaves its spine. The cache changes the speed, and no digit.
#pragma once

#include <deque>

#include "host/engine/context.hpp"
#include "host/methods/guided/walker.hpp"

namespace rarenet {

class SpineSampler {
 public:
  SpineSampler(const Model& model, const Elements& elements, Real beta, const Context& context);

  Scaled replicate(uint64_t number);

 private:
  struct Step {
    Real
        weight_if_left;  ///< The likelihood ratio from the spine's start, going the other way here.
    double hazard;       ///< -ln P(no step up to this one goes the other way).
    int other_way = -1;  ///< A spine, if it is cached.
    int element : 31;
    bool down : 1;
  };

  struct Spine {
    double reach = 1;  ///< The probability that a replication gets here.
    std::vector<Step> steps{};
    Real weight = 1;
    bool complete = false;
  };

  /// A part of the current replication that the walker has not been taken through yet.
  struct Stretch {
    const Spine* spine;
    size_t left_at;
  };

  void extend(Spine& spine, double hazard);
  void follow(const Spine& spine, size_t end);
  Spine& branch(Spine& spine, size_t step);

  const Context& context_;
  unsigned decisions_per_check_;  // One decision can search the whole graph.
  unsigned decisions_ = 0;
  Walker walker_;
  std::deque<Spine> spines_;
  Spine passing_;  // The current spine, once the replication has left the cache.
  size_t most_spines_;
  std::vector<Stretch> behind_;
  bool walking_ = false;
  size_t followed_ = 0;  // Steps that the walker has taken of the first spine it is behind on.
};

}  // namespace rarenet
