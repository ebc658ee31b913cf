// A systematic search for the likely ways in which a network goes down.
#pragma once

#include <functional>
#include <memory>

#include "host/base/cancellation.hpp"
#include "host/criteria/events.hpp"

namespace rarenet {

/// Work is counted in arcs looked at, each some 5 to 10 ns. No clock takes part. The model outlives
/// the search.
class LikelyCuts {
 public:
  /// Enough to prove the likeliest cut of any ordinary network: some ten seconds.
  static constexpr double kMostWorkForLikeliest = 1.5e9;

  virtual ~LikelyCuts() = default;

  /// Looks for the likeliest cut alone.
  virtual void find_likeliest(double most_work) = 0;

  /// Goes on, level by level, until no unlisted cut is likelier than `goal`, or until work() has
  /// reached `most_work`.
  virtual void deepen(Scaled goal, double most_work) = 0;

  /// Goes on for as long as `is_worthwhile`, which is asked after each costly level and whenever
  /// the work has grown by half. It may look at the events.
  virtual void deepen_while(const std::function<bool()>& is_worthwhile) = 0;

  /// Every cut that is likelier than unlisted() makes one of these hold.
  virtual const std::vector<CutEvent>& events() const = 0;
  virtual Real total() const = 0;
  virtual Scaled unlisted() const = 0;
  /// The probability of the likeliest cut that has been listed.
  virtual Scaled likeliest() const = 0;
  /// Whether a likelier cut than that may have been missed.
  virtual bool was_cut_short() const = 0;

  virtual double work() const = 0;
};

}  // namespace rarenet
