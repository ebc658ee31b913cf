// The library's main call.
#include "rarenet/estimate.hpp"

#include <array>

#include "host/assess/check.hpp"
#include "host/assess/importance.hpp"
#include "host/driver/fingerprint.hpp"
#include "host/driver/ranks.hpp"
#include "host/methods/table.hpp"

namespace rarenet {
namespace {

uint64_t fingerprint_of(const Model& model) {
  Fingerprint hash;
  hash.add(model.nodes).add(model.terminals).add_real(model.certain.value_or(-1));
  for (const LinkEnds link : model.ends) hash.add(link.a).add(link.b);
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    hash.add_real(static_cast<double>(model.shocks[shock].q)).add(model.links_of[shock].size());
    for (const LinkId link : model.links_of[shock]) hash.add(link);
  }
  return hash.value();
}

Network scaled(Network network, double scale) {
  const auto apply = [&](auto& components) {
    for (auto& component : components)
      component.q = component.q == 1 ? 1 : std::min(1.0, component.q * scale);
  };
  apply(network.nodes);
  apply(network.links);
  apply(network.groups);
  return network;
}

/// Each point is a run of `auto` of its own, so each has an interval that can be believed.
void add_curve(const Network& network, const Context& context, Result& result) {
  constexpr std::array kScales{0.01, 0.1, 0.5, 1.0, 2.0, 10.0, 100.0};
  const Options& given = context.options;
  const Options options{.device = given.device == "auto" || given.device == "cuda" ? "auto" : "cpu",
                        .rel_error = std::max(given.rel_error.value_or(0), 0.01),
                        .time_limit = given.time_limit.value_or(60) / (kScales.size() - 1),
                        .seed = given.seed,
                        .threads = given.threads,
                        .confidence = given.confidence,
                        .interrupted = [&] { return context.cancellation.requested(); }};
  for (const double scale : kScales) {
    context.cancellation.check();
    const Result point = scale == 1 ? result : estimate(scaled(network, scale), options);
    result.curve.push_back({scale, point.unreliability, point.interval, point.trusted});
  }
}

Check check_of(const Model& model, const Experiment& experiment) {
  if (experiment.is_exact()) return {{experiment.plan().offset, experiment.plan().offset}};
  if (experiment.plan().bounds) return {*experiment.plan().bounds};
  return check_independently(model, experiment.afterwards());
}

}  // namespace

Result estimate(const Network& network, const Options& options) {
  const Method& method = find_method(options.method);
  const Model model = build_model(network);
  Experiment experiment(options, [&](Device device) { check_device(method, device); });
  experiment.run(std::string(method.name), options.checkpoint.empty() ? 0 : fingerprint_of(model),
                 [&] { return make_plan(method, model, experiment.context()); });

  Result result;
  result.nodes = network.nodes.size();
  result.links = network.links.size();
  result.shocks = count_shocks(network);
  if (experiment.has_estimate()) result.unreliability = to_magnitude(experiment.estimate().mean);
  const Check check = check_of(model, experiment);
  experiment.summarize_into(result, check.bounds);
  judge(experiment, check.bounds, check.second, result);
  if (experiment.was_cut_off() || rank_of(options.cluster) != 0) return result;

  const Stopwatch clock;
  try {
    if (options.importance)
      add_importance(network, model, experiment.is_exact(), experiment.afterwards(), result);
    if (options.curve) add_curve(network, experiment.afterwards(), result);
  } catch (const Cancelled&) {
    result.stopped_by = StopReason::kInterrupt;
    result.warnings.emplace_back(
        "the run was interrupted before its importance or curve was complete");
  }
  const double seconds = clock.seconds();
  result.seconds += seconds;
  result.pilot_seconds += seconds;
  return result;
}

}  // namespace rarenet
