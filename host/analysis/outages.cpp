// The library's call for who loses service.
#include "host/analysis/outages.hpp"

#include <fmt/core.h>

#include "host/analysis/experiment.hpp"
#include "host/analysis/node_values.hpp"
#include "host/base/notation.hpp"
#include "host/base/strings.hpp"
#include "host/methods/table.hpp"
#include "host/model/names.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

void check_outage_options(const Options& options) {
  refuse_long_run_options(options, "outages");
  if (options.curve) throw InputError("outages have no curve; drop that option");
  if (options.method != "auto" && options.method != "exact" && options.method != "islands") {
    find_method(options.method);
  } else if (options.device == "cuda" || options.device == "reference") {
    throw InputError(
        fmt::format("outages by --method {} run on the CPU; drop --device, or name a method such "
                    "as cuts to run for each node",
                    options.method));
  }
}

void fill_in_rows(const Network& network, const SupplyModel& model, const Ranking& ranking,
                  const NodeFindings& found, std::vector<NodeOutages>& rows) {
  Namer namer(network);
  for (NodeOutages& row : rows) {
    const NodeId node = model.node_of[row.node];
    const std::optional<NodeValue> value =
        node > 0 ? found.values[node] : NodeValue{node < 0 ? 1.0L : 0.0L};
    if (node > 0 && !ranking.cut_of(node).empty()) {
      Cut& cut = row.cut.emplace();
      std::vector<ShockId> shocks = ranking.cut_of(node);
      std::ranges::sort(shocks);
      Scaled probability = Scaled::of(1);
      for (const ShockId shock : shocks) {
        cut.members.push_back(namer.of(model.shocks[shock]));
        probability = probability * to_scaled(model.shocks[shock].q);
      }
      row.unreliability = cut.probability = to_magnitude(probability);
    }
    if (!value) continue;
    row.unreliability = to_magnitude(to_scaled(value->out));
    row.relative_error = value->error;
    row.trusted = node <= 0 || found.is_trusted[node] != 0;
    if (!model.has_rates || std::isnan(value->rate)) continue;
    row.frequency = {static_cast<double>(value->rate * kHoursInAYear), std::nullopt,
                     value->rate_error};
    if (value->rate > 0)
      row.frequency->mean_outage_hours = static_cast<double>(value->out / value->rate);
  }
  std::ranges::stable_sort(rows, std::greater<>(),
                           [](const NodeOutages& row) { return row.unreliability.log10; });
}

/// The errors of the nodes are added as if they all leaned the same way.
void add_indices(OutageResult& result) {
  Real out = 0;
  Real error = 0;
  Real least = 0;
  std::optional<double> outages = 0;
  for (const NodeOutages& row : result.outages) {
    const Real weighted = row.customers * to_real(row.unreliability);
    result.customers += row.customers;
    out += weighted;
    error += weighted * row.relative_error.value_or(0);
    least += row.cut ? row.customers * to_real(row.cut->probability) : weighted;
    if (row.load)
      result.eens =
          result.eens.value_or(0) +
          (row.unreliability.value > 0 ? kHoursInAYear * *row.load * row.unreliability.value : 0);
    outages = outages && row.frequency
                  ? std::optional(*outages + row.customers * row.frequency->outages_per_year)
                  : std::nullopt;
  }
  const bool is_whole = std::ranges::all_of(
      result.outages, [](const NodeOutages& row) { return row.relative_error.has_value(); });
  if (!is_whole) result.eens.reset();
  result.bounds = result.interval =
      to_interval({to_scaled(result.customers > 0 ? least / result.customers * (1 - 1e-9) : 0)});
  if (!is_whole || result.customers == 0) return;
  const Scaled mean = to_scaled(out / result.customers);
  result.unreliability = to_magnitude(mean);
  result.relative_error = out > 0 ? static_cast<double>(error / out) : 0;
  const double margin = normal_quantile((1 + result.confidence) / 2) * *result.relative_error;
  result.interval =
      to_interval({mean * std::max(1 - margin, 0.0), std::min(mean * (1 + margin), Scaled::of(1))});
  result.saidi = kHoursInAYear * mean.value();
  result.asai = 1 - mean.value();
  if (outages) result.saifi = *outages / result.customers;
  if (result.saifi > 0.0) result.caidi = *result.saidi / *result.saifi;
}

/// Costs that are within their error of nothing are left out.
void add_costs(const Network& network, const SupplyModel& model,
               const std::vector<SampledSum>& costs, OutageResult& result) {
  if (!result.unreliability) return;
  const Real total = result.customers * to_real(*result.unreliability);
  Namer namer(network);
  for (ShockId shock = 0; shock < count_of(costs); ++shock) {
    const Real error = std::sqrt(costs[shock].variance);
    if (costs[shock].value <= 2 * error + 1e-12 * total) continue;
    result.importance.push_back({namer.of(model.shocks[shock]),
                                 static_cast<double>(costs[shock].value * kHoursInAYear),
                                 static_cast<double>(std::min<Real>(costs[shock].value / total, 1)),
                                 static_cast<double>(error / total)});
  }
  std::ranges::stable_sort(result.importance, std::greater<>(), &OutageCost::share);
}

void judge_nodes(const SupplyModel& model, const Context& context, double target,
                 OutageResult& result) {
  const auto count = [&](auto holds) { return std::ranges::count_if(result.outages, holds); };
  const auto missing = count([](const NodeOutages& row) { return !row.relative_error; });
  const auto doubted = count([](const NodeOutages& row) { return !row.trusted; }) - missing;
  const auto rough = count([&](const NodeOutages& row) { return row.relative_error > target; });
  const auto warn = [&](ptrdiff_t nodes, const std::string& what) {
    if (nodes > 0)
      result.warnings.push_back(
          fmt::format("{} of the {} nodes {}", nodes, result.outages.size(), what));
  };
  warn(missing, "have no estimate, and show only their likeliest known cut; raise --time-limit");
  warn(doubted,
       "are not trusted; raise --time-limit, or ask rarenet estimate about one for the reason");
  if (!context.options.replications)
    warn(rough, "stopped short of a relative error of " + percent(target));
  const auto is_unreached = [&](const NodeOutages& row) { return model.node_of[row.node] < 0; };
  if (const auto first = std::ranges::find_if(result.outages, is_unreached);
      first != result.outages.end()) {
    warn(count(is_unreached),
         fmt::format("are out even with everything up, such as {}; check the sources, and look for "
                     "misspelt names",
                     in_quotes(first->id)));
  }
  result.trusted = missing + doubted == 0;
  const bool is_exact =
      count([](const NodeOutages& row) { return row.relative_error != 0.0; }) == 0;
  result.stopped_by = context.cancellation.interrupted() ? StopReason::kInterrupt
                      : is_exact                         ? StopReason::kExact
                      : missing + rough == 0             ? StopReason::kError
                      : context.options.replications     ? StopReason::kReplications
                                                         : StopReason::kTime;
}

}  // namespace

std::vector<NodeOutages> served_nodes(const Network& network) {
  check_components(network);
  if (network.demand) throw InputError(kNoDemandForOutages);
  if (network.sources.empty()) throw InputError(kNoSourceForOutages);
  std::vector<char> is_served(network.nodes.size(), static_cast<char>(network.terminals.empty()));
  for (const size_t node : network.sources) is_served[node] = 0;
  for (const size_t node : network.terminals) is_served[node] = 1;
  std::vector<NodeOutages> rows;
  bool counts_customers = false;
  for (size_t index = 0; index < is_served.size(); ++index) {
    const Node& node = network.nodes[index];
    if (is_served[index] == 0) continue;
    if (!(node.customers.value_or(0) >= 0 && std::isfinite(node.customers.value_or(0)) &&
          node.load.value_or(0) >= 0 && node.mean_load.value_or(0) >= 0))
      throw InputError(fmt::format("node {} has a negative load or count of customers; correct it",
                                   in_quotes(node.id)));
    rows.push_back({index, node.id, node.label, node.customers.value_or(0),
                    node.mean_load ? node.mean_load : node.load});
    counts_customers = counts_customers || node.customers;
  }
  if (rows.empty())
    throw InputError("every node is a source; name fewer with --sources, or give --terminals");
  for (NodeOutages& row : rows) row.customers = counts_customers ? row.customers : 1;
  return rows;
}

OutageResult outages(const Network& network, const Options& options) {
  Cancellation cancellation(options.interrupted, time_limit(options));
  const Context context = checked_context(options, cancellation);
  check_outage_options(options);
  OutageResult result;
  result.outages = served_nodes(network);
  result.unit = network.unit;
  SupplyModel model(network);
  model.has_rates = model.has_rates && options.frequency;
  IslandQuestion question(model);
  question.rel_error = options.rel_error.value_or(0.01);
  question.with_costs = options.importance;
  for (const NodeOutages& row : result.outages)
    question.want(model.node_of[row.node], row.customers);
  const Causes causes(model);
  const Ranking ranking(model, causes, cancellation);
  const NodeFindings found = find_node_values(network, model, causes, ranking, question, context);

  result.method = found.method;
  result.reason = found.reason;
  result.replications = found.replications;
  result.nodes = network.nodes.size();
  result.links = network.links.size();
  result.shocks = count_shocks(network);
  fill_in_rows(network, model, ranking, found, result.outages);
  describe_host_run(context, result);
  add_indices(result);
  add_costs(network, model, found.costs, result);
  judge_nodes(model, context, question.rel_error, result);
  if (ranking.was_cut_short())
    result.warnings.emplace_back(
        "the search for likely cuts was cut short, so a node may have a likelier one than is "
        "named");
  if (options.importance && found.costs.empty() && model.shock_count() > 0)
    result.warnings.emplace_back("the components could not be ranked in time; raise --time-limit");
  if (options.frequency && !model.has_rates) {
    result.warnings.push_back(fmt::format(
        "{} has no repair time, so how often and how long are left out; give --mttr HOURS, or name "
        "the column with --column mttr=NAME",
        printable(list_members({Namer(network).of(model.shocks[model.without_repair_time])}))));
  }
  return result;
}

}  // namespace rarenet
