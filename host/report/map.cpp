#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "host/model/names.hpp"
#include "host/report/figures.hpp"
#include "host/report/layout.hpp"
#include "host/report/page.hpp"

namespace rarenet {
namespace {

constexpr double kWidth = 960;
constexpr double kMargin = 44;
constexpr size_t kMostLinksDrawn = 50'000;
constexpr size_t kMostLabels = 45;
constexpr size_t kNodesInCloseUp = 30;

/// Where the CSS classes s1 to s4 begin.
using ShadeSteps = std::array<double, 4>;
constexpr ShadeSteps kShareSteps{0.001, 0.01, 0.1, 0.3};

auto shade_of(double value, const ShadeSteps& steps) {
  return std::isnan(value) ? 0 : std::ranges::upper_bound(steps, value) - steps.begin();
}

/// Powers of ten, down from that of the worst node.
ShadeSteps risk_steps(std::vector<double> risks) {
  std::erase_if(risks, [](double risk) { return !std::isfinite(risk) || risk == 0; });
  if (risks.empty()) return {-4, -3, -2, -1};
  const auto [best, worst] = std::ranges::minmax(risks);
  const double stride = std::clamp(std::ceil((worst - best) / 4), 1.0, 3.0);
  const double top = std::floor(worst + 1e-9) - 1e-9;
  return {top - 3 * stride, top - 2 * stride, top - stride, top};
}

/// The part of the plane that holds some nodes, fitted to the page's width.
struct View {
  View(const std::vector<Position>& held, double most_height) {
    const auto [left, right] = std::ranges::minmax(held, {}, &Position::x);
    const auto [bottom, top] = std::ranges::minmax(held, {}, &Position::y);
    scale = 1 / std::max({(right.x - left.x) / (kWidth - 3 * kMargin),
                          (top.y - bottom.y) / (most_height - 2 * kMargin), 1e-200});
    height = (top.y - bottom.y) * scale + 2 * kMargin;
    origin = {(left.x + right.x) / 2, top.y};
  }

  Position pixel_of(Position place) const {
    return {kWidth / 2 + (place.x - origin.x) * scale, kMargin + (origin.y - place.y) * scale};
  }
  Position place_of(Position pixel) const {
    return {origin.x + (pixel.x - kWidth / 2) / scale, origin.y - (pixel.y - kMargin) / scale};
  }
  bool shows(Position place) const {
    const Position pixel = pixel_of(place);
    return pixel.x >= 0 && pixel.x <= kWidth && pixel.y >= 0 && pixel.y <= height;
  }

  double scale;
  double height;
  Position origin;
};

/// Keeps labels from lying on each other.
class LabelPlacer {
 public:
  bool claim(Position at, size_t letters) {
    const double half = 3.3 * static_cast<double>(letters) + 2;
    const auto overlaps = [&](const std::pair<Position, double>& other) {
      return std::abs(other.first.y - at.y) < 12 &&
             std::abs(other.first.x - at.x) < half + other.second;
    };
    if (std::ranges::any_of(taken_, overlaps)) return false;
    taken_.emplace_back(at, half);
    return true;
  }

 private:
  std::vector<std::pair<Position, double>> taken_;
};

class Map {
 public:
  Map(const Network& network, const MapMarks& marks)
      : network_(network),
        marks_(marks),
        places_(lay_out(network)),
        risk_steps_(risk_steps(marks.node_risks)),
        roles_(places_.size(), ""),
        concern_(places_.size()) {
    constexpr size_t kMostEnds = 12;
    if (network.terminals.size() + network.sources.size() <= kMostEnds &&
        marks.node_risks.empty()) {
      for (const size_t node : network.terminals) roles_[node] = " terminal";
    }
    for (size_t i = 0; network.sources.size() <= kMostEnds && i < network.sources.size(); ++i)
      roles_[network.sources[i]] = " source";
    for (size_t node = 0; node < places_.size(); ++node) {
      const double risk = marks.node_risks.empty() ? std::nan("") : marks.node_risks[node];
      concern_[node] = (std::isnan(risk) ? 0 : 1e3 * std::pow(10, risk - risk_steps_.back())) +
                       marks.node_shares[node];
    }
    for (size_t link = 0; link < network.links.size(); ++link) {
      for (const size_t end : {network.links[link].source, network.links[link].target})
        concern_[end] += marks.link_shares[link];
    }
  }

  std::string html() const {
    const View whole(places_, 620);
    const std::optional<View> near = close_up();
    if (!near) return svg(whole, "The network", "") + legend();
    const Position first = whole.pixel_of(near->place_of({0, 0}));
    const Position last = whole.pixel_of(near->place_of({kWidth, near->height}));
    const std::string frame =
        fmt::format(R"(<rect class="frame" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"/>)",
                    first.x - 3, first.y - 3, last.x - first.x + 6, last.y - first.y + 6);
    return svg(whole, "The network", frame) + legend() +
           section("close-up", "Where the risk is", "The framed part of the map.",
                   svg(*near, "A close-up", ""));
  }

 private:
  /// Around the node that is of most concern, if the whole map is too crowded for names.
  std::optional<View> close_up() const {
    const auto focus = std::ranges::max_element(concern_);
    if (places_.size() <= 2 * kMostLabels || *focus <= 0) return std::nullopt;
    const Position centre = places_[focus - concern_.begin()];
    std::vector<Position> nearest = places_;
    std::ranges::sort(nearest, {}, [&](Position place) {
      return std::max(std::abs(place.x - centre.x) / 2.5, std::abs(place.y - centre.y));
    });
    nearest.resize(kNodesInCloseUp);
    const View view(nearest, 400);
    return view.scale < 1e199 ? std::optional(view) : std::nullopt;
  }

  std::string svg(const View& view, const char* name, const std::string& on_top) const {
    return fmt::format(
        R"(<svg class="map" viewBox="0 0 {} {:.0f}" role="img" aria-label="{}">{}{}{}</svg>)",
        kWidth, view.height, name, links(view), nodes(view), on_top);
  }

  /// The weightiest are drawn last, and parallel links bow to either side.
  std::string links(const View& view) const {
    Namer namer(network_);
    std::map<std::pair<size_t, size_t>, int> drawn_between;
    std::array<std::string, kShareSteps.size() + 1> layers;
    std::string all;
    for (int index = 0; index < count_of(network_.links); ++index) {
      const auto [from, to] =
          std::minmax(network_.links[index].source, network_.links[index].target);
      if (!view.shows(places_[from]) && !view.shows(places_[to])) continue;
      const Position a = view.pixel_of(places_[from]);
      const Position b = view.pixel_of(places_[to]);
      const int earlier = drawn_between[{from, to}]++;
      const int lane = earlier % 2 == 0 ? -earlier / 2 : (earlier + 1) / 2;
      const double bow = 9 * std::clamp(lane, -4, 4) / (std::hypot(a.x - b.x, a.y - b.y) + 1);
      const auto shade = shade_of(marks_.link_shares[index], kShareSteps);
      const std::string path = fmt::format("M{:.1f} {:.1f}Q{:.1f} {:.1f} {:.1f} {:.1f}", a.x, a.y,
                                           (a.x + b.x) / 2 + bow * (b.y - a.y),
                                           (a.y + b.y) / 2 - bow * (b.x - a.x), b.x, b.y);
      if (marks_.halo_links[index] != 0) all += fmt::format(R"(<path class="halo" d="{}"/>)", path);
      layers[shade] += fmt::format(
          R"(<path class="link s{}" d="{}"><title>{}: q = {:.3g}, share {}</title></path>)", shade,
          path, escaped(list_members({namer.of({0, Component::Kind::kLink, index})})),
          network_.links[index].q, percent(std::min(marks_.link_shares[index], 1.0)));
    }
    for (const std::string& layer : layers) all += layer;
    return all;
  }

  /// Those of most concern are drawn last, and get their names first.
  std::string nodes(const View& view) const {
    std::vector<int> shown = indices(count_of(places_));
    std::erase_if(shown, [&](int node) { return !view.shows(places_[node]); });
    std::ranges::stable_sort(shown, std::greater<>(), [&](int node) {
      return std::pair(*roles_[node] != 0, concern_[node]);
    });
    const double radius = std::clamp(28 / std::sqrt(static_cast<double>(shown.size())), 1.0, 4.0);
    const bool has_risks = !marks_.node_risks.empty();
    LabelPlacer placer;
    std::vector<std::string> dots;
    std::string labels;
    for (const int index : shown) {
      const std::string& name = label_of(network_.nodes[index]);
      const bool stands_out = *roles_[index] != 0;
      const double risk = has_risks ? marks_.node_risks[index] : std::nan("");
      const auto shade = has_risks ? shade_of(risk, risk_steps_)
                                   : shade_of(marks_.node_shares[index], kShareSteps);
      const auto [x, y] = view.pixel_of(places_[index]);
      dots.push_back(fmt::format(
          R"(<circle class="node s{}{}" cx="{:.1f}" cy="{:.1f}" r="{:.1f}"><title>{}: {}</title></circle>)",
          shade, roles_[index], x, y,
          stands_out ? 7 : radius + static_cast<double>(shade) * std::min(1.0, radius / 2),
          escaped(list_members({{Component::Kind::kNode, 0, network_.nodes[index].id, name}})),
          std::isnan(risk) ? "share " + percent(marks_.node_shares[index])
                           : "out " + downtime_per_year(std::pow(10, risk)) + " a year"));
      if (marks_.halo_nodes[index] != 0)
        dots.push_back(
            fmt::format(R"(<circle class="halo" cx="{:.1f}" cy="{:.1f}" r="6"/>)", x, y));
      const Position at{x, y - (stands_out ? 12 : 9)};
      if ((!stands_out && shown.size() > 2 * kMostLabels) ||
          !placer.claim(at, name.size() * (stands_out ? 4 : 3) / 3))
        continue;
      labels += fmt::format(R"(<text class="label{}" x="{:.1f}" y="{:.1f}">{}</text>)",
                            stands_out ? " strong" : "", at.x, at.y, escaped(name));
    }
    std::string all;
    for (auto dot = dots.rbegin(); dot != dots.rend(); ++dot) all += *dot;
    return all + labels;
  }

  std::string legend() const {
    const auto scale = [](const char* tag, const ShadeSteps& steps, const auto& name) {
      std::string keys =
          fmt::format(R"(<span><{0} class="s0"></{0}>under {1}</span>)", tag, name(steps[0]));
      for (const double step : steps)
        keys += fmt::format(R"(<span><{0} class="s{1}"></{0}>from {2}</span>)", tag,
                            shade_of(step, steps), name(step));
      return keys;
    };
    const auto has_any = [](const auto& marks) {
      return std::ranges::any_of(marks, [](auto mark) { return mark > 0; });
    };
    std::string html = R"(<p class="legend">)";
    if (!marks_.node_risks.empty())
      html += "A node's unreliability: " +
              scale("u", risk_steps_, [](double step) { return fmt::format("1e{:.0f}", step); }) +
              "<br>";
    if (has_any(marks_.link_shares) || has_any(marks_.node_shares))
      html += "Share of failures, with shared-risk groups: " + scale("i", kShareSteps, percent);
    for (const std::string_view role : {" terminal", " source"}) {
      if (std::ranges::count(roles_, role) > 0)
        html += fmt::format(R"(<span><b class="{0}"></b>{0}</span>)", role.substr(1));
    }
    if (has_any(marks_.halo_links) || has_any(marks_.halo_nodes))
      html += fmt::format(R"(<span><i class="halo"></i>{}</span>)", marks_.halo_name);
    return html + "</p>";
  }

  const Network& network_;
  const MapMarks& marks_;
  std::vector<Position> places_;
  ShadeSteps risk_steps_;
  std::vector<const char*> roles_;  // As CSS classes.
  std::vector<double> concern_;
};

}  // namespace

void MapMarks::add_share(const Network& network, const Component& component, double share) {
  if (component.kind == Component::Kind::kLink) link_shares.at(component.index) += share;
  if (component.kind == Component::Kind::kNode) node_shares.at(component.index) += share;
  if (component.kind != Component::Kind::kGroup) return;
  for (const size_t link : network.groups.at(component.index).links) link_shares[link] += share;
  for (const size_t node : network.groups[component.index].nodes) node_shares[node] += share;
}

std::string network_map(const Network& network, const MapMarks& marks) {
  if (std::max(network.links.size(), network.nodes.size()) > kMostLinksDrawn)
    return fmt::format("<p>Networks of more than {} links are not drawn.</p>", kMostLinksDrawn);
  return Map(network, marks).html();
}

}  // namespace rarenet
