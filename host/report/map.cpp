#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "host/report/figures.hpp"
#include "host/report/format.hpp"
#include "host/report/layout.hpp"
#include "host/report/markup.hpp"

namespace rarenet {
namespace {

constexpr double kWidth = 960;
constexpr double kMostHeight = 620;
constexpr double kMargin = 44;
constexpr size_t kMostLinksDrawn = 50'000;
constexpr std::array kShareSteps{0.001, 0.01, 0.1, 0.3};

/// The CSS classes s0 to s4.
auto shade_of(double share) {
  return std::ranges::upper_bound(kShareSteps, share) - kShareSteps.begin();
}

class Map {
 public:
  Map(const Network& network, const Result& result)
      : network_(network),
        places_(lay_out(network)),
        link_shares_(network.links.size()),
        node_shares_(network.nodes.size()),
        is_bottleneck_(network.links.size()) {
    const Throughput throughput = result.throughput.value_or(Throughput{});
    for (const Component& member : throughput.bottleneck) {
      if (member.kind == Component::Kind::kLink) is_bottleneck_.at(member.index) = 1;
    }
    for (const Importance& row : result.importance) {
      const size_t index = row.component.index;
      if (row.component.kind == Component::Kind::kLink) link_shares_.at(index) += row.share;
      if (row.component.kind == Component::Kind::kNode) node_shares_.at(index) += row.share;
      if (row.component.kind != Component::Kind::kGroup) continue;
      for (const size_t link : network.groups.at(index).links) link_shares_[link] += row.share;
      for (const size_t node : network.groups[index].nodes) node_shares_[node] += row.share;
    }
    fit();
  }

  std::string svg() const {
    return fmt::format(
        R"(<svg class="map" viewBox="0 0 {} {:.0f}" role="img" aria-label="The network">{}{}</svg>)",
        kWidth, height_, links(), nodes());
  }

 private:
  void fit() {
    const auto [left, right] = std::ranges::minmax(places_, {}, &Position::x);
    const auto [bottom, top] = std::ranges::minmax(places_, {}, &Position::y);
    const double scale = 1 / std::max({(right.x - left.x) / (kWidth - 3 * kMargin),
                                       (top.y - bottom.y) / (kMostHeight - 2 * kMargin), 1e-200});
    height_ = (top.y - bottom.y) * scale + 2 * kMargin;
    for (Position& place : places_)
      place = {kWidth / 2 + (place.x - (left.x + right.x) / 2) * scale,
               kMargin + (top.y - place.y) * scale};
  }

  /// The weightiest are drawn last, and parallel links bow to either side.
  std::string links() const {
    const std::vector<std::string> names = link_names(network_);
    std::map<std::pair<size_t, size_t>, int> drawn_between;
    std::array<std::string, kShareSteps.size() + 1> layers;
    std::string all;
    for (size_t index = 0; index < names.size(); ++index) {
      const auto [from, to] =
          std::minmax(network_.links[index].source, network_.links[index].target);
      const Position a = places_[from];
      const Position b = places_[to];
      const int earlier = drawn_between[{from, to}]++;
      const int lane = earlier % 2 == 0 ? -earlier / 2 : (earlier + 1) / 2;
      const double bow = 9 * std::clamp(lane, -4, 4) / (std::hypot(a.x - b.x, a.y - b.y) + 1);
      const auto shade = shade_of(link_shares_[index]);
      const std::string path = fmt::format("M{:.1f} {:.1f}Q{:.1f} {:.1f} {:.1f} {:.1f}", a.x, a.y,
                                           (a.x + b.x) / 2 + bow * (b.y - a.y),
                                           (a.y + b.y) / 2 - bow * (b.x - a.x), b.x, b.y);
      if (is_bottleneck_[index] != 0)
        all += fmt::format(R"(<path class="bottleneck" d="{}"/>)", path);
      layers[shade] += fmt::format(
          R"(<path class="link s{}" d="{}"><title>link {}: q = {:.3g}, share {}</title></path>)",
          shade, path, escaped(names[index]), network_.links[index].q,
          percent(std::min(link_shares_[index], 1.0)));
    }
    for (const std::string& layer : layers) all += layer;
    return all;
  }

  std::string nodes() const {
    constexpr size_t kMostLabels = 45;
    const double radius = std::clamp(28 / std::sqrt(static_cast<double>(places_.size())), 1.0, 4.0);
    std::vector<const char*> roles(places_.size(), "");
    for (const size_t node : network_.terminals) roles[node] = " terminal";
    for (const size_t node : network_.sources) roles[node] = " source";
    const bool few_ends = network_.terminals.size() + network_.sources.size() <= 12;
    std::string dots;
    std::string ends;
    std::string labels;
    for (size_t index = 0; index < places_.size(); ++index) {
      const Node& node = network_.nodes[index];
      const std::string name = escaped(node.label.empty() ? node.id : node.label);
      const bool stands_out = *roles[index] != 0 && few_ends;
      const auto shade = shade_of(node_shares_[index]);
      const auto [x, y] = places_[index];
      (stands_out ? ends : dots) += fmt::format(
          R"(<circle class="node s{}{}" cx="{:.1f}" cy="{:.1f}" r="{:.1f}"><title>node {} ({}): share {}</title></circle>)",
          shade, stands_out ? roles[index] : "", x, y,
          stands_out ? 7 : radius + static_cast<double>(shade), escaped(node.id), name,
          percent(node_shares_[index]));
      if (!stands_out && places_.size() > kMostLabels) continue;
      labels += fmt::format(R"(<text class="label{}" x="{:.1f}" y="{:.1f}">{}</text>)",
                            stands_out ? " strong" : "", x, y - (stands_out ? 12 : 8), name);
    }
    return dots + ends + labels;
  }

  const Network& network_;
  std::vector<Position> places_;
  std::vector<double> link_shares_;
  std::vector<double> node_shares_;
  std::vector<char> is_bottleneck_;
  double height_ = 0;
};

}  // namespace

std::string network_map(const Network& network, const Result& result) {
  if (std::max(network.links.size(), network.nodes.size()) > kMostLinksDrawn)
    return fmt::format("<p>Networks of more than {} links are not drawn.</p>", kMostLinksDrawn);
  std::string legend =
      fmt::format(R"(<span><i class="s0"></i>under {}</span>)", percent(kShareSteps[0]));
  for (const double step : kShareSteps)
    legend +=
        fmt::format(R"(<span><i class="s{}"></i>from {}</span>)", shade_of(step), percent(step));
  return Map(network, result).svg() +
         R"(<p class="legend">Share of failures, with shared-risk groups: )" + legend +
         R"(<span><b class="terminal"></b>terminal</span>)" +
         (network.sources.empty() ? "" : R"(<span><b class="source"></b>source</span>)") +
         (result.throughput && !result.throughput->bottleneck.empty()
              ? R"(<span><i class="bottleneck"></i>bottleneck</span>)"
              : "") +
         "</p>";
}

}  // namespace rarenet
