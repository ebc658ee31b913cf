#include "host/methods/sweep/order.hpp"

#include <algorithm>
#include <queue>

namespace rarenet {
namespace {

/// Hops from the seeds, not through terminals, which are hubs in a fed grid. Parts that the seeds
/// do not reach follow.
std::vector<int> layers_from(const Model& model, std::vector<NodeId> queue) {
  std::vector<int> layers(model.nodes, -1);
  for (const NodeId seed : queue) layers[seed] = 0;
  NodeId unreached = model.terminals;
  for (size_t head = 0; head < queue.size(); ++head) {
    const int next = layers[queue[head]] + 1;
    for (const Arc arc : model.arcs[queue[head]]) {
      if (arc.to < model.terminals || layers[arc.to] >= 0) continue;
      layers[arc.to] = next;
      queue.push_back(arc.to);
    }
    if (head + 1 < queue.size()) continue;
    while (unreached < model.nodes && layers[unreached] >= 0) ++unreached;
    if (unreached < model.nodes) layers[queue.emplace_back(unreached)] = next;
  }
  return layers;
}

/// Within a layer, the node with most neighbours placed goes next, and then the one last touched.
NodeOrder by_layers(const Model& model, const std::vector<int>& layers) {
  NodeOrder order;
  std::vector<int> touches(model.nodes);
  std::vector<char> is_placed(model.nodes);
  std::priority_queue<std::tuple<int, int, int, NodeId>> waiting;
  const auto place = [&](NodeId node) {
    is_placed[node] = 1;
    order.nodes.push_back(node);
    for (const Arc arc : model.arcs[node]) {
      ++touches[arc.to];
      if (is_placed[arc.to] == 0 && arc.to >= model.terminals)
        waiting.emplace(-layers[arc.to], touches[arc.to], count_of(order.nodes), arc.to);
    }
  };
  for (NodeId node = model.terminals; node < model.nodes; ++node)
    waiting.emplace(-layers[node], 0, 0, node);
  for (NodeId terminal = 0; terminal < model.terminals; ++terminal) place(terminal);
  for (; !waiting.empty();) {
    const NodeId node = std::get<3>(waiting.top());
    waiting.pop();
    if (is_placed[node] == 0) place(node);
  }
  std::vector<int> position(model.nodes);
  for (int i = 0; i < model.nodes; ++i) position[order.nodes[i]] = i;
  for (NodeId node = 0; node < model.nodes; ++node) {
    int last = position[node];
    for (const Arc arc : model.arcs[node]) last = std::max(last, position[arc.to]);
    order.mean_frontier += static_cast<double>(last - position[node]) / model.nodes;
  }
  return order;
}

/// Appends a shortest way from a node to the terminal that the layers start from.
void add_way_home(const Model& model, const std::vector<int>& layers, NodeId node,
                  std::vector<NodeId>& way) {
  while (node >= model.terminals) {
    way.push_back(node);
    const Range<Arc> arcs = model.arcs[node];
    const auto nearer = std::ranges::find_if(
        arcs, [&](Arc arc) { return layers[arc.to] >= 0 && layers[arc.to] < layers[node]; });
    node = nearer == arcs.end() ? 0 : nearer->to;
  }
}

}  // namespace

std::vector<NodeOrder> layered_orders(const Model& model) {
  const std::vector<int> from_terminal = layers_from(model, {0});
  std::vector<NodeOrder> orders{by_layers(model, from_terminal)};
  const auto farthest = [&](const std::vector<int>& layers) {
    return static_cast<NodeId>(std::ranges::max_element(layers) - layers.begin());
  };
  if (model.nodes > model.terminals) {
    const NodeId corner = farthest(layers_from(model, {farthest(from_terminal)}));
    orders.push_back(by_layers(model, layers_from(model, {corner})));
    std::vector<NodeId> side;
    add_way_home(model, from_terminal, corner, side);
    add_way_home(model, layers_from(model, {1}), corner, side);
    if (!side.empty()) orders.push_back(by_layers(model, layers_from(model, side)));
  }
  std::ranges::stable_sort(orders, {}, &NodeOrder::mean_frontier);
  return orders;
}

}  // namespace rarenet
