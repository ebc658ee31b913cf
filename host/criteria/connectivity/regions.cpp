#include "host/criteria/connectivity/regions.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace rarenet {
namespace {

/// The node, if it is not a terminal, whose links are just those that the shock takes down.
std::optional<NodeId> node_taken_by(const Model& model, ShockId shock) {
  const Range<LinkId> links = model.links_of[shock];
  for (const NodeId node : {model.ends[links[0]].a, model.ends[links[0]].b}) {
    const auto touches = [&](LinkId link) {
      return model.ends[link].a == node || model.ends[link].b == node;
    };
    if (node >= model.terminals && model.arcs[node].size() == links.size() &&
        std::ranges::all_of(links, touches))
      return node;
  }
  return std::nullopt;
}

Lists<LinkEnds> cut_into_pieces(const Model& model, int& nodes) {
  std::vector<std::vector<LinkEnds>> pieces(model.shock_count());
  std::vector<bool> takes_a_node(model.shock_count());
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    const std::optional<NodeId> node = node_taken_by(model, shock);
    takes_a_node[shock] = node.has_value();
    if (node) pieces[shock].push_back({*node, *node});
  }
  for (LinkId link = 0; link < model.link_count(); ++link) {
    std::vector<ShockId> shocks(model.shocks_of[link].begin(), model.shocks_of[link].end());
    std::erase_if(shocks, [&](ShockId shock) { return takes_a_node[shock]; });
    if (shocks.empty()) shocks.push_back(model.shocks_of[link][0]);
    for (NodeId from = model.ends[link].a; const ShockId shock : shocks) {
      const NodeId to = shock == shocks.back() ? model.ends[link].b : nodes++;
      pieces[shock].push_back({std::exchange(from, to), to});
    }
  }
  Lists<LinkEnds> lists;
  for (const std::vector<LinkEnds>& own : pieces) lists.append(own);
  return lists;
}

/// The region with the shortest border joins the neighbour whose own border gains least by it.
class RegionMerger {
 public:
  explicit RegionMerger(const Model& model) {
    int nodes = model.nodes;
    regions_.pieces_of = cut_into_pieces(model, nodes);
    regions_at_.resize(nodes);
    regions_.all.resize(model.shock_count());
    for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
      for (const LinkEnds piece : regions_.pieces_of[shock]) {
        regions_at_[piece.a].insert(shock);
        regions_at_[piece.b].insert(shock);
      }
    }
    for (NodeId node = 0; node < nodes; ++node) {
      if (regions_at_[node].size() < 2) continue;
      for (const int region : regions_at_[node]) regions_.all[region].border.push_back(node);
    }
    for (ShockId shock = 0; shock < model.shock_count(); ++shock) waiting_.insert(rank_of(shock));
  }

  std::optional<Regions> merge_all(int widest) {
    while (waiting_.size() > 1) {
      if (waiting_.rbegin()->first > widest) return std::nullopt;
      const int region = waiting_.begin()->second;
      merge(region, best_partner(region));
    }
    return std::move(regions_);
  }

 private:
  using Rank = std::pair<int, int>;  // The second is a region.

  Rank rank_of(int region) const { return {count_of(regions_.all[region].border), region}; }

  std::vector<NodeId> joint_border(int left, int right) const {
    std::vector<NodeId> border;
    std::ranges::set_union(regions_.all[left].border, regions_.all[right].border,
                           std::back_inserter(border));
    std::erase_if(border, [&](NodeId node) {
      const std::set<int>& there = regions_at_[node];
      return there.size() == 2 && there.contains(left) && there.contains(right);
    });
    return border;
  }

  int best_partner(int region) const {
    constexpr int kMostAtANode = 16;  // Or a hub would cost the square of its degree.
    std::optional<Rank> best;
    for (const NodeId node : regions_.all[region].border) {
      for (int tried = 0; const int other : regions_at_[node]) {
        if (other == region) continue;
        if (++tried > kMostAtANode) break;
        // Of the weights tried, these gave grids and real networks the fewest gates.
        const Rank rank{3 * count_of(joint_border(region, other)) - 2 * rank_of(other).first,
                        other};
        best = std::min(best.value_or(rank), rank);
      }
    }
    return best->second;
  }

  void merge(int left, int right) {
    const int both = count_of(regions_.all);
    regions_.all.push_back({left, right, joint_border(left, right)});
    for (const int part : {left, right}) {
      waiting_.erase(rank_of(part));
      for (const NodeId node : regions_.all[part].border) regions_at_[node].erase(part);
    }
    for (const NodeId node : regions_.all[both].border) regions_at_[node].insert(both);
    waiting_.insert(rank_of(both));
  }

  Regions regions_;
  std::vector<std::set<int>> regions_at_;  // By node.
  std::set<Rank> waiting_;
};

}  // namespace

std::optional<Regions> find_regions(const Model& model, int widest) {
  return RegionMerger(model).merge_all(widest);
}

}  // namespace rarenet
