// `rarenet markov`, on the same driver and statistics as a network's estimate.
#include <tuple>

#include "host/analysis/verdict.hpp"
#include "host/methods/markov/schemes.hpp"
#include "host/methods/markov/solve.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

constexpr int kFewStates = 20'000;
constexpr int kMostStates = 3'000'000;

class MarkovRun {
 public:
  MarkovRun(const RepairableSystem& system, const Options& options)
      : options_(options),
        scheme_(find_scheme(options.method)),
        system_(system),
        experiment_(options, [&](Device device) { check(device); }, kShareOfTime) {}

  MarkovResult run() {
    experiment_.run(std::string(scheme_.name), {system_.fingerprint()},
                    [&] { return make_plan(); });
    if (experiment_.has_estimate()) result_.probability = to_magnitude(experiment_.estimate().mean);
    Bounds bounds = experiment_.is_exact()
                        ? Bounds{experiment_.plan().offset, experiment_.plan().offset}
                        : Bounds{direct_path_}.within({}, Scaled::of(1));
    std::optional<SecondOpinion> second;
    bool ran_out_of_time =
        !experiment_.is_exact() && options_.cross_check && scheme_.kind != SchemeKind::kAuto;
    try {
      if (ran_out_of_time) cross_check(bounds, second);
      ran_out_of_time = false;
      if (experiment_.has_estimate() && !experiment_.estimate().mean.is_zero()) add_mean_time();
    } catch (const Cancelled&) {
      result_.warnings.emplace_back(
          "the run was interrupted, or reached its time limit, before the mean time to failure was "
          "known");
    }
    experiment_.summarize_into(result_, bounds);

    judge(experiment_, {bounds, second, ran_out_of_time}, result_);
    result_.mttf_trusted = result_.mttf_trusted && result_.trusted;
    return std::move(result_);
  }

 private:
  /// The rest is for the cross-check and the mean time to failure.
  static constexpr double kShareOfTime = 0.85;

  void check(Device device) const {
    if (options_.importance || options_.curve)
      throw InputError("importance and curves are for networks; leave them out");
    if (device == Device::kReference)
      throw InputError("rarenet markov has no reference device; check it with --method exact");
    if (device == Device::kCuda && scheme_.kind == SchemeKind::kExact)
      throw InputError("--method exact has no GPU kernel; use --device cpu");
  }

  Plan make_plan() {
    const Context& context = experiment_.context();
    const bool is_auto = scheme_.kind == SchemeKind::kAuto;
    if (direct_path_.is_zero())
      return {.method = is_auto ? "exact" : std::string(scheme_.name),
              .reason = "no failures can bring the system down"};
    if (!is_auto && scheme_.kind != SchemeKind::kExact)
      return plan_cycles(system_, scheme_, context);
    solution_ = trying("exact", [&] {
      return solve_cycle(system_, is_auto ? kFewStates : kMostStates, context.cancellation);
    });
    if (solution_)
      return {.offset = to_scaled(solution_->probability),
              .method = "exact",
              .reason = is_auto ? "the system has few states" : ""};
    if (!is_auto)
      throw InputError(
          "--method exact: the system has over 3 million states, or its equations converge too "
          "slowly; use --method auto");
    return trying("crude", [&] { return choose_sampler(context); });
  }

  Plan choose_sampler(const Context& context) const {
    const Plan pilot = plan_cycles(system_, find_scheme("crude"), context.aside(Purpose::kTuning));
    const Tally tally = run_plan(pilot, {.replications = 200}, context.cancellation).state.tally;
    context.cancellation.check();
    const bool is_common = effective_hits(tally) >= 10;
    Plan plan = plan_cycles(system_, find_scheme(is_common ? "crude" : "zero-variance"), context);
    plan.reason = is_common ? "too many states to solve, and going down is common"
                            : "too many states to solve, and going down is rare";
    return plan;
  }

  /// A short run aside from the main one.
  std::pair<Estimate, Tally> run_aside(const char* scheme, Purpose purpose, CycleValue value,
                                       double rel_error, uint64_t most_chunks) const {
    const Context context = experiment_.afterwards().aside(purpose);
    const Plan plan = plan_cycles(system_, find_scheme(scheme), context, value);
    const Run run =
        run_plan(plan, {rel_error, most_chunks * plan.sampler->chunk_size()}, context.cancellation);
    context.cancellation.check();
    if (!run.failure.empty()) throw std::runtime_error(run.failure);
    return {summarize(run.state.tally, plan), run.state.tally};
  }

  void cross_check(Bounds& bounds, std::optional<SecondOpinion>& second) const {
    if (const auto solution =
            solve_cycle(system_, kFewStates, experiment_.afterwards().cancellation)) {
      bounds = Bounds{{}, {}}.within(to_scaled(solution->probability), {});
      return;
    }
    const bool is_guessing = scheme_.kind == SchemeKind::kZeroVariance;
    const char* const other = is_guessing ? "bfb" : "zero-variance";
    const auto [estimate, tally] =
        run_aside(other, Purpose::kCheck, CycleValue::kGoesDown, 0.001, 256);
    if (estimate.relative_error && doubts_about(tally).empty())
      second = {other, estimate.mean, *estimate.relative_error};
  }

  /// The mean duration of a cycle over the probability. The durations come from crude cycles of
  /// their own, since zero-variance cycles never return to all-up.
  void add_mean_time() {
    const Estimate probability = experiment_.estimate();
    Estimate duration{solution_ ? to_scaled(solution_->duration) : Scaled{}, 0.0};
    result_.mttf_trusted = true;
    if (!solution_) {
      const double target = std::max(probability.relative_error.value_or(0), 1e-4) / 5;
      Tally tally;
      std::tie(duration, tally) =
          run_aside("crude", Purpose::kCycleTime, CycleValue::kDuration, target, 1024);
      result_.mttf_trusted = doubts_about(tally).empty();
    }
    const Scaled mttf = duration.mean / probability.mean * system_.time_unit;
    result_.mttf = to_magnitude(mttf);
    if (!probability.relative_error || !duration.relative_error) return;
    result_.mttf_relative_error = std::hypot(*probability.relative_error, *duration.relative_error);
    // Symmetric in the logarithm, as suits a ratio.
    const Scaled spread = Scaled::from_log(-normal_quantile((1 - options_.confidence) / 2) *
                                           *result_.mttf_relative_error);
    result_.mttf_interval = to_interval({mttf / spread, mttf * spread});
  }

  const Options& options_;
  const Scheme& scheme_;
  FlatSystem system_;
  Experiment experiment_;
  Scaled direct_path_ = direct_path_probability(system_);
  std::optional<CycleSolution> solution_;
  MarkovResult result_;
};

}  // namespace

MarkovResult estimate(const RepairableSystem& system, const Options& options) {
  return MarkovRun(system, options).run();
}

}  // namespace rarenet
