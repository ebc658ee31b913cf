// A network and the independent events that take its parts down.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#pragma GCC visibility push(default)
namespace rarenet {

/// Longitude and latitude where the network is `geographic`; otherwise any plane coordinates.
struct Position {
  double x = 0;
  double y = 0;
};

struct Node {
  std::string id;
  double q = 0;  ///< Probability that the node fails, taking its links with it.
  std::string label{};
  std::optional<Position> position{};
  std::optional<double> supply{};  ///< The most that it gives as a source. Empty: no limit.
  std::optional<double> load{};    ///< The most that it takes as a terminal. Empty: no limit.
  std::optional<double> mttr{};    ///< Mean time to repair, in hours.
  std::optional<double> customers{};
  /// Where the load varies, `load` is its peak and this its mean, which energy not served goes by.
  std::optional<double> mean_load{};
};

/// A link's reduced capacity.
struct CapacityState {
  double capacity = 0;
  double probability = 0;
};

/// Parallel links and loops are allowed.
struct Link {
  std::size_t source = 0;  ///< Index into Network::nodes.
  std::size_t target = 0;
  double q = 0;  ///< Probability that the link fails on its own.
  std::string id{};
  std::optional<double> capacity{};     ///< Either way along a two-way link. It may be infinite.
  std::vector<CapacityState> states{};  ///< The remaining probability is at `capacity`.
  bool one_way = true;           ///< From source to target, but only if the network is `directed`.
  std::optional<double> mttr{};  ///< Mean time to repair, in hours.
  /// From target to source along a two-way link, where that differs from `capacity`.
  std::optional<double> reverse_capacity{};
};

/// Links and nodes that fail together, such as the fibres in one duct.
struct Group {
  std::string name;
  double q = 0;
  std::vector<std::size_t> links{};
  std::vector<std::size_t> nodes{};
  std::optional<double> mttr{};  ///< Mean time to repair, in hours.
};

struct Demand {
  double amount = 0;
  /// Of the terminals' total load or, where they have none, of the flow with everything up.
  bool is_share = false;
};

/// Without sources, the network works when all terminals are connected to each other. With
/// sources, it works when each terminal reaches a working source. If it is `directed`, each must be
/// reached from a source, or else from the first terminal.
///
/// With a `demand`, it works when that much can flow from the sources to the terminals. Only then
/// do capacities, states, supplies and loads count. With no terminals, they are the nodes with a
/// load. With no sources, they are the nodes with a supply, or else the first of exactly two
/// terminals.
struct Network {
  std::vector<Node> nodes;
  std::vector<Link> links;
  std::vector<Group> groups;
  std::vector<std::size_t> terminals;
  std::vector<std::size_t> sources;
  bool geographic = false;
  bool directed = false;
  std::optional<Demand> demand{};
  /// Of every capacity, load, supply and demand, such as "MW". Empty if none is stated.
  std::string unit{};
};

/// How many links, nodes and groups can fail. Under a demand, each state of a link counts too.
std::size_t count_shocks(const Network& network);

/// Each link's id if it is unique, or else "source-target", with "#1", "#2" ... where parallel.
std::vector<std::string> link_names(const Network& network);

}  // namespace rarenet
#pragma GCC visibility pop
