#include "host/analysis/node_values.hpp"

#include <fmt/core.h>

#include <map>

#include "host/analysis/verdict.hpp"
#include "host/base/notation.hpp"
#include "host/base/strings.hpp"
#include "host/methods/exact/every_node.hpp"
#include "rarenet/error.hpp"
#include "rarenet/estimate.hpp"

namespace rarenet {
namespace {

constexpr SweepBudget kQuickSweepOfAll{6e6};    // About half a second and 150 MB.
constexpr SweepBudget kLongestSweepOfAll{8e7};  // Under 2 GB.
/// With more, a few of a node's sampled terms carry its sum.
constexpr double kMostTrustedError = 0.05;

class NodeValueFinder {
 public:
  NodeValueFinder(const Network& network, const SupplyModel& model, const Causes& causes,
                  const Ranking& ranking, const IslandQuestion& question, const Context& context)
      : network_(network),
        model_(model),
        causes_(causes),
        ranking_(ranking),
        question_(question),
        context_(context),
        original_(model.nodes) {
    found.values.resize(model.nodes);
    found.is_trusted.resize(model.nodes);
    for (size_t node = 0; node < model.node_of.size(); ++node) {
      if (model.node_of[node] >= 0) original_[model.node_of[node]] = node;
    }
    for (NodeId node = 1; node < model.nodes; ++node) {
      if (question.is_wanted[node] != 0) wanted_.push_back(node);
    }
  }

  void run() {
    const std::string& method = context_.options.method;
    const bool is_auto = method == "auto";
    found.method = is_auto ? "islands" : method;
    if (!model_.is_directed && (is_auto || method == "exact")) {
      if (solve(is_auto ? kQuickSweepOfAll : kLongestSweepOfAll)) return add_costs();
      if (!is_auto)
        throw InputError(
            "--method exact: the network is too wide to sweep for every node in 2 GB; use --method "
            "auto");
    }
    if (!is_auto && method != "islands") return one_by_one(method, "");
    if (is_auto && model_.is_directed && count_of(wanted_) * int64_t{model_.link_count()} <= 1500)
      return one_by_one("auto", "with one-way links, a small network is best taken node by node");
    if (!ranking_.is_complete()) throw Cancelled();
    const std::string problem = sample();
    if (!problem.empty()) one_by_one("auto", problem + ", so each node has a run of its own");
  }

  NodeFindings found;

 private:
  bool solve(SweepBudget budget) {
    const auto values = sweep_every_node(model_, budget, context_.cancellation);
    if (!values) return false;
    found.method = "exact";
    if (context_.options.method == "auto") found.reason = "the network is narrow enough to solve";
    found.values.assign(values->begin(), values->end());
    found.is_trusted.assign(model_.nodes, 1);
    return true;
  }

  /// The sweep would have to keep ten times as much to give them.
  void add_costs() {
    if (!question_.with_costs || !ranking_.is_complete()) return;
    IslandQuestion finer = question_;
    finer.rel_error /= model_.link_count() <= 200 ? 10 : 1;
    IslandSampler islands(model_, causes_, ranking_, finer, context_);
    until_cancelled([&] { islands.run(); });
    found.costs = islands.estimate().costs;
  }

  /// Returns what went wrong, if anything did.
  std::string sample() {
    IslandQuestion question = question_;
    if (context_.options.method == "auto")
      question.limit_of = [&](NodeId node) { return limit_of(node); };
    IslandSampler islands(model_, causes_, ranking_, question, context_);
    bool is_within_reach = true;
    until_cancelled([&] { is_within_reach = islands.run(); });
    if (!is_within_reach) return "the cuts are too many or too deep for islands";
    const IslandEstimate& estimate = islands.estimate();
    if (estimate.values.empty()) throw Cancelled();
    if (context_.options.method == "auto")
      found.reason =
          model_.is_directed ? "some links are one-way" : "the network is too wide to solve";
    std::vector<NodeId> sampled = wanted_;
    std::erase_if(sampled,
                  [&](NodeId node) { return std::ranges::count(islands.left_out(), node) > 0; });
    for (const NodeId node : sampled) {
      const NodeValue& value = estimate.values[node];
      found.values[node] = value;
      found.is_trusted[node] = static_cast<char>(value.error <= kMostTrustedError &&
                                                 std::log(value.out * (1 + 4 * value.error)) >=
                                                     ranking_.log_cut_of(node));
    }
    found.costs = estimate.costs;
    found.replications = estimate.leaves;
    std::string problem = context_.options.cross_check ? cross_check(sampled, estimate.values) : "";
    if (!problem.empty() || islands.left_out().empty()) return problem;
    found.reason +=
        fmt::format("; the nodes with too many cuts for islands, {} in all, have runs of their own",
                    islands.left_out().size());
    run_each(islands.left_out(), "auto");
    return "";
  }

  Real limit_of(NodeId node) const {
    constexpr double kRoughError = 0.1;
    const Result rough = estimate_node(
        node, {.device = "cpu",
               .rel_error = kRoughError,
               .time_limit = std::clamp(context_.cancellation.seconds_left() / 4, 1e-3, 1e6),
               .frequency = false});
    const Real certain = to_real(rough.bounds.high);
    return rough.trusted ? std::min(certain, to_real(*rough.unreliability) * (1 + 4 * kRoughError))
                         : certain;
  }

  /// Asks `estimate` about the safest node, and the one that has the most cuts beside its
  /// likeliest.
  std::string cross_check(const std::vector<NodeId>& nodes, const std::vector<NodeValue>& values) {
    const auto safety = [&](NodeId node) { return -values[node].out; };
    const auto variety = [&](NodeId node) {
      return std::log(values[node].out) - ranking_.log_cut_of(node);
    };
    if (nodes.empty()) return "";
    for (const NodeId node :
         {std::ranges::max(nodes, {}, safety), std::ranges::max(nodes, {}, variety)}) {
      const double seconds =
          std::min(0.4 + 2e-5 * model_.link_count(), context_.cancellation.seconds_left() / 4);
      if (seconds < 0.01) break;
      const Result other =
          estimate_node(node, {.device = "cpu", .time_limit = seconds, .frequency = false});
      if (!other.trusted || !other.unreliability ||
          !disagree(to_scaled(values[node].out), values[node].error,
                    to_scaled(to_real(*other.unreliability)), other.relative_error.value_or(1)))
        continue;
      std::ranges::fill(found.is_trusted, 0);
      return fmt::format("islands disagree with an independent check of node {}",
                         in_quotes(network_.nodes[original_[node]].id));
    }
    return "";
  }

  Result estimate_node(NodeId node, Options options) const {
    Network alone = network_;
    alone.terminals = {original_[node]};
    options.seed = context_.options.seed;
    options.threads = context_.threads;
    options.interrupted = [&] { return context_.cancellation.requested(); };
    return estimate(alone, options);
  }

  void one_by_one(const std::string& method, std::string reason) {
    const std::string named = std::exchange(found.method, "");
    found.reason = std::move(reason);
    found.costs.clear();
    found.replications = 0;
    until_cancelled([&] { run_each(wanted_, method); });
    if (found.method.empty()) found.method = named;
  }

  /// The worst nodes go first, and each may take a few times its share of the time that is left.
  void run_each(std::vector<NodeId> nodes, const std::string& method) {
    std::map<std::pair<Component::Kind, size_t>, ShockId> shock_of;
    for (ShockId shock = 0; shock < model_.shock_count(); ++shock)
      shock_of[{model_.shocks[shock].kind, model_.shocks[shock].index}] = shock;
    std::ranges::stable_sort(nodes, std::greater<>(),
                             [&](NodeId node) { return ranking_.log_cut_of(node); });
    // Costs that lack some nodes are of no use.
    std::vector<SampledSum> costs = std::exchange(found.costs, {});
    costs.resize(question_.with_costs ? model_.shock_count() : 0);
    Options options = context_.options;
    options.method = method;
    options.on_progress = {};
    options.importance = question_.with_costs;
    for (size_t done = 0; done < nodes.size(); ++done) {
      context_.cancellation.check();
      const double left = context_.cancellation.seconds_left();
      if (std::isfinite(left))
        options.time_limit =
            std::clamp(std::max(3 * left / static_cast<double>(nodes.size() - done), 2.0), 1e-3,
                       std::max(left, 1e-3));
      const NodeId node = nodes[done];
      const Result result = estimate_node(node, options);
      if (found.method.empty() || found.method == "exact") found.method = result.method;
      found.replications += result.replications;
      if (!result.unreliability || !result.relative_error) continue;
      const Real out = to_real(*result.unreliability);
      const Frequency often = result.frequency.value_or(Frequency{std::nan("")});
      found.values[node] = {out, often.outages_per_year / kHoursInAYear, *result.relative_error,
                            often.relative_error};
      const bool has_underflowed = out == 0 && std::isfinite(result.unreliability->log10);
      found.is_trusted[node] = static_cast<char>(result.trusted && !has_underflowed);
      for (const Importance& row : result.importance) {
        const auto shock = shock_of.find({row.component.kind, row.component.index});
        if (shock == shock_of.end()) continue;
        const Real lost = question_.worth[node] * out;
        costs[shock->second].value += lost * row.share;
        costs[shock->second].variance += std::pow(lost * row.share_error, 2);
      }
      if (context_.options.on_progress) {
        context_.options.on_progress(
            {.seconds = context_.cancellation.seconds(),
             .stage = fmt::format("{} of {} nodes", done + 1, nodes.size())});
      }
    }
    found.costs = std::move(costs);
  }

  const Network& network_;
  const SupplyModel& model_;
  const Causes& causes_;
  const Ranking& ranking_;
  const IslandQuestion& question_;
  const Context& context_;
  std::vector<size_t> original_;  // By node of the model: one of the network's that it stands for.
  std::vector<NodeId> wanted_;
};

}  // namespace

NodeFindings find_node_values(const Network& network, const SupplyModel& model,
                              const Causes& causes, const Ranking& ranking,
                              const IslandQuestion& question, const Context& context) {
  NodeValueFinder finder(network, model, causes, ranking, question, context);
  until_cancelled([&] { finder.run(); });
  return std::move(finder.found);
}

}  // namespace rarenet
