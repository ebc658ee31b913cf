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
};

/// An undirected link. Parallel links and loops are allowed.
struct Link {
  std::size_t source = 0;  ///< Index into Network::nodes.
  std::size_t target = 0;
  double q = 0;  ///< Probability that the link fails on its own.
  std::string id{};
};

/// Links and nodes that fail together, such as the fibres in one duct.
struct Group {
  std::string name;
  double q = 0;
  std::vector<std::size_t> links{};
  std::vector<std::size_t> nodes{};
};

/// Without sources, the network works when all terminals are connected to each other. With
/// sources, it works when each terminal reaches a working source.
struct Network {
  std::vector<Node> nodes;
  std::vector<Link> links;
  std::vector<Group> groups;
  std::vector<std::size_t> terminals;
  std::vector<std::size_t> sources;
  bool geographic = false;
};

/// How many links, nodes and groups can fail.
std::size_t count_shocks(const Network& network);

/// Each link's id if it is unique, or else "source-target", with "#1", "#2" ... where parallel.
std::vector<std::string> link_names(const Network& network);

}  // namespace rarenet
#pragma GCC visibility pop
