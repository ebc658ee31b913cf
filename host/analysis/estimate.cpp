// The library's main call.
#include "host/analysis/estimate.hpp"

#include <fmt/core.h>

#include "host/analysis/check.hpp"
#include "host/analysis/curves.hpp"
#include "host/analysis/families.hpp"
#include "host/analysis/importance.hpp"
#include "host/base/fingerprint.hpp"
#include "host/base/notation.hpp"
#include "host/base/strings.hpp"
#include "host/engine/ranks.hpp"
#include "host/methods/cuts/survey.hpp"
#include "host/methods/table.hpp"
#include "host/model/transport.hpp"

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
  if (!model.is_of_flow()) return hash.value();
  hash.add(model.demand);
  for (LinkId link = 0; link < model.link_count(); ++link)
    hash.add(model.capacities[link]).add(model.one_way[link]);
  for (const Amount leaves : model.leaves) hash.add(leaves);
  return hash.value();
}

std::string unmet_demand(const Throughput& throughput) {
  if (throughput.max_flow >= throughput.demand * (1 - 1e-9) && throughput.max_flow > 0)
    return "what is certain to be down leaves less than the demand, so the unreliability is 1";
  return fmt::format(
      "even with everything up only {:.10g} of the demand of {:.10g}{} can flow, so the "
      "unreliability is 1; lower --demand, or add capacity{}",
      throughput.max_flow, throughput.demand,
      throughput.unit.empty() ? "" : " " + printable(throughput.unit),
      throughput.bottleneck.empty()
          ? ""
          : " at the bottleneck: " + printable(list_members(throughput.bottleneck)));
}

/// The part of the time limit that is left to the run, once the extras have theirs.
double share_of_run(const Options& options, bool wants_frequency) {
  return (options.importance ? 0.6 : wants_frequency ? 0.85 : 1) * (options.curve ? 0.6 : 1);
}

/// A named method is checked before it runs, since afterwards there may be no time.
Check check_in_advance(const Model& model, const Context& context) {
  constexpr double kShareOfTime = 0.4;
  Cancellation cancellation(context.cancellation,
                            kShareOfTime * context.cancellation.seconds_left());
  return check_independently(model, context.aside(Purpose::kCheck).until(cancellation));
}

void complete(const Model& model, const Experiment& experiment, std::optional<Check>& check) {
  const Plan& plan = experiment.plan();
  if (experiment.is_exact()) {
    check = Check{Bounds{plan.offset, plan.offset}};
  } else if (plan.bounds) {
    check = {*plan.bounds};
  } else if (!check || check->bounds.low.is_zero()) {
    // An interrupt, too, leaves a moment for the bounds.
    Cancellation moment(
        {}, std::min(experiment.afterwards().cancellation.seconds_left(), kGraceSeconds));
    check = {bounds_in_time(model, moment), check ? check->second : std::nullopt,
             check && check->ran_out_of_time};
  }
  check->needs_second = model.is_of_flow();
  if (plan.second_opinion) check->second = plan.second_opinion;
}

void add_extras(const Network& network, const Model& model, const Experiment& experiment,
                bool lists_importance, Result& result) {
  const Context& context = experiment.afterwards();
  const auto attempt = [&](std::string_view what, double seconds, const auto& add) {
    Cancellation cancellation(context.cancellation, seconds);
    try {
      add(context.until(cancellation));
    } catch (const Cancelled&) {
      result.warnings.push_back(
          cancellation.interrupted()
              ? fmt::format("the run was interrupted before its {} was complete", what)
              : fmt::format("the time limit came before the {} was complete; raise --time-limit{}",
                            what, what == "frequency" ? ", and give --importance" : ""));
    }
    if (cancellation.interrupted()) result.stopped_by = StopReason::kInterrupt;
  };
  if (context.options.importance) {
    const Tally& tally = experiment.tally();
    const auto sampled = tally.count > 0 ? std::optional(to_real(tally.mean())) : std::nullopt;
    // Nobody asked for the frequency, so it must not keep a quick run waiting for long.
    constexpr double kSecondsForFrequency = 5;
    const double left = context.cancellation.seconds_left() * (context.options.curve ? 0.5 : 1);
    const double seconds =
        lists_importance ? left : std::min(left, std::max(kSecondsForFrequency, result.seconds));
    attempt(lists_importance ? "importance" : "frequency", seconds, [&](const Context& limited) {
      if (lists_importance) add_likeliest_cuts(network, model, limited, result);
      add_importance(network, model, experiment.plan(), sampled, limited, result);
      if (context.options.frequency && result.unreliability)
        result.frequency = frequency_of(network, result);
    });
    if (!lists_importance) result.importance.clear();
  }
  if (context.options.curve)
    attempt("curve", context.cancellation.seconds_left(),
            [&](const Context& limited) { add_curves(network, limited, result); });
}

Result run_estimate(const Network& network, const Options& options, bool has_witnesses) {
  // The frequency comes from the shares.
  Options own = options;
  own.frequency = options.frequency && has_repair_times(network);
  own.importance = options.importance || own.frequency;
  const Method& method = find_method(options.method);
  Experiment experiment(
      own, [&](Device device) { check_device(method, device); },
      share_of_run(options, own.frequency));
  if (!has_witnesses) experiment.do_without_witnesses();
  Result result;
  result.nodes = network.nodes.size();
  result.links = network.links.size();
  result.shocks = count_shocks(network);
  Model model;
  const bool is_settled =
      experiment.prepare(method.name == "auto" ? "exact" : std::string(method.name), [&] {
        // A small model is settled even with no time, so that it has its bounds.
        Cancellation& cancellation = experiment.afterwards().cancellation;
        check_components(network);
        if (network.demand) result.throughput = Transport(network, cancellation).throughput();
        model = build_model(network, cancellation);
      });
  if (!is_settled) {
    experiment.summarize_into(result, {});
    judge(experiment, {}, result);
    return result;
  }
  check_model(method, network, model);
  const bool checks_itself = method.name == "exact" || method.name == "tilts" ||
                             (method.name == "auto" && options.device != "reference");
  std::optional<Check> check;
  experiment.run(std::string(method.name),
                 {options.checkpoint.empty() ? 0 : fingerprint_of(model), model.is_of_flow()}, [&] {
                   if (!checks_itself && !model.certain)
                     check = check_in_advance(model, experiment.context());
                   return make_plan(method, model, experiment.context());
                 });

  if (experiment.has_estimate()) result.unreliability = to_magnitude(experiment.estimate().mean);
  complete(model, experiment, check);
  experiment.summarize_into(result, check->bounds);
  judge(experiment, *check, result);
  if (experiment.plan().families)
    result.families =
        name_families(network, *experiment.plan().reduction, *experiment.plan().families);
  if (network.demand && model.certain == 1)
    result.warnings.push_back(unmet_demand(*result.throughput));
  if (experiment.was_cut_off() || rank_of(options.cluster) != 0) return result;

  const Stopwatch clock;
  add_extras(network, model, experiment, options.importance, result);
  const double seconds = clock.seconds();
  result.seconds += seconds;
  result.pilot_seconds += seconds;
  return result;
}

}  // namespace

Result estimate(const Network& network, const Options& options) {
  // `auto` always checks itself. A checkpoint must find the same mixture whatever the option says.
  return run_estimate(
      network, options,
      options.cross_check || options.method == "auto" || !options.checkpoint.empty());
}

Result estimate_unconfirmed(const Network& network, const Options& options) {
  return run_estimate(network, options, false);
}

}  // namespace rarenet
