// One call of the library, from its options to the summary of its run.
#pragma once

#include <functional>
#include <string>

#include "host/engine/checkpoint.hpp"
#include "host/engine/hardware.hpp"
#include "host/engine/run.hpp"

namespace rarenet {

/// How far the work after a run may go over the time limit.
inline constexpr double kGraceSeconds = 0.3;

/// Throws InputError for bad options.
Context checked_context(const Options& options, Cancellation& cancellation);

// For the calls that are no single run of a sampler, named by their command.
/// Throws InputError for a checkpoint or several ranks.
void refuse_long_run_options(const Options& options, const char* command);
/// Fills in where it ran, with what options, and for how long.
void describe_host_run(const Context& context, RunSummary& summary);

class Experiment {
 public:
  /// Throws InputError for bad options, and DeviceError if CUDA is demanded and cannot run.
  /// The run itself gets `share` of the time limit, and leaves the rest to what comes afterwards.
  Experiment(const Options& options, const std::function<void(Device)>& check_device,
             double share = 1);

  const Context& context() const { return context_; }
  const Plan& plan() const { return plan_; }
  const Tally& tally() const { return run_.state.tally; }
  Estimate estimate() const { return summarize(tally(), plan_); }
  bool is_exact() const { return run_.stopped_by == StopReason::kExact; }
  bool has_estimate() const { return is_exact() || plan_.rests_on_bounds || tally().count > 0; }

  void do_without_witnesses() { context_.has_witnesses = false; }

  /// Does what must come before the plan, such as a first maximum flow. False if that was cancelled
  /// on any rank, and then there is nothing to run.
  bool prepare(const std::string& method, const std::function<void()>& work);

  /// Makes the plan and runs it. `method` names it if the time runs out before there is a plan.
  void run(const std::string& method, ModelIdentity model, const std::function<Plan()>& make_plan);

  /// For the work after the run. It may go a moment over the time limit, so that a run which
  /// has used up its time still has its bounds.
  const Context& afterwards() const { return afterwards_; }
  bool was_cut_off() const;

  /// Fills in all but the verdict and its warnings.
  void summarize_into(RunSummary& summary, const Bounds& certain) const;

 private:
  const Options& options_;
  Cancellation overall_;
  Cancellation cancellation_;
  Context context_;
  Context afterwards_;
  Plan plan_;
  Run run_;
  Hardware hardware_;
  std::vector<std::string> notices_;
  double earlier_seconds_ = 0;  // Of the runs that a checkpoint continues.
};

}  // namespace rarenet
