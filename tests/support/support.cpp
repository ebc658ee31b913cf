#include "tests/support/support.hpp"

#include <array>
#include <fstream>
#include <nlohmann/json.hpp>
#include <random>

#include "host/base/strings.hpp"
#include "host/methods/permutation/circuit.hpp"

namespace rarenet::testing {
namespace {

bool works(const Network& network, const std::vector<bool>& link_down,
           const std::vector<bool>& node_down) {
  std::vector<bool> reached(network.nodes.size());
  for (const size_t start :
       network.sources.empty() ? std::vector{network.terminals[0]} : network.sources)
    reached[start] = !node_down[start];
  for (size_t round = 0; round < network.nodes.size(); ++round) {
    for (size_t i = 0; i < network.links.size(); ++i) {
      const Link& link = network.links[i];
      if (link_down[i] || node_down[link.source] || node_down[link.target]) continue;
      reached[link.source] = reached[link.target] = reached[link.source] || reached[link.target];
    }
  }
  return std::ranges::all_of(network.terminals, [&](size_t terminal) { return reached[terminal]; });
}

/// Components are decided in turn. A failure ends the branch, since more cannot mend it.
double failing(const Network& network, const std::vector<Group>& shocks, size_t next,
               std::vector<bool> link_down, std::vector<bool> node_down) {
  if (next == shocks.size()) return 0;
  const Group& shock = shocks[next];
  const double if_absent =
      shock.q < 1 ? failing(network, shocks, next + 1, link_down, node_down) : 0;
  if (shock.q == 0) return if_absent;
  for (const size_t link : shock.links) link_down[link] = true;
  for (const size_t node : shock.nodes) node_down[node] = true;
  const double if_present = works(network, link_down, node_down)
                                ? failing(network, shocks, next + 1, link_down, node_down)
                                : 1;
  return (1 - shock.q) * if_absent + shock.q * if_present;
}

}  // namespace

std::vector<Row> read_rows(const std::string& path) {
  std::ifstream file(RARENET_SOURCE_DIR "/" + path);
  std::string line;
  std::getline(file, line);
  const std::vector<std::string> header = split(line, ',');
  std::vector<Row> rows;
  while (std::getline(file, line)) {
    const std::vector<std::string> cells = split(line, ',');
    Row& row = rows.emplace_back();
    for (size_t i = 0; i < header.size(); ++i) row[header[i]] = cells.at(i);
  }
  if (rows.empty()) throw std::runtime_error("no rows in " + path);
  return rows;
}

Case named_case(const std::string& name) {
  for (Row& row : read_rows("bench/data/cases.csv")) {
    if (row["case"] != name) continue;
    ModelOptions options{.perfect_terminals = !row["perfect_terminals"].empty()};
    if (!row["terminals"].empty()) options.terminals = split(row["terminals"], ' ');
    if (!row["link_q"].empty()) options.link_q = std::stod(row["link_q"]);
    if (!row["node_q"].empty()) options.node_q = std::stod(row["node_q"]);
    return {generate_network(row["family"], options), std::stod(row["unreliability"])};
  }
  throw std::runtime_error("no case " + name);
}

Network too_wide_for_a_circuit(Network network) {
  const size_t first = network.nodes.size() - 1;
  for (size_t node = first + 1; node < first + 36; ++node) {
    network.nodes.push_back({"clique " + std::to_string(node)});
    for (size_t other = first; other < node; ++other)
      network.links.push_back({other, node, network.links[0].q});
  }
  EXPECT_FALSE(compile_circuit(build_model(network), false));
  return network;
}

Network ducted_bridge() {
  return {{{"A"}, {"B"}, {"C", 0.03}, {"D"}},
          {{0, 2, 0.2}, {0, 3, 0.05}, {2, 3, 0.4}, {2, 1, 0.1}, {3, 1, 0.15}},
          {{"duct", 0.02, {1, 3}}},
          {0, 1},
          {}};
}

double brute_force(const Network& network) {
  std::vector<Group> shocks = network.groups;
  for (size_t i = 0; i < network.links.size(); ++i) shocks.push_back({"", network.links[i].q, {i}});
  for (size_t i = 0; i < network.nodes.size(); ++i)
    shocks.push_back({"", network.nodes[i].q, {}, {i}});
  const std::vector<bool> links_up(network.links.size());
  const std::vector<bool> nodes_up(network.nodes.size());
  return works(network, links_up, nodes_up) ? failing(network, shocks, 0, links_up, nodes_up) : 1;
}

Network random_network(uint64_t seed, int dependence) {
  std::mt19937_64 random(seed);
  const auto below = [&](size_t count) { return static_cast<size_t>(random() % count); };
  // A third have equal rates, a third similar ones, and a third very different ones.
  const size_t spread = below(3);
  const auto draw_q = [&]() -> double {
    const size_t kind = below(16);
    if (kind < 2) return static_cast<double>(kind);
    return spread == 0   ? 0.25
           : spread == 1 ? 0.15 + 0.02 * static_cast<double>(below(10))
                         : std::array{0.01, 0.1, 0.3, 0.5, 0.7}[below(5)];
  };
  Network network;
  const size_t nodes = 4 + below(3);
  for (size_t i = 0; i < nodes; ++i) network.nodes.push_back({"n" + std::to_string(i)});
  for (size_t i = nodes + 3 + below(4); i > 0; --i)
    network.links.push_back({i % nodes, below(nodes), draw_q()});
  for (size_t i = 0, count = 2 + below(4) / 2 * below(3); i < count; ++i)
    network.terminals.push_back(i);
  if (below(5) == 0) network.sources = {nodes - 1, nodes - 2};
  for (size_t i = dependence > 0 ? 3 : 0; i > 0; --i) {
    const double q = draw_q();
    network.nodes[below(nodes)].q = q == 1 && below(2) == 0 ? 0 : q;
  }
  for (size_t i = dependence > 1 ? 2 : 0; i > 0; --i) {
    Group& group = network.groups.emplace_back(Group{"g" + std::to_string(i), draw_q()});
    group.links = {below(network.links.size()), below(network.links.size())};
    if (below(3) == 0) group.nodes = {below(nodes)};
  }
  return network;
}

// Sanitizers look for faults, not for bias, and are five times slower: they get a quarter of the
// replications.
#ifdef RARENET_SANITIZED
constexpr double kErrorScale = 2;
#else
constexpr double kErrorScale = 1;
#endif

Options plain(const std::string& method, std::optional<double> rel_error,
              std::optional<uint64_t> replications) {
  if (rel_error) *rel_error *= kErrorScale;
  return {.method = method,
          .device = "cpu",
          .rel_error = rel_error,
          .time_limit = 900,
          .replications = replications,
          .cross_check = false};
}

::testing::AssertionResult agrees(const std::optional<Magnitude>& estimate,
                                  std::optional<double> relative_error, double truth, double errors,
                                  double detectable) {
  if (!estimate || !relative_error)
    return ::testing::AssertionFailure() << "no estimate with an error";
  const double allowed = std::max(errors * *relative_error, 1e-9);
  const bool holds = allowed < kErrorScale * detectable &&
                     std::abs(estimate->value - truth) <= allowed * estimate->value;
  return ::testing::AssertionResult(holds)
         << estimate->value << " +/- " << *relative_error << " for a truth of " << truth;
}

std::vector<HypoexponentialVector> hypoexponential_vectors() {
  std::ifstream file(RARENET_SOURCE_DIR "/tests/data/hypoexponential.json");
  std::vector<HypoexponentialVector> vectors;
  for (const auto& entry : nlohmann::json::parse(file))
    vectors.push_back({entry["name"], entry["rates"], entry["log_tail"], entry["log_cdf"]});
  return vectors;
}

}  // namespace rarenet::testing
