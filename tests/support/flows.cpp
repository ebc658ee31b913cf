#include "tests/support/flows.hpp"

#include <random>

namespace rarenet::testing {
namespace {

constexpr double kEndless = 1e9;

class FlowEnumerator {
 public:
  explicit FlowEnumerator(const Network& network)
      : network_(network), gives_(network.nodes.size()), takes_(network.nodes.size()) {
    std::vector<size_t> terminals = network.terminals;
    std::vector<size_t> sources = network.sources;
    if (sources.empty()) {
      sources = {terminals.front()};
      terminals.erase(terminals.begin());
    }
    for (const size_t node : sources)
      gives_[node] = network.demand ? network.nodes[node].supply.value_or(kEndless) : kEndless;
    for (const size_t node : terminals)
      takes_[node] = network.demand ? network.nodes[node].load.value_or(kEndless) : 1;
    demand_ = network.demand ? network.demand->amount : static_cast<double>(terminals.size());
    for (size_t i = 0; i < network.nodes.size(); ++i)
      shocks_.push_back({"", network.nodes[i].q, {}, {i}});
    for (size_t i = 0; i < network.links.size(); ++i)
      shocks_.push_back({"", network.links[i].q, {i}});
    shocks_.insert(shocks_.end(), network.groups.begin(), network.groups.end());
  }

  double run() const {
    std::vector<double> capacities(network_.links.size(), kEndless);
    for (size_t i = 0; i < capacities.size() && network_.demand; ++i)
      capacities[i] =
          std::max(*network_.links[i].capacity, network_.links[i].reverse_capacity.value_or(0));
    return failing(0, capacities, 0);
  }

 private:
  /// Shocks are decided in turn, and then each link's state.
  double failing(size_t next, const std::vector<double>& capacities, unsigned dead) const {
    if (is_short(capacities, dead)) return 1;
    if (next == shocks_.size() + (network_.demand ? capacities.size() : 0)) return 0;
    double sum = 0;
    double rest = 1;
    const auto add = [&](double chance, const std::vector<size_t>& links, double left,
                         unsigned killed) {
      std::vector<double> lower = capacities;
      for (const size_t link : links) lower[link] = std::min(lower[link], left);
      if (chance > 0) sum += chance * failing(next + 1, lower, dead | killed);
      rest -= chance;
    };
    if (next < shocks_.size()) {
      unsigned killed = 0;
      for (const size_t node : shocks_[next].nodes) killed |= 1U << node;
      add(shocks_[next].q, shocks_[next].links, 0, killed);
    } else {
      for (const CapacityState& state : network_.links[next - shocks_.size()].states)
        add(state.probability, {next - shocks_.size()}, state.capacity, 0);
    }
    add(rest, {}, 0, 0);
    return sum;
  }

  bool is_short(const std::vector<double>& capacities, unsigned dead) const {
    for (unsigned side = 0; side < 1U << gives_.size(); ++side) {
      const auto is_in = [](unsigned set, size_t node) { return (set >> node & 1) != 0; };
      double cut = 0;
      for (size_t node = 0; node < gives_.size(); ++node)
        cut += is_in(dead, node) ? 0 : is_in(side, node) ? takes_[node] : gives_[node];
      for (size_t i = 0; i < capacities.size() && cut < demand_; ++i) {
        const Link& link = network_.links[i];
        const bool leaves = is_in(side, link.source) != is_in(side, link.target) &&
                            (is_in(side, link.source) || !network_.directed || !link.one_way);
        if (!leaves || is_in(dead, link.source) || is_in(dead, link.target)) continue;
        const bool is_backward = is_in(side, link.target) && link.reverse_capacity;
        cut += !network_.demand
                   ? capacities[i]
                   : std::min(capacities[i], is_backward ? *link.reverse_capacity : *link.capacity);
      }
      if (cut < demand_ * (1 - 1e-9)) return true;
    }
    return false;
  }

  const Network& network_;
  std::vector<double> gives_;
  std::vector<double> takes_;
  double demand_;
  std::vector<Group> shocks_;
};

}  // namespace

double brute_force_flow(const Network& network) { return FlowEnumerator(network).run(); }

Network random_flow_network(uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto below = [&](size_t count) { return static_cast<size_t>(random() % count); };
  const auto draw_q = [&] {
    return below(24) == 0 ? 1 : std::array{0.0, 0.02, 0.1, 0.1, 0.3}[below(5)];
  };
  // Whole amounts, decimals, or ones that no unit divides.
  const double unit = std::array{1.0, 0.1, std::sqrt(2.0)}[below(3)];
  const auto amount = [&](size_t least, size_t spread) {
    return unit * static_cast<double>(least + below(spread));
  };
  Network network;
  const size_t nodes = 4 + below(2);
  for (size_t i = 0; i < nodes; ++i) network.nodes.push_back({"n" + std::to_string(i)});
  for (size_t i = 0; i < 9; ++i) {
    const size_t from = i % nodes;
    Link& link = network.links.emplace_back(
        Link{from, i < nodes ? (from + 1) % nodes : below(nodes), draw_q()});
    link.capacity = below(10) == 0 ? std::numeric_limits<double>::infinity() : amount(2, 4);
    link.one_way = below(2) == 0;
    if (below(3) == 0) link.states = {{amount(1, 2), 0.2}, {amount(0, 2), 0.05}};
  }
  network.nodes[below(nodes)].q = 0.05;
  network.groups = {{"duct", 0.04, {below(9), below(9)}}};
  if (below(3) == 0) network.groups[0].nodes = {below(nodes)};
  network.terminals = {0, 2};
  if (below(2) == 0) {
    network.sources = {0, 1};
    network.terminals = {1 + below(2), 3};
    network.nodes[0].supply = amount(2, 4);
    network.nodes[1].supply = amount(1, 3);
    for (const size_t terminal : network.terminals) network.nodes[terminal].load = amount(2, 3);
  }
  if (below(4) > 0) network.demand = {amount(2, 3)};
  network.directed = !network.demand || below(2) == 0;
  for (Link& link : network.links) {
    if (seed % 3 == 0 && below(2) == 0) link.reverse_capacity = amount(0, 7);
  }
  return network;
}

Network graded(const std::string& family, int top, double ratio, double epsilon, double demand) {
  Network network = generate_network(family, {.link_q = 0});
  for (Link& link : network.links) {
    link.capacity = top;
    for (int level = 0; level < top; ++level)
      link.states.push_back(
          {static_cast<double>(level), epsilon * std::pow(ratio, top - 1 - level)});
  }
  network.demand = {demand};
  return network;
}

}  // namespace rarenet::testing
