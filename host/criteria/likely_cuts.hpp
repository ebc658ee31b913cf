// A systematic search for the likely ways in which a network goes down.
#pragma once

#include <functional>
#include <memory>
#include <unordered_set>

#include "host/base/cancellation.hpp"
#include "host/criteria/events.hpp"

namespace rarenet {

/// -ln of a probability, in whole units so that a flow's value does not depend on how it was found.
using Weight = int64_t;

inline constexpr double kWeightPerNat = 1 << 26;
inline constexpr Weight kEndlessWeight = Weight{1} << 60;
/// Weights that differ by less are equal but for rounding.
inline constexpr Weight kTiedWeight = 1 << 10;

inline Weight weight_of(Real probability) {
  return std::max<Weight>(1, std::llround(-to_scaled(probability).ln() * kWeightPerNat));
}

inline Scaled probability_of(Weight weight) {
  return weight >= kEndlessWeight / 2
             ? Scaled{}
             : Scaled::from_log(static_cast<double>(-weight) / kWeightPerNat);
}

/// Work is counted in arcs looked at, each some 5 to 10 ns. No clock takes part. The model outlives
/// the search.
class LikelyCuts {
 public:
  /// Enough to prove the likeliest cut of any ordinary network: some ten seconds.
  static constexpr double kMostWorkForLikeliest = 1.5e9;

  LikelyCuts(const Model& model, Cancellation& cancellation);
  virtual ~LikelyCuts() = default;

  /// Looks for the likeliest cut alone.
  virtual void find_likeliest(double most_work) = 0;

  /// Goes on, level by level, until no unlisted cut is likelier than `goal`, or until work() has
  /// reached `most_work`.
  void deepen(Scaled goal, double most_work);

  /// Goes on for as long as `is_worthwhile`, which is asked after each costly level and whenever
  /// the work has grown by half. It may look at the events.
  void deepen_while(const std::function<bool()>& is_worthwhile);

  /// Every cut that is likelier than unlisted() makes one of these hold.
  const std::vector<CutEvent>& events() const { return events_; }
  Real total() const { return total_; }
  Scaled unlisted() const { return probability_of(least_unlisted()); }
  /// The probability of the likeliest cut that has been listed.
  Scaled likeliest() const { return probability_of(lightest_); }
  /// Whether a likelier cut than that may have been missed.
  bool was_cut_short() const { return least_unlisted() < lightest_ - kTiedWeight; }

  virtual double work() const = 0;

 protected:
  static constexpr Weight kDeepest = kEndlessWeight / 4;

  struct OutOfWork {};

  /// No cut that is still to be listed weighs less.
  virtual Weight least_unlisted() const = 0;
  /// Lists the cuts up to `limit_`. False if it ran out of work.
  virtual bool run_round(double most_work) = 0;

  /// False if the level was not finished.
  bool next_level(Weight deepest, double most_work);
  /// Goes one deeper. Throws OutOfWork or Cancelled.
  void account_for_step();
  /// The same within a step, which can be long on a large network.
  void check_work();
  void add(CutEvent event);

  const Model& model_;
  std::vector<Weight> weights_;  // By shock.
  Weight lightest_ = kEndlessWeight;
  Weight limit_ = 0;
  Weight stride_;
  bool only_lightest_ = false;
  int depth_ = 0;
  double most_work_ = 0;
  double own_work_ = 0;

 private:
  Cancellation& cancellation_;
  std::vector<CutEvent> events_;
  std::unordered_set<uint64_t> known_;
  size_t literals_ = 0;
  Real total_ = 0;
  std::function<bool()> is_worthwhile_;
  double next_poll_ = 0;
  double last_round_ = 0;
};

}  // namespace rarenet
