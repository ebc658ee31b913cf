#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/report/figures.hpp"
#include "host/report/format.hpp"

namespace rarenet {
namespace {

constexpr double kLeft = 78;
constexpr double kRight = 445;
constexpr double kTop = 12;
constexpr double kBottom = 232;

/// Maps logarithms to pixels.
struct Axis {
  double low;
  double high;
  double from;
  double to;
  bool is_linear = false;

  double operator()(double value) const {
    return std::lerp(from, to, (std::clamp(value, low, high) - low) / (high - low));
  }

  /// Whole powers of ten if the axis spans a few, and otherwise evenly spaced values.
  std::vector<double> ticks() const {
    const bool whole = high - low >= 2 || is_linear;
    const double decade = std::pow(10, std::floor(std::log10((high - low) / 2)));
    const double step = is_linear ? decade * ((high - low) / decade > 12  ? 5
                                              : (high - low) / decade > 6 ? 2
                                                                          : 1)
                        : whole   ? std::ceil((high - low) / 6)
                                  : (high - low) / 3;
    const double first = whole ? std::ceil(low / step) * step : low;
    std::vector<double> values;
    for (int i = 0; first + i * step <= high + 1e-6 * step; ++i) values.push_back(first + i * step);
    return values;
  }

  std::string label(double value) const {
    if (is_linear) return fmt::format("{:g}", value);
    if (std::abs(value) <= 3 && high - low >= 2) return fmt::format("{:g}", std::pow(10, value));
    if (high - low >= 2) return fmt::format("1e{:.0f}", value);
    return scientific({std::pow(10, value), value},
                      std::clamp(1 - static_cast<int>(std::floor(std::log10(high - low))), 1, 4));
  }
};

}  // namespace

std::string band_plot(const std::vector<PlotPoint>& all_points, const PlotAxes& axes) {
  std::vector<PlotPoint> points = all_points;
  std::erase_if(points, [](const PlotPoint& point) { return std::isinf(point.value.log10); });
  if (points.size() < 2) return "";
  const Axis x{points.front().x, points.back().x, kLeft, kRight, axes.is_linear};
  Axis y{points[0].value.log10 - 1e-4, points[0].value.log10 + 1e-4, kBottom, kTop};
  for (const PlotPoint& point : points) {
    y.low = std::min(y.low, std::max(point.interval.low.log10, point.value.log10 - 0.3));
    y.high = std::max(y.high, std::min(point.interval.high.log10, point.value.log10 + 0.3));
  }
  std::string body;
  if (axes.marks_five_nines) {
    y.low = std::min(y.low, -5.3);
    y.high = std::max(y.high, -4.7);
    body = fmt::format(
        R"(<path class="mark" d="M{} {:.1f}H{}"/><text class="mark" x="{}" y="{:.1f}">five nines</text>)",
        kLeft, y(-5), kRight, kLeft + 36, y(-5) - 5);
  }
  for (const double tick : y.ticks()) {
    body += fmt::format(
        R"(<path class="grid" d="M{} {:.1f}H{}"/><text class="y" x="{}" y="{:.1f}">{}</text>)",
        kLeft, y(tick), kRight, kLeft - 6, y(tick) + 4, y.label(tick));
  }
  for (const double tick : x.ticks())
    body +=
        fmt::format(R"(<text x="{:.1f}" y="{}">{}</text>)", x(tick), kBottom + 18, x.label(tick));
  std::string line;
  std::string upper;
  std::string lower;
  std::string dots;
  for (const PlotPoint& point : points) {
    const double at = x(point.x);
    line += fmt::format("{:.1f},{:.1f} ", at, y(point.value.log10));
    upper += fmt::format("{:.1f},{:.1f} ", at, y(point.interval.high.log10));
    lower.insert(0, fmt::format("{:.1f},{:.1f} ", at, y(point.interval.low.log10)));
    dots +=
        fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.5"><title>{:g}: {}</title></circle>)",
                    at, y(point.value.log10), axes.is_linear ? point.x : std::pow(10, point.x),
                    scientific(point.value));
  }
  return fmt::format(
      R"(<svg class="plot" viewBox="0 0 470 275" role="img" aria-label="Unreliability by {0}">{1}<polygon points="{2}{3}"/>)"
      R"(<polyline points="{4}"/>{5}<text x="{6}" y="270">{0}</text></svg>)",
      axes.x_title, body, upper, lower, line, dots, (kLeft + kRight) / 2);
}

}  // namespace rarenet
