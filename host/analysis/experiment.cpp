#include "host/analysis/experiment.hpp"

#include <fmt/core.h>

#include <array>

#include "host/engine/cpu/cpu_sampler.hpp"
#include "host/engine/cuda/cuda.hpp"
#include "host/engine/ranks.hpp"
#include "rarenet/error.hpp"
#include "rarenet/estimate.hpp"

namespace rarenet {
namespace {

// In the order of Device.
constexpr std::array<std::string_view, 4> kDeviceNames{"auto", "cpu", "cuda", "reference"};

void require(bool holds, const char* message) {
  if (!holds) throw InputError(message);
}

}  // namespace

Context checked_context(const Options& options, Cancellation& cancellation) {
  require(options.rel_error.value_or(1) > 0, "--rel-error must be above 0, as in 0.01 for 1%");
  require(options.time_limit.value_or(1) > 0, "--time-limit must be a number of seconds above 0");
  const uint64_t replications = options.replications.value_or(1);
  require(replications >= 1 && replications <= 1'000'000'000'000'000'000U,
          "--replications must be a whole number from 1 to 1e18");
  require(options.threads >= 0 && options.threads <= 4096,
          "--threads must be from 1 to 4096, or 0 for all cores");
  require(options.confidence > 0 && options.confidence < 1,
          "--confidence must be between 0 and 1, as in 0.95");
  require(options.split_factor >= 2 && options.split_factor <= 100,
          "--split-factor must be a whole number from 2 to 100");
  require(options.smoothing.value_or(1) > 0 && options.smoothing.value_or(1) <= 1,
          "--smoothing must be above 0 and at most 1");
  const auto device =
      static_cast<size_t>(std::ranges::find(kDeviceNames, options.device) - kDeviceNames.begin());
  require(device < kDeviceNames.size(), "--device must be auto, cpu, cuda or reference");
  return {options, cancellation, static_cast<Device>(device),
          options.threads > 0 ? options.threads : available_cores()};
}

void refuse_long_run_options(const Options& options, const char* command) {
  if (!options.checkpoint.empty())
    throw InputError(fmt::format("rarenet {} keeps no checkpoint; drop --checkpoint", command));
  if (rank_count(options.cluster) > 1)
    throw InputError(fmt::format(
        "rarenet {} cannot share its work among ranks; run one task with all the cores", command));
}

void describe_host_run(const Context& context, RunSummary& summary) {
  summary.device = kDeviceNames[static_cast<size_t>(
      context.device == Device::kAuto ? Device::kCpu : context.device)];
  summary.device_name =
      context.device == Device::kCuda ? gpus_for(context).usable.at(0).name : cpu_name();
  summary.seed = context.options.seed;
  summary.threads = context.threads;
  summary.confidence = context.options.confidence;
  summary.seconds = summary.pilot_seconds = context.cancellation.seconds();
}

Experiment::Experiment(const Options& options, const std::function<void(Device)>& check_device,
                       double share)
    : options_(options),
      overall_(options.interrupted, time_limit(options) + kGraceSeconds),
      cancellation_(overall_, share * time_limit(options)),
      context_(checked_context(options, cancellation_)),
      afterwards_{options, overall_, Device::kCpu, context_.threads, Purpose::kCheck} {
  check_device(context_.device);
  if (context_.device == Device::kCuda) gpus_for(context_);
}

bool Experiment::prepare(const std::string& method, const std::function<void()>& work) {
  RankStatus status;
  try {
    work();
  } catch (const Cancelled& cancelled) {
    plan_.method = cancelled.during == nullptr ? method : cancelled.during;
    status = {0, true, cancellation_.interrupted()};
  }
  status = agree(options_.cluster, status);
  if (!status.cancelled) return true;
  plan_ = {.method = plan_.method.empty() ? method : plan_.method};
  run_.stopped_by = status.interrupted ? StopReason::kInterrupt : StopReason::kTime;
  return false;
}

void Experiment::run(const std::string& method, ModelIdentity model,
                     const std::function<Plan()>& make_plan) {
  Checkpoint checkpoint(options_, method, model);
  context_.tuning = checkpoint.tuning();
  if (!prepare(method, [&] { plan_ = make_plan(); })) return;
  RunState latest = checkpoint.resume(plan_);
  if (!checkpoint.notice().empty()) notices_.push_back(checkpoint.notice());
  if (!plan_.sampler) {
    run_ = run_plan(plan_, {}, cancellation_);
    return;
  }
  earlier_seconds_ = latest.seconds;
  run_ = run_plan(plan_, stop_rule(options_), cancellation_, options_.cluster, latest,
                  [&](const RunState& state) {
                    latest = state;
                    checkpoint.save_if_due(state);
                    if (!options_.on_progress) return;
                    const Estimate now = summarize(state.tally, plan_);
                    Progress progress{state.tally.count, cancellation_.seconds(), std::nullopt,
                                      now.relative_error};
                    if (state.tally.sum > 0) progress.log10_estimate = to_magnitude(now.mean).log10;
                    options_.on_progress(progress);
                  });
  checkpoint.save(latest);
  hardware_ = hardware_of(plan_, options_.cluster);
  std::ranges::copy(hardware_.notices, std::back_inserter(notices_));
  if (const std::string moved = checkpoint.change_of_device(run_.state); !moved.empty())
    notices_.push_back(moved);
  if (run_.failure.empty()) run_.failure = checkpoint.failure();
}

bool Experiment::was_cut_off() const {
  return run_.stopped_by == StopReason::kInterrupt || run_.stopped_by == StopReason::kFailure ||
         overall_.interrupted();
}

void Experiment::summarize_into(RunSummary& summary, const Bounds& certain) const {
  summary.method = plan_.method;
  summary.reason = plan_.reason;
  std::ranges::copy(notices_, std::back_inserter(summary.warnings));
  // With no sampler, all the work was a pilot or an exact solution, and no GPU does those.
  const bool in_reference_pilot = context_.device == Device::kReference && !is_exact();
  const Device device = plan_.sampler        ? hardware_.device
                        : in_reference_pilot ? Device::kReference
                                             : Device::kCpu;
  summary.device = kDeviceNames[static_cast<size_t>(device)];
  summary.device_name = plan_.sampler ? hardware_.name : cpu_name();
  summary.seed = options_.seed;
  summary.threads = context_.threads;
  summary.confidence = options_.confidence;
  summary.stopped_by = overall_.interrupted() ? StopReason::kInterrupt : run_.stopped_by;
  summary.failure = run_.failure;
  summary.replications = tally().count;
  summary.seconds = cancellation_.seconds() + earlier_seconds_;
  summary.pilot_seconds = std::max(0.0, summary.seconds - run_.state.seconds);
  summary.bounds = summary.interval = to_interval(certain);
  if (!has_estimate()) return;
  const Estimate result = estimate();
  summary.relative_error = result.relative_error;
  summary.relative_variance = result.relative_variance;
  if (result.relative_error && !plan_.rests_on_bounds)
    summary.wnrv = std::pow(*result.relative_error, 2) * run_.state.seconds;
  summary.interval = to_interval(confidence_interval(tally(), plan_, certain, options_.confidence));
  for (const Tally& earlier : run_.history) {
    summary.convergence.push_back(
        {earlier.count, to_magnitude(summarize(earlier, plan_).mean),
         to_interval(confidence_interval(earlier, plan_, {}, options_.confidence))});
  }
}

std::vector<DeviceInfo> devices() {
  std::vector<DeviceInfo> list{
      {"cpu", true, fmt::format("{}, {} threads", cpu_name(), available_cores())}};
  const GpuSurvey survey = survey_gpus();
  for (const Gpu& gpu : survey.usable) list.push_back({"cuda", true, gpu.name});
  if (survey.usable.empty()) list.push_back({"cuda", false, survey.problem});
  list.push_back({"reference", true, "the papers' algorithms, written plainly, on the CPU"});
  return list;
}

std::string version() { return RARENET_VERSION; }

}  // namespace rarenet
