// The report's pictures, as inline SVG.
#pragma once

#include <string>
#include <vector>

#include "rarenet/network.hpp"
#include "rarenet/result.hpp"

namespace rarenet {

/// What a map shows beside the network itself.
struct MapMarks {
  explicit MapMarks(const Network& network)
      : link_shares(network.links.size()),
        node_shares(network.nodes.size()),
        halo_links(network.links.size()),
        halo_nodes(network.nodes.size()) {}

  /// A group's goes to each of its members.
  void add_share(const Network& network, const Component& component, double share);

  std::vector<double> link_shares;
  std::vector<double> node_shares;
  /// By node: the logarithm of its unreliability, or NaN. If given, they colour the nodes.
  std::vector<double> node_risks;
  std::vector<char> halo_links;
  std::vector<char> halo_nodes;
  const char* halo_name = "";
};

/// With its legend, and for a large network a close-up of where the risk is.
std::string network_map(const Network& network, const MapMarks& marks);

struct PlotPoint {
  double x;  ///< Its logarithm, unless the axis is linear.
  Magnitude value;
  Interval interval;
};

struct PlotAxes {
  std::string x_title;
  bool is_linear = false;
  bool marks_five_nines = false;
};

/// A line with a band around it, on a logarithmic scale. Points whose value is zero are left out,
/// and fewer than two make no plot.
std::string band_plot(const std::vector<PlotPoint>& points, const PlotAxes& axes);

}  // namespace rarenet
