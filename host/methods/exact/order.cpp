#include "host/methods/exact/order.hpp"

#include <algorithm>
#include <array>
#include <tuple>

namespace rarenet {
namespace {

/// Some nodes, in the order they were placed. The frontier is those with a neighbour still to come.
struct Prefix {
  std::vector<NodeId> order;
  std::vector<int> waiting;  ///< By node: its neighbours not yet placed, plus kPlaced once it is.
  std::vector<NodeId> frontier;
  int boundary = 0;      ///< Pairs of a placed node and a neighbour that is not, hubs apart.
  size_t looked_at = 0;  ///< The nodes before this in `by_distance_` are placed.
  double cost = 0;
  uint64_t hash = 0;
};

constexpr int kPlaced = 1 << 30;

/// A node with more neighbours is a hub. It stays on the frontier for long whatever the order, so
/// its links do not count as boundary, and they are not looked through at each step.
constexpr int kMostPlainNeighbours = 128;

struct Extension {
  double score;
  double cost;
  uint64_t hash;
  int prefix;
  NodeId node;
};

class BeamSearch {
 public:
  BeamSearch(const Model& model, const std::vector<NodeId>& by_distance)
      : by_distance_(by_distance), offered_(model.nodes, -1) {
    std::vector<NodeId> around;
    for (NodeId node = 0; node < model.nodes; ++node) {
      around.clear();
      for (const Arc arc : model.arcs[node]) around.push_back(arc.to);
      std::ranges::sort(around);
      around.erase(std::unique(around.begin(), around.end()), around.end());
      neighbours_.append(around);
    }
    for (int size = 1; size < count_of(states_); ++size)
      states_[size] = states_[size - 1] * kGrowthPerNode;
  }

  std::vector<NodeId> run(const std::vector<NodeId>& starts, size_t width,
                          Cancellation& cancellation) {
    Prefix empty;
    for (NodeId node = 0; node < neighbours_.size(); ++node)
      empty.waiting.push_back(neighbours_[node].size());
    std::vector<Prefix> beam(starts.size(), empty);
    for (size_t i = 0; i < starts.size(); ++i)
      place(beam[i], {0, 0, hash_of(starts[i]), 0, starts[i]});
    std::vector<Prefix> next;
    for (int placed = 1; placed < neighbours_.size(); ++placed) {
      if (placed % 64 == 0) cancellation.check();
      extensions_.clear();
      for (int prefix = 0; prefix < count_of(beam); ++prefix)
        offer_extensions(beam[prefix], prefix);
      if (extensions_.empty()) return {};
      keep_best(width);
      std::vector<int> uses(beam.size());
      for (const Extension& extension : extensions_) ++uses[extension.prefix];
      next.resize(extensions_.size());
      for (size_t i = 0; i < next.size(); ++i) {
        Prefix& from = beam[extensions_[i].prefix];
        if (--uses[extensions_[i].prefix] == 0) {
          std::swap(next[i], from);
        } else {
          next[i] = from;
        }
        place(next[i], extensions_[i]);
      }
      beam.swap(next);
    }
    return beam[0].order;
  }

 private:
  static uint64_t hash_of(NodeId node) {
    const uint64_t mixed = (node + uint64_t{1}) * 0x9E3779B97F4A7C15;
    return (mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9;
  }

  bool is_hub(NodeId node) const { return neighbours_[node].size() > kMostPlainNeighbours; }

  int boundary_growth(const Prefix& prefix, NodeId node) const {
    if (is_hub(node)) return 0;
    int growth = 0;
    for (const NodeId other : neighbours_[node]) {
      if (!is_hub(other)) growth += prefix.waiting[other] >= kPlaced ? -1 : 1;
    }
    return growth;
  }

  void offer(const Prefix& prefix, int index, NodeId node) {
    if (prefix.waiting[node] >= kPlaced || std::exchange(offered_[node], visit_) == visit_) return;
    const auto is_last_for = [&](NodeId other) { return prefix.waiting[other] == kPlaced + 1; };
    const auto retired =
        is_hub(node)
            ? std::ranges::count_if(prefix.frontier,
                                    [&](NodeId member) {
                                      return is_last_for(member) &&
                                             std::ranges::binary_search(neighbours_[node], member);
                                    })
            : std::ranges::count_if(neighbours_[node], is_last_for);
    const int size = count_of(prefix.frontier) + static_cast<int>(prefix.waiting[node] > 0) -
                     static_cast<int>(retired);
    if (size >= kMostFrontier) return;
    const int boundary = prefix.boundary + boundary_growth(prefix, node);
    const double cost = prefix.cost + states_[size];
    // What the frontier promises for the next steps counts too, and so does how open it is.
    extensions_.push_back(
        {cost + states_[size] * (4 + boundary), cost, prefix.hash ^ hash_of(node), index, node});
  }

  void offer_extensions(Prefix& prefix, int index) {
    ++visit_;
    for (const NodeId member : prefix.frontier) {
      if (is_hub(member)) continue;
      for (const NodeId node : neighbours_[member]) offer(prefix, index, node);
    }
    if (std::ranges::none_of(prefix.frontier, [&](NodeId member) { return is_hub(member); }))
      return;
    while (prefix.waiting[by_distance_[prefix.looked_at]] >= kPlaced) ++prefix.looked_at;
    offer(prefix, index, by_distance_[prefix.looked_at]);
  }

  /// The best extension for each set of nodes, and of those the best few.
  void keep_best(size_t width) {
    const auto better = [](const Extension& a, const Extension& b) {
      return std::tie(a.score, a.hash, a.prefix) < std::tie(b.score, b.hash, b.prefix);
    };
    if (extensions_.size() > 4 * width) {
      std::nth_element(extensions_.begin(), extensions_.begin() + static_cast<ptrdiff_t>(4 * width),
                       extensions_.end(), better);
      extensions_.resize(4 * width);
    }
    std::sort(extensions_.begin(), extensions_.end(), better);
    size_t kept = 0;
    for (size_t i = 0; i < extensions_.size() && kept < width; ++i) {
      const auto end = extensions_.begin() + static_cast<ptrdiff_t>(kept);
      if (std::ranges::find(extensions_.begin(), end, extensions_[i].hash, &Extension::hash) == end)
        extensions_[kept++] = extensions_[i];
    }
    extensions_.resize(kept);
  }

  void place(Prefix& prefix, const Extension& extension) const {
    const NodeId node = extension.node;
    prefix.boundary += boundary_growth(prefix, node);
    prefix.waiting[node] += kPlaced;
    for (const NodeId other : neighbours_[node]) --prefix.waiting[other];
    prefix.order.push_back(node);
    prefix.frontier.push_back(node);
    std::erase_if(prefix.frontier,
                  [&](NodeId member) { return prefix.waiting[member] == kPlaced; });
    prefix.cost = extension.cost;
    prefix.hash = extension.hash;
  }

  const std::vector<NodeId>& by_distance_;
  Lists<NodeId> neighbours_;
  std::array<double, kMostFrontier> states_{1};
  std::vector<Extension> extensions_;
  std::vector<int64_t> offered_;
  int64_t visit_ = 0;
};

}  // namespace

std::optional<std::vector<LinkId>> sweep_order(const Model& model, double effort,
                                               Cancellation& cancellation) {
  const double nodes = model.nodes;
  const auto width = static_cast<size_t>(
      std::clamp(effort / (nodes * (300 + nodes / 4)), 1.0, std::min(200.0, nodes)));
  // Start at the ends of a long way through the graph, and at nodes spread over it.
  const std::vector<NodeId> across = breadth_first(model.arcs, breadth_first(model.arcs, 0).back());
  std::vector<NodeId> starts(width);
  for (size_t i = 0; i < width; ++i)
    starts[i] = across[i * (across.size() - 1) / std::max<size_t>(width - 1, 1)];
  const std::vector<NodeId> order = BeamSearch(model, across).run(starts, width, cancellation);
  if (order.empty()) return std::nullopt;

  std::vector<int> position(model.nodes);
  std::vector<int> links_left(model.nodes);
  for (int i = 0; i < model.nodes; ++i) {
    position[order[i]] = i;
    links_left[i] = model.arcs[i].size();
  }
  std::vector<LinkId> links;
  std::vector<Arc> backward;
  for (const NodeId node : order) {
    backward.clear();
    std::ranges::copy_if(model.arcs[node], std::back_inserter(backward),
                         [&](Arc arc) { return position[arc.to] < position[node]; });
    // Links that let a node leave the frontier go first.
    std::ranges::sort(backward, {},
                      [&](Arc arc) { return std::tuple(links_left[arc.to], arc.to, arc.link); });
    for (const Arc arc : backward) {
      links.push_back(arc.link);
      --links_left[arc.to];
      --links_left[node];
    }
  }
  return links;
}

}  // namespace rarenet
