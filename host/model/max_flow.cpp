// Push-relabel, highest label first, after Cherkassky and Goldberg.
//
// It starts from whichever of nodes 0 and 1 has more links. A town's many small loads then merge on
// their way to the few sources, where a search for paths would serve them one by one. The two nodes
// themselves take no part: their links are an excess or a drain at the other end.
#include "host/model/max_flow.hpp"

#include <span>

namespace rarenet {
namespace {

class PushRelabel {
 public:
  PushRelabel(const Topology& graph, Amount most, Cancellation& cancellation)
      : graph_(graph),
        most_(most),
        cancellation_(cancellation),
        room_(2 * graph.ends.size()),
        excess_(graph.nodes),
        labels_(graph.nodes),
        places_(graph.nodes),
        next_active_(graph.nodes),
        first_active_(graph.nodes + 1) {
    const auto degree = [&](NodeId node) {
      return std::ranges::count_if(graph.ends,
                                   [&](LinkEnds ends) { return ends.a == node || ends.b == node; });
    };
    origin_ = degree(1) > degree(0) ? 1 : 0;
    // Arc 2l runs from a to b. Seen from node 1, a one-way link runs backwards.
    for (LinkId link = 0; link < graph.link_count(); ++link) {
      room_[2 * link + origin_] = graph.capacities[link];
      room_[2 * link + 1 - origin_] = graph.one_way[link] != 0 ? 0 : graph.capacities[link];
    }
    capacity_ = room_;
    // Links to nodes 0 and 1 come first, so that a node drains, or gives back, before it passes on.
    exits_ = Lists<Exit>::grouped(graph.nodes, [&](auto emit) {
      for (const bool is_outer : {true, false}) {
        for (int arc = 0; arc < count_of(room_); ++arc) {
          const LinkEnds ends = graph.ends[arc / 2];
          const auto [from, to] = arc % 2 == 0 ? ends : LinkEnds{ends.b, ends.a};
          if (from != to && (to < 2) == is_outer) emit(from, Exit{to, arc});
        }
      }
    });
  }

  MaxFlow run() {
    for (const Exit exit : exits_[origin_]) {
      const Amount wanted = exit.to == target() ? still_wanted() : most_;
      push(origin_, exit, std::min(room_[exit.arc], wanted));
    }
    for (label_all(); highest_ > 0 && still_wanted() > 0;) {
      const NodeId node = first_active_[highest_];
      if (node < 0) {
        --highest_;
        continue;
      }
      first_active_[highest_] = next_active_[node];
      discharge(node);
      if (work_ > next_labelling_) label_all();
    }
    for (const NodeId node : downstream_first()) give_back(node);
    MaxFlow flow{most_ - still_wanted(), std::vector<Amount>(graph_.ends.size()), reaching_sink()};
    for (LinkId link = 0; link < graph_.link_count(); ++link)
      flow.by_link[link] = along(2 * link + origin_);
    return flow;
  }

 private:
  struct Exit {
    NodeId to;
    int arc;
  };
  /// Many links without a limit may meet at a node.
  using Excess = __int128;

  NodeId target() const { return 1 - origin_; }
  int unreachable() const { return graph_.nodes; }
  Amount still_wanted() const { return most_ - static_cast<Amount>(excess_[target()]); }
  Amount along(int arc) const { return capacity_[arc] - room_[arc]; }

  void account_for(int looks) {
    work_ += looks;
    if (work_ < next_poll_) return;
    next_poll_ = work_ + 100'000;
    cancellation_.check();
  }

  void push(NodeId from, Exit exit, Amount amount) {
    room_[exit.arc] -= amount;
    room_[exit.arc ^ 1] += amount;
    excess_[from] -= amount;
    excess_[exit.to] += amount;
  }

  void activate(NodeId node) {
    next_active_[node] = std::exchange(first_active_[labels_[node]], node);
    highest_ = std::max(highest_, labels_[node]);
  }

  /// Gives each node its distance from the target.
  void label_all() {
    std::ranges::fill(labels_, unreachable());
    std::ranges::fill(first_active_, -1);
    std::ranges::fill(places_, 0);
    highest_ = labels_[target()] = 0;
    std::vector<NodeId> queue{target()};
    for (size_t head = 0; head < queue.size(); ++head) {
      const NodeId node = queue[head];
      account_for(exits_[node].size());
      for (const Exit exit : exits_[node]) {
        if (exit.to < 2 || labels_[exit.to] != unreachable() || room_[exit.arc ^ 1] == 0) continue;
        labels_[exit.to] = labels_[node] + 1;
        queue.push_back(exit.to);
        if (excess_[exit.to] > 0) activate(exit.to);
      }
    }
    next_labelling_ = work_ + count_of(room_) + 4 * graph_.nodes;
  }

  void discharge(NodeId node) {
    const Range<Exit> exits = exits_[node];
    while (labels_[node] < unreachable()) {
      account_for(1);
      for (int& place = places_[node]; place < exits.size(); ++place) {
        const Exit exit = exits[place];
        if (room_[exit.arc] == 0 || labels_[exit.to] + 1 != labels_[node]) continue;
        const Amount room =
            exit.to < 2 ? std::min(room_[exit.arc], still_wanted()) : room_[exit.arc];
        if (exit.to >= 2 && excess_[exit.to] == 0) activate(exit.to);
        push(node, exit, static_cast<Amount>(std::min<Excess>(excess_[node], room)));
        if (excess_[node] == 0 || still_wanted() == 0) return;
      }
      account_for(exits.size() + 4);
      int label = unreachable();
      for (const Exit exit : exits) {
        if (room_[exit.arc] > 0) label = std::min(label, labels_[exit.to] + 1);
      }
      labels_[node] = label;
      places_[node] = 0;
      // An excess that is cut off would climb for long, and labelling all nodes ends that.
      if (work_ > next_labelling_) return;
    }
  }

  /// The nodes that an excess came through, each before those that feed it. Circles of flow would
  /// allow no such order, so they are taken out.
  std::vector<NodeId> downstream_first() {
    enum : char { kNew, kOnPath, kDone };
    std::vector<char> states(graph_.nodes, kNew);
    states[0] = states[1] = kDone;
    std::ranges::fill(places_, 0);
    std::vector<NodeId> order;
    std::vector<NodeId> path;
    const auto exit_of = [&](NodeId node) { return exits_[node][places_[node]]; };
    for (NodeId start = 2; start < graph_.nodes; ++start) {
      if (excess_[start] == 0 || states[start] != kNew) continue;
      for (path = {start}; !path.empty();) {
        account_for(1);
        const NodeId node = path.back();
        states[node] = kOnPath;
        if (places_[node] == exits_[node].size()) {
          states[node] = kDone;
          order.push_back(node);
          path.pop_back();
        } else if (const Exit exit = exit_of(node);
                   along(exit.arc) >= 0 || states[exit.to] == kDone) {
          ++places_[node];
        } else if (states[exit.to] == kNew) {
          path.push_back(exit.to);
        } else {
          const auto first = std::find(path.rbegin(), path.rend(), exit.to).base() - 1;
          const std::span circle(first, path.end());
          account_for(count_of(circle));
          Amount least = -along(exit.arc);
          for (const NodeId each : circle) least = std::min(least, -along(exit_of(each).arc));
          for (const NodeId each : circle) push(each, exit_of(each), least);
          for (const NodeId each : circle) states[each] = kNew;
          path.erase(first + 1, path.end());
        }
      }
    }
    std::ranges::reverse(order);
    return order;
  }

  void give_back(NodeId node) {
    for (const Exit exit : exits_[node]) {
      if (along(exit.arc) < 0)
        push(node, exit, static_cast<Amount>(std::min<Excess>(excess_[node], -along(exit.arc))));
    }
  }

  std::vector<char> reaching_sink() const {
    std::vector<char> reaches(graph_.nodes);
    reaches[1] = 1;
    std::vector<NodeId> queue{1};
    for (size_t head = 0; head < queue.size(); ++head) {
      for (const Exit exit : exits_[queue[head]]) {
        if (room_[exit.arc ^ (1 - origin_)] > 0 && std::exchange(reaches[exit.to], 1) == 0)
          queue.push_back(exit.to);
      }
    }
    return reaches;
  }

  const Topology& graph_;
  Amount most_;
  Cancellation& cancellation_;
  NodeId origin_ = 0;
  Lists<Exit> exits_;
  std::vector<Amount> capacity_;  // By arc.
  std::vector<Amount> room_;
  std::vector<Excess> excess_;  // By node.
  std::vector<int> labels_;
  std::vector<int> places_;  // The exit to try next.
  std::vector<NodeId> next_active_;
  std::vector<NodeId> first_active_;  // By label.
  int highest_ = 0;
  int64_t work_ = 0;
  int64_t next_labelling_ = 0;
  int64_t next_poll_ = 0;
};

}  // namespace

MaxFlow max_flow(const Topology& graph, Amount most, Cancellation& cancellation) {
  return PushRelabel(graph, most, cancellation).run();
}

}  // namespace rarenet
