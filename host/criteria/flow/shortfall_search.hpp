// The systematic search for likely shortfalls.
//
// A failure is a cut whose links its shocks leave less than the demand. Take a flow that exceeds
// the demand by some slack. Shocks of total weight B take at most B times the largest ratio of a
// shock's loss to its weight. So the flow is raised, within limits that keep every ratio low, until
// the slack covers that, and then no failure weighs B or less. Where it cannot be, the arc with the
// largest ratio is decided. Either a shock lowers it as it crosses the cut, which fixes its ends on
// the two sides and so lets more flow nearby, or it is exempt from then on.
#pragma once

#include "host/criteria/flow/threats.hpp"

namespace rarenet {

class ShortfallSearch final : public LikelyCuts {
 public:
  ShortfallSearch(const Model& model, Cancellation& cancellation);

  void find_likeliest(double most_work) override;
  double work() const override { return flow_.work() + own_work_; }

 private:
  Weight least_unlisted() const override { return unlisted_; }
  bool run_round(double most_work) override;
  Weight usable(Weight budget) const;
  bool explore(Weight paid, double ratio_limit);
  void try_lowering(int arc, Weight paid, double ratio_limit);
  void record();

  ThreatenedFlow flow_;
  Weight least_weight_;
  Weight most_weight_;
  Weight unlisted_;
  std::vector<ShockId> chosen_;
};

}  // namespace rarenet
