#include "host/methods/guided/flow.hpp"

#include <algorithm>

namespace rarenet {

FlowNetwork::FlowNetwork(const Model& model, const Elements& elements) {
  const auto add_edge = [&](int from, int to, Capacity forward, Capacity backward) {
    heads.insert(heads.end(), {to, from});
    capacities.insert(capacities.end(), {forward, backward});
  };
  // A node that can fail is an arc from its entrance to its exit. A link then needs two nodes of
  // its own as well, for one arc to carry it in both directions.
  int nodes = model.nodes;
  std::vector<int> exits = indices(model.nodes);
  std::vector<int> link_entrances(model.link_count(), -1);
  for (const Element& element : elements.list) {
    const Capacity capacity =
        std::max<Capacity>(1, std::llround(-to_scaled(element.q).ln() * kUnitsPerNat));
    if (element.is_node) {
      add_edge(element.index, exits[element.index] = nodes++, capacity, 0);
    } else if (elements.has_nodes) {
      add_edge(link_entrances[element.index] = nodes, nodes + 1, capacity, 0);
      nodes += 2;
    } else {
      add_edge(model.ends[element.index].a, model.ends[element.index].b, capacity, capacity);
      link_entrances[element.index] = 0;
    }
  }
  for (LinkId link = 0; link < model.link_count(); ++link) {
    const int entrance = link_entrances[link];
    const auto [a, b] = model.ends[link];
    for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
      if (entrance < 0) {
        add_edge(exits[from], to, kUnbounded, 0);
      } else if (elements.has_nodes) {
        add_edge(exits[from], entrance, kUnbounded, 0);
        add_edge(entrance + 1, to, kUnbounded, 0);
      }
    }
  }
  arcs_from = Lists<int>::grouped(nodes, [&](auto emit) {
    for (int arc = 0; arc < count_of(heads); ++arc) emit(heads[arc ^ 1], arc);
  });
  sources = indices(model.terminals);
  sinks.assign(exits.begin(), exits.begin() + model.terminals);
}

FlowWorkspace::FlowWorkspace(const FlowNetwork& network)
    : queue(network.arcs_from.size()), reached_by(queue.size()), marks(queue.size()) {}

MaximumFlow::MaximumFlow(const FlowNetwork& network, NodeId from_terminal, NodeId to_terminal,
                         FlowWorkspace& workspace)
    : network_(&network),
      source_(network.sources[from_terminal]),
      sink_(network.sinks[to_terminal]),
      residual_(network.capacities),
      source_side_(network.arcs_from.size() / 64 + 1) {
  augment(workspace);
  workspace.journal.commit();
}

bool MaximumFlow::is_cut(int element) const {
  const size_t arc = 2 * static_cast<size_t>(element);
  const bool tail_inside = on_source_side(network_->heads[arc + 1]);
  return tail_inside != on_source_side(network_->heads[arc]) &&
         (tail_inside || network_->capacities[arc + 1] > 0);
}

bool MaximumFlow::search(int from, int to, FlowWorkspace& workspace) {
  const uint64_t mark = workspace.marks[from] = ++workspace.mark;
  workspace.queue[0] = from;
  size_t tail = 1;
  for (size_t head = 0; head < tail; ++head) {
    for (const int arc : network_->arcs_from[workspace.queue[head]]) {
      const int next = network_->heads[arc];
      if (residual_[arc] == 0 || workspace.marks[next] == mark) continue;
      workspace.marks[next] = mark;
      workspace.reached_by[next] = arc;
      if (next == to) return true;
      workspace.queue[tail++] = next;
    }
  }
  for (Capacity& word : source_side_) workspace.journal.set(word, 0);
  for (size_t i = 0; i < tail; ++i)
    source_side_[workspace.queue[i] / 64] |= static_cast<Capacity>(bit_at(workspace.queue[i] % 64));
  return false;
}

Capacity MaximumFlow::push(int from, int to, Capacity amount, FlowWorkspace& workspace) {
  Capacity left = from == to ? 0 : amount;
  while (left > 0 && search(from, to, workspace)) {
    const auto for_each_arc = [&](auto visit) {
      for (int node = to; node != from; node = network_->heads[workspace.reached_by[node] ^ 1])
        visit(workspace.reached_by[node]);
    };
    Capacity sent = left;
    for_each_arc([&](int arc) { sent = std::min(sent, residual_[arc]); });
    if (sent > FlowNetwork::kUnbounded / 2) return FlowNetwork::kUnbounded;
    for_each_arc([&](int arc) {
      workspace.journal.set(residual_[arc], residual_[arc] - sent);
      workspace.journal.set(residual_[arc ^ 1], residual_[arc ^ 1] + sent);
    });
    left -= sent;
  }
  return amount - left;
}

void MaximumFlow::augment(FlowWorkspace& workspace) {
  workspace.journal.set(
      value_, std::min(FlowNetwork::kUnbounded,
                       value_ + push(source_, sink_, FlowNetwork::kUnbounded, workspace)));
}

void MaximumFlow::fail(int element, FlowWorkspace& workspace) {
  if (value_ == FlowNetwork::kUnbounded) return;
  const int arc = 2 * element;
  const Capacity carried = network_->capacities[arc] - residual_[arc];
  workspace.journal.set(residual_[arc], 0);
  workspace.journal.set(residual_[arc + 1], 0);
  if (carried == 0) return;
  // Send its flow around it. What finds no way goes back to the source, and is taken from the sink.
  const int from = network_->heads[carried > 0 ? arc + 1 : arc];
  const int to = network_->heads[carried > 0 ? arc : arc + 1];
  const Capacity stranded =
      std::abs(carried) - (is_cut(element) ? 0 : push(from, to, std::abs(carried), workspace));
  if (stranded == 0) return;
  push(from, source_, stranded, workspace);
  push(sink_, to, stranded, workspace);
  workspace.journal.set(value_, value_ - stranded);
}

void MaximumFlow::make_perfect(int element, FlowWorkspace& workspace) {
  if (value_ == FlowNetwork::kUnbounded) return;
  for (const int arc : {2 * element, 2 * element + 1}) {
    if (network_->capacities[arc] > 0)
      workspace.journal.set(residual_[arc], FlowNetwork::kUnbounded);
  }
  if (is_cut(element)) augment(workspace);
}

std::vector<ShockId> most_probable_cut(const Model& model, int most_pairs) {
  const Elements elements(model);
  const FlowNetwork network(model, elements);
  FlowWorkspace workspace(network);
  std::vector<ShockId> cut;
  Capacity least = FlowNetwork::kUnbounded;
  for (NodeId terminal = 1; terminal < model.terminals && terminal <= most_pairs; ++terminal) {
    const MaximumFlow flow(network, terminal - 1, terminal, workspace);
    if (flow.value() >= least) continue;
    least = flow.value();
    cut.clear();
    for (int element = 0; element < count_of(elements.list); ++element) {
      if (flow.is_cut(element)) cut.push_back(elements.list[element].shock);
    }
  }
  return cut;
}

}  // namespace rarenet
