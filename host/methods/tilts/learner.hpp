// Builds up the mixture of `tilts` from node sets, pockets and failed states.
#pragma once

#include <map>

#include "host/methods/splitting/exploration.hpp"
#include "host/methods/tilts/trial.hpp"

namespace rarenet {

/// Budgets are in rough nanoseconds. Every member may throw Cancelled.
class MixtureLearner {
 public:
  /// The basis outlives it.
  MixtureLearner(const TiltBasis& basis, std::shared_ptr<const CutEvents> events,
                 const Context& context);

  void set_events(std::shared_ptr<const CutEvents> events) { mixture_.events = std::move(events); }

  void stop_at(Cancellation& cancellation) { cancellation_ = &cancellation; }

  /// Tilts the leading sets that are new, and keeps the tilts that could matter beside `value`.
  void add_sets(std::vector<Entrances> sets, Scaled value, double budget);
  /// Searches on for pockets, in these states among others, and tilts all that it has.
  void add_pockets(const std::vector<ShockList>& states, Scaled value, double budget);
  /// Adds the sets of the failed states that the mixture reaches worst, and the pockets of all.
  void learn_from(const Exploration& exploration, Scaled value, double budget);
  /// Gives each component draws in proportion to the failures that it accounts for.
  void fit_shares(double budget);

  const Mixture& mixture() const { return mixture_; }
  /// Of the mixture as fit_shares() left it.
  const Trial& trial() const { return trial_; }
  const std::vector<Entrances>& sets() const { return sets_; }
  double work() const { return work_; }

 private:
  Context context() const { return given_context_.until(*cancellation_); }
  Trial try_out(const Mixture& mixture, double budget);
  void tilt_pockets(Scaled value, double budget);
  void add_pocket_odds(const PocketFit& fit, double most_loss, Scaled value, double budget);
  std::vector<double> guessed_shares() const;
  void keep_largest_shares();

  const TiltBasis& basis_;
  Context given_context_;
  Cancellation* cancellation_;
  Mixture mixture_;
  Trial trial_;
  std::vector<Entrances> sets_;
  std::map<Entrances, int> set_numbers_;
  std::unique_ptr<PocketSearch> pocket_search_;
  std::vector<ShockList> examples_;  // Failed states that it has learned from.
  double work_per_draw_;
  uint64_t draws_ = 0;
  double work_ = 0;
};

}  // namespace rarenet
