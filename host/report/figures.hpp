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
  double log10_x;
  Magnitude value;
  Interval interval;
};

/// A line with a band around it, on logarithmic axes. Points whose value is zero are left out.
std::string band_plot(const std::vector<PlotPoint>& points, const std::string& x_title);

}  // namespace rarenet
