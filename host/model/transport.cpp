#include "host/model/transport.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/model/names.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

/// So much less than the demand is still enough.
constexpr double kTolerance = 1e-9;

std::vector<size_t> nodes_with(const Network& network, std::optional<double> Node::* amount) {
  std::vector<size_t> nodes;
  for (size_t node = 0; node < network.nodes.size(); ++node) {
    if (network.nodes[node].*amount > 0.0) nodes.push_back(node);
  }
  return nodes;
}

void check_amounts(const Network& network) {
  if (!(network.demand->amount > 0 && std::isfinite(network.demand->amount)))
    throw InputError("--demand must be above 0, as in 10 or 95%");
  for (size_t link = 0; link < network.links.size(); ++link) {
    if (const std::string problem = problem_with_capacity(network.links[link]); !problem.empty())
      throw InputError(fmt::format("link {} {}", link, problem));
  }
  for (const Node& node : network.nodes) {
    if (!(node.supply.value_or(0) >= 0 && node.load.value_or(0) >= 0))
      throw InputError(fmt::format(
          "node {} has a negative supply or load; give the amount as the other of the two",
          in_quotes(node.id)));
  }
}

}  // namespace

FlowEnds flow_ends(const Network& network) {
  FlowEnds ends{network.sources, network.terminals};
  if (network.demand && ends.sources.empty()) ends.sources = nodes_with(network, &Node::supply);
  if (ends.sources.empty() &&
      (network.demand ? ends.terminals.size() == 2 : !ends.terminals.empty())) {
    ends.sources = {ends.terminals[0]};
    std::erase(ends.terminals, ends.sources[0]);
  }
  if (network.demand && network.terminals.empty())
    ends.terminals = nodes_with(network, &Node::load);
  for (std::vector<size_t>* nodes : {&ends.sources, &ends.terminals}) {
    std::ranges::sort(*nodes);
    nodes->erase(std::unique(nodes->begin(), nodes->end()), nodes->end());
  }
  return ends;
}

std::string problem_with_capacity(const Link& link) {
  if (!link.capacity)
    return "has no capacity; give --link-capacity C, which may be inf, or name the column that "
           "holds it with --column capacity=NAME";
  if (!(*link.capacity >= 0 && link.reverse_capacity.value_or(0) >= 0))
    return "has a negative capacity; give one from 0 up, or inf";
  double total = 0;
  for (const CapacityState& state : link.states) {
    if (!(state.capacity >= 0 && state.capacity <= *widest_capacity(link))) {
      return fmt::format(
          "has a state with capacity {}; give one from 0 to the link's own capacity, {}",
          state.capacity, *widest_capacity(link));
    }
    if (!(state.probability >= 0))
      return "has a state with a negative probability; give one from 0 to 1";
    total += state.probability;
  }
  if (total <= 1 + kTolerance) return "";
  return fmt::format(
      "has states whose probabilities add up to {:.10g}, which is more than 1; lower them", total);
}

std::string problem_with(const FlowEnds& ends) {
  if (ends.sources.empty())
    return "no source for the flow; give --sources S1,S2, or nodes with a supply, or exactly two "
           "terminals, of which the first is the source";
  return ends.terminals.empty()
             ? "no terminal for the flow; give --terminals A,B, or nodes with a load"
             : "";
}

Transport::Transport(const Network& network, Cancellation& cancellation)
    : network_(network), cancellation_(cancellation), ends_(flow_ends(network)) {
  if (const std::string problem = problem_with(ends_); !problem.empty()) throw InputError(problem);
  if (network.demand) {
    check_amounts(network);
    choose_unit();
  }
  graph_.nodes = count_of(network.nodes) + 2;
  const auto add = [&](size_t from, size_t to, std::optional<double> limit, bool one_way) {
    const Amount capacity = network.demand && limit ? in_units(*limit) : kUnlimited;
    add_link({static_cast<NodeId>(from), static_cast<NodeId>(to)}, from == to ? 0 : capacity,
             one_way);
  };
  for (const Link& link : network.links)
    add(link.source + 2, link.target + 2, link.capacity, network.directed && link.one_way);
  for (const size_t source : ends_.sources) add(0, source + 2, network.nodes[source].supply, true);
  for (const size_t terminal : ends_.terminals) {
    add(terminal + 2, 1, network.nodes[terminal].load, true);
    if (!network.demand) graph_.capacities.back() = 1;
  }
  for (LinkId link = 0; link < count_of(network.links) && network.demand; ++link) {
    const Link& own = network.links[link];
    if (own.reverse_capacity && graph_.one_way[link] == 0 && own.source != own.target)
      throttle(link, graph_.capacities[link], in_units(*own.reverse_capacity));
  }
}

void Transport::add_link(LinkEnds ends, Amount capacity, bool one_way) {
  graph_.ends.push_back(ends);
  graph_.capacities.push_back(capacity);
  graph_.one_way.push_back(static_cast<uint8_t>(one_way));
}

// Every method takes a link as one-way, or as the same both ways. So a link with two capacities has
// the greater, and ends at a node of its own, from which a one-way link that never fails runs each
// way. Its failures and states then still strike one link.
void Transport::throttle(LinkId link, Amount forward, Amount backward) {
  if (forward == backward) return;
  const auto [source, target] = graph_.ends[link];
  graph_.capacities[link] = std::max(forward, backward);
  if (forward == 0 || backward == 0) {
    graph_.one_way[link] = 1;
    if (forward == 0) graph_.ends[link] = {target, source};
    return;
  }
  const NodeId middle = graph_.nodes++;
  graph_.ends[link].b = middle;
  add_link({middle, target}, forward, true);
  add_link({target, middle}, backward, true);
  throttled_.insert(throttled_.end(), 2, link);
}

// Amounts with a few decimals are whole multiples of their greatest common divisor. Then equal sums
// are equal, which the exact sweep lives on. Any others are rounded to 2^-50 of their total.
void Transport::choose_unit() {
  std::vector<double> amounts;
  const auto note = [&](std::optional<double> amount) {
    if (amount > 0.0 && amount < kNoLimit) amounts.push_back(*amount);
  };
  for (const Link& link : network_.links) {
    note(link.capacity);
    note(link.reverse_capacity);
    for (const CapacityState& state : link.states) note(state.capacity);
  }
  for (const size_t source : ends_.sources) note(network_.nodes[source].supply);
  for (const size_t terminal : ends_.terminals) note(network_.nodes[terminal].load);
  const double asked = network_.demand->is_share ? 0 : network_.demand->amount;
  const double total = std::accumulate(amounts.begin(), amounts.end(), asked);
  unit_ = total > 0 ? total * 0x1p-50 : 1;
  const double rounding = unit_;
  for (int decimals = 0; decimals <= 9; ++decimals) {
    const double scale = std::pow(10.0, decimals);
    Amount divisor = 0;
    const bool are_whole = total * scale < 0x1p60 &&
                           std::ranges::all_of(
                               amounts,
                               [&](double amount) {
                                 divisor = std::gcd(divisor, std::llround(amount * scale));
                                 return std::abs(amount * scale - std::round(amount * scale)) <=
                                        1e-13 * amount * scale;
                               });
    if (!are_whole) continue;
    unit_ = std::max(unit_, static_cast<double>(divisor) / scale);
    break;
  }
  const double least = amounts.empty() ? total : std::ranges::min(amounts);
  if (unit_ == rounding && total > 0 && unit_ > kTolerance * (asked > 0 ? asked : least) &&
      least < kTolerance * total) {
    throw InputError(
        fmt::format("capacities, supplies and loads range from {:g} to {:g}, too widely to be "
                    "added up exactly; write inf for those that stand for no limit",
                    least, std::ranges::max(amounts)));
  }
}

Amount Transport::in_units(double amount) const {
  return amount == kNoLimit ? kUnlimited : std::llround(amount / unit_);
}

double Transport::demand() const {
  const auto [amount, is_share] = *network_.demand;
  if (!is_share) return amount;
  double whole = 0;
  for (const size_t terminal : ends_.terminals) whole += network_.nodes[terminal].load.value_or(0);
  if (whole == 0) {
    const Amount flow = max_flow(graph_, kUnlimited / 2, cancellation_).value;
    whole = flow == kUnlimited / 2 ? kNoLimit : static_cast<double>(flow) * unit_;
  }
  if (whole == kNoLimit)
    throw InputError(
        "--demand is a share, but the load or the flow with everything up has no limit; give an "
        "amount, or finite capacities");
  return amount * whole;
}

Amount Transport::needed() const {
  if (!network_.demand) return count_of(ends_.terminals);
  return static_cast<Amount>(
      std::clamp(std::ceil(demand() * (1 - kTolerance) / unit_), 1.0, 0x1p52));
}

Throughput Transport::throughput() const {
  const MaxFlow flow = max_flow(graph_, kUnlimited / 2, cancellation_);
  if (flow.value == kUnlimited / 2) return {demand(), kNoLimit, {}, network_.unit};
  // To twelve digits, so that a unit such as 0.1 leaves no trace.
  Throughput throughput{demand(),
                        std::stod(fmt::format("{:.12g}", static_cast<double>(flow.value) * unit_))};
  throughput.unit = network_.unit;
  const int links = count_of(network_.links);
  const int first_throttle = graph_.link_count() - count_of(throttled_);
  std::vector<char> is_limit(first_throttle);
  for (LinkId link = 0; link < graph_.link_count(); ++link) {
    const auto [a, b] = graph_.ends[link];
    if (flow.by_link[link] != 0 &&
        enters(flow.is_downstream[a] != 0, flow.is_downstream[b] != 0, graph_.one_way[link]))
      is_limit[link < first_throttle ? link : throttled_[link - first_throttle]] = 1;
  }
  Namer namer(network_);
  for (LinkId link = 0; link < links + count_of(ends_.sources); ++link) {
    if (is_limit[link] == 0) continue;
    throughput.bottleneck.push_back(
        namer.of(link < links ? Shock{0, Component::Kind::kLink, link}
                              : Shock{0, Component::Kind::kNode, graph_.ends[link].b - 2}));
  }
  return throughput;
}

}  // namespace rarenet
