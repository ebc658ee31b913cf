// Reading and generating networks. Everything here throws InputError on bad input.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rarenet/network.hpp"

#pragma GCC visibility push(default)
namespace rarenet {

/// The command line's model options.
struct ModelOptions {
  std::vector<std::string> terminals{};  ///< Ids or labels, or just "all". Empty: as in the file.
  std::vector<std::string> sources{};
  std::optional<double> link_q{};  ///< For links that the file gives no failure data.
  std::optional<double> node_q{};
  std::optional<double> link_q_per_km{};
  bool perfect_terminals = false;
  std::string groups{};                          ///< Path of a table of shared-risk groups.
  std::map<std::string, std::string> columns{};  ///< Role to column name, or to position from 1.
  std::string opposite_arcs = "merge";           ///< Or "keep".
  bool undirected = false;
  std::string encoding{};     ///< An iconv name. Empty: detected.
  std::string length_unit{};  ///< km, m, mi or ft. Empty: from the column's name, else km.
  std::string decimal{};      ///< "point" or "comma". Empty: detected.
  std::string letter_case{};  ///< "keep" or "ignore", for a table with names such as "a" and "A".
  /// Accept a file with no terminals, or with links that have no failure data. Their q is NaN.
  bool allow_incomplete = false;
  std::string nodes{};  ///< Path of a table with one row for each node.
  /// Links with this status are dropped. Several are parted by commas.
  std::string out_of_service{};
  /// An amount such as "30" or "10 Gb/s", or a share such as "95%". Empty: capacities play no part.
  std::string demand{};
  std::optional<double>
      link_capacity{};  ///< For links that the file gives none. It may be infinite.
  bool directed = false;
  std::optional<double> mttr{};  ///< Hours to repair a component that the file gives no such time.
  /// Read for outages(): sources are needed, the terminals default to all other nodes, and a bad
  /// load, count of customers or repair time is an error.
  bool for_outages = false;
  /// Path of a table that gives the network's links failure data, capacities or a status.
  std::string links{};
  std::string link_capacity_unit{};  ///< Empty: that of the other amounts.
  /// Path of the candidates that will be read next, since `columns` may name theirs too.
  std::string candidates{};
};

/// A network, with an account of how its file was understood.
struct Reading {
  Network network;
  std::string format;
  std::string encoding;
  std::map<std::string, std::string> columns;  ///< Role to the column or attribute that played it.
  std::vector<std::string> notes;              ///< What was taken for what.
  std::vector<std::string> warnings;           ///< Choices that the user should check.
};

/// Reads a file in any format of docs/formats.md, or a PyPSA folder; "-" is standard input.
Reading read_network(const std::string& path, const ModelOptions& options = {});

/// The same for bytes in memory. `name` appears in messages.
Reading parse_network(std::string bytes, const std::string& name, const ModelOptions& options = {});

/// A benchmark network such as "dodecahedron" or "grid:20x20".
Network generate_network(std::string_view family, const ModelOptions& options = {});

/// The network as a node-link JSON model file.
std::string to_json(const Network& network);

}  // namespace rarenet
#pragma GCC visibility pop
