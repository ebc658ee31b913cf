// The report's pictures, as inline SVG.
#pragma once

#include <string>
#include <vector>

#include "rarenet/network.hpp"
#include "rarenet/result.hpp"

namespace rarenet {

/// The network, with each link coloured by its own share of the failures plus that of its groups.
std::string network_map(const Network& network, const Result& result);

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

/// A line with a band around it, on a logarithmic scale. Points whose value is zero are left out.
std::string band_plot(const std::vector<PlotPoint>& points, const PlotAxes& axes);

}  // namespace rarenet
