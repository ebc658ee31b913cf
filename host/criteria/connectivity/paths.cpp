#include "host/criteria/connectivity/paths.hpp"

#include <algorithm>
#include <functional>
#include <limits>
#include <queue>

#include "host/base/stream.hpp"

namespace rarenet {
namespace {

constexpr double kUnusable = std::numeric_limits<double>::infinity();

/// -ln P(the link works).
std::vector<double> hazards(const Model& model) {
  std::vector<double> lengths(model.link_count());
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    const double rate = model.shocks[shock].failure_rate();
    for (const LinkId link : model.links_of[shock]) lengths[link] += rate;
  }
  return lengths;
}

}  // namespace

std::vector<LinkId> connecting_tree(const Model& model, const std::vector<double>& lengths) {
  using Entry = std::pair<double, NodeId>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> frontier;
  std::vector<double> distance(model.nodes, kUnusable);
  std::vector<Arc> back(model.nodes, Arc{-1, -1});
  frontier.emplace(distance[0] = 0, 0);
  for (int missing = model.terminals; missing > 0;) {
    if (frontier.empty()) return {};
    const auto [reached, node] = frontier.top();
    frontier.pop();
    if (reached > distance[node]) continue;
    if (node < model.terminals) --missing;
    for (const Arc arc : model.arcs[node]) {
      if (reached + lengths[arc.link] >= distance[arc.to]) continue;
      frontier.emplace(distance[arc.to] = reached + lengths[arc.link], arc.to);
      back[arc.to] = {node, arc.link};
    }
  }
  std::vector<LinkId> tree;
  for (NodeId terminal = 1; terminal < model.terminals; ++terminal) {
    const auto start = std::ssize(tree);
    for (NodeId node = terminal; back[node].link >= 0; node = back[node].to)
      tree.push_back(std::exchange(back[node].link, -1));
    std::reverse(tree.begin() + start, tree.end());
  }
  return tree;
}

std::vector<ShockId> shocks_on(const Model& model, const std::vector<LinkId>& links) {
  std::vector<ShockId> shocks;
  for (const LinkId link : links)
    shocks.insert(shocks.end(), model.shocks_of[link].begin(), model.shocks_of[link].end());
  std::ranges::sort(shocks);
  shocks.erase(std::unique(shocks.begin(), shocks.end()), shocks.end());
  return shocks;
}

std::vector<LinkId> most_probable_tree(const Model& model) {
  return connecting_tree(model, hazards(model));
}

Lists<ShockId> disjoint_trees(const Model& model, int most) {
  std::vector<double> lengths = hazards(model);
  Lists<ShockId> trees;
  while (trees.size() < most) {
    const std::vector<ShockId> shocks = shocks_on(model, connecting_tree(model, lengths));
    if (shocks.empty()) break;
    trees.append(shocks);
    for (const ShockId shock : shocks) {
      for (const LinkId link : model.links_of[shock]) lengths[link] = kUnusable;
    }
  }
  return trees;
}

Lists<ShockId> varied_trees(const Model& model, int most, Cancellation& cancellation) {
  constexpr int kMostLinkVisits = 400'000;
  const int count = std::min({most, kMostLinkVisits / model.link_count(), 8 * model.link_count()});
  Stream stream({0, Purpose::kPaths});  // The trees change only the speed, so one seed serves.
  std::vector<double> uses(model.shock_count());
  std::vector<double> lengths(model.link_count());
  Lists<ShockId> trees;
  while (trees.size() < count) {
    cancellation.check();
    for (LinkId link = 0; link < model.link_count(); ++link) {
      double cost = 1;
      for (const ShockId shock : model.shocks_of[link]) cost += uses[shock];
      lengths[link] = cost * (0.1 + exponential(stream.next()));
    }
    trees.append(shocks_on(model, connecting_tree(model, lengths)));
    for (const ShockId shock : trees[trees.size() - 1]) ++uses[shock];
  }
  return trees;
}

std::optional<Lists<ShockId>> all_simple_paths(const Model& model, int most) {
  constexpr int kMostShocks = 256;
  if (model.terminals > 2 || std::max(model.shock_count(), model.nodes) > kMostShocks)
    return std::nullopt;
  Lists<ShockId> paths;
  std::vector<LinkId> path;
  std::vector<char> on_path(model.nodes);
  int steps_left = 100 * most;
  const std::function<bool(NodeId)> extend = [&](NodeId node) {
    if (node == 1) {
      paths.append(shocks_on(model, path));
      return paths.size() <= most;
    }
    on_path[node] = 1;
    for (const Arc arc : model.arcs[node]) {
      if (on_path[arc.to] != 0) continue;
      path.push_back(arc.link);
      if (--steps_left < 0 || !extend(arc.to)) return false;
      path.pop_back();
    }
    on_path[node] = 0;
    return true;
  };
  return extend(0) ? std::optional(std::move(paths)) : std::nullopt;
}

}  // namespace rarenet
