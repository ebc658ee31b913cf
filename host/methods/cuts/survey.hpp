// What is known of a model before any sampling: its likely cuts, and certain bounds.
#pragma once

#include <memory>

#include "host/criteria/likely_cuts.hpp"
#include "host/engine/sampler.hpp"
#include "host/model/reduction.hpp"

namespace rarenet {

inline constexpr double kNanosecondsPerSearchStep = 7;

/// The part of a plan that does not depend on its sampler.
struct PlanBasis {
  std::shared_ptr<const Reduction> rest;
  uint64_t identity;  ///< Of the listed cuts.
  bool search_was_cut_short;

  Plan begin_plan(const char* method) const;
};

class Survey {
 public:
  /// Finds the likeliest cut of the reduction's model, and lists the others as far as is cheap.
  Survey(std::shared_ptr<const Reduction> rest, Cancellation& cancellation,
         double most_work_for_likeliest = LikelyCuts::kMostWorkForLikeliest);

  /// Searches on until no unlisted cut is likelier than `depth` times the listed ones together, or
  /// for so many more steps.
  void deepen(double depth, double steps);
  /// Searches on for as long as `is_worthwhile`, which sees the survey up to date, up to some ten
  /// seconds.
  void deepen_while(const std::function<bool()>& is_worthwhile);

  const Model& model() const { return rest_->model; }
  const LikelyCuts& search() const { return *search_; }
  const std::shared_ptr<const CutEvents>& events() const { return events_; }

  /// Of the model before its reduction. The upper one takes a fraction of a second.
  Scaled lower_bound() const;
  Bounds bounds() const;

  PlanBasis basis() const;

 private:
  void catch_up();

  std::shared_ptr<const Reduction> rest_;
  Cancellation& cancellation_;
  std::unique_ptr<LikelyCuts> search_;
  std::shared_ptr<const CutEvents> events_;
};

/// The survey that `auto` starts from. For a flow it does not insist on proving the likeliest cut,
/// which can take very long where all are long: the node sets of `tilts` cover for that.
Survey survey_of(std::shared_ptr<const Reduction> rest, Cancellation& cancellation);

/// The reduction that takes nothing out, for a named method.
std::shared_ptr<const Reduction> as_given(const Model& model);

/// Bounds from whatever there is time for. It does not throw Cancelled.
Bounds bounds_in_time(const Model& model, Cancellation& cancellation);

}  // namespace rarenet
