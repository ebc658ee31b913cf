// A maximum flow that is repaired as limits change, for states that lose capacity in many places.
//
// Every source gives all that it can and every terminal takes all that it wants, so a node may have
// an excess or a deficit. What is delivered is the terminals' total less the deficits. A change of
// a limit only moves those balances. A question then draws each deficit from the nearest excesses,
// and stops once the demand is met. The nodes that no excess reaches are the smallest set that
// lacks most, which is a minimum cut.
#pragma once

#include "kernels/core/model_view.hpp"
#include "kernels/core/scratch.hpp"

namespace rarenet {

/// A way into a node from one other than 0 and 1. Arc 2l runs along link l from a to b.
struct Inlet {
  NodeId from;
  int arc;
};

/// A network with a flow through it, as the state that a Pseudoflow starts from.
struct PseudoflowView {
  int nodes;
  int links;
  const LinkEnds* ends;
  const uint8_t* one_way;
  const Amount* capacity;
  ListsView<Inlet> inlets;
  const Amount* room;        ///< By arc.
  const Amount* balance;     ///< By node: its excess, or below 0 its deficit.
  Range<NodeId> in_deficit;  ///< Those with a deficit.
  Amount delivered;
};

struct NoPoll {
  RARENET_HD void operator()(int64_t /*looks*/) const {}
};

class Pseudoflow {
 public:
  RARENET_HD Pseudoflow(const PseudoflowView& net, Scratch& scratch)
      : limit_(scratch.take<Amount>(net.links)),
        room_(scratch.take<Amount>(2 * net.links)),
        balance_(scratch.take<Amount>(net.nodes)),
        marks_(scratch.take<int>(net.nodes)),
        onward_(scratch.take<Inlet>(net.nodes)),
        queue_(scratch.take<NodeId>(net.nodes)),
        needy_(scratch.take<NodeId>(net.nodes)),
        places_(scratch.take<int>(net.nodes)) {}

  /// With everything up.
  RARENET_HD void reset(const PseudoflowView& net) {
    limit_.copy(net.links, net.capacity);
    room_.copy(2 * net.links, net.room);
    balance_.copy(net.nodes, net.balance);
    marks_.fill(net.nodes, 0);
    places_.fill(net.nodes, -1);
    needy_count_ = 0;
    for (const NodeId node : net.in_deficit) needy_[places_[node] = needy_count_++] = node;
    delivered_ = net.delivered;
    mark_ = cut_mark_ = 1;
    cut_size_ = 0;
  }

  RARENET_HD Amount limit(LinkId link) const { return limit_[link]; }
  /// At most the maximum flow, and just that after a delivers() that was false.
  RARENET_HD Amount delivered() const { return delivered_; }
  /// Arcs looked at so far.
  RARENET_HD int64_t looks() const { return looks_; }

  RARENET_HD void set_limit(const PseudoflowView& net, LinkId link, Amount limit) {
    const LinkEnds ends = net.ends[link];
    const Amount before = limit_[link];
    limit_[link] = limit;
    if (ends.a < 2 || ends.b < 2) {
      const bool is_to_sink = ends.a == 1 || ends.b == 1;
      const NodeId inner = larger(ends.a, ends.b);
      delivered_ += is_to_sink ? limit - before : 0;
      if (inner >= 2) add_to_balance(inner, is_to_sink ? before - limit : limit - before);
      return;
    }
    const Amount backwards = net.one_way[link] != 0 ? 0 : limit;
    const Amount carried = before - room_[2 * link];
    const Amount carries = larger(smaller(carried, limit), -backwards);
    room_[2 * link] = limit - carries;
    room_[2 * link + 1] = backwards + carries;
    add_to_balance(ends.a, carried - carries);
    add_to_balance(ends.b, carries - carried);
  }

  RARENET_HD void strike(const PseudoflowView& net, const ModelView& model, ShockId shock) {
    for (const LinkId link : model.links_of[shock]) {
      if (model.flow.leaves[shock] < limit_[link]) set_limit(net, link, model.flow.leaves[shock]);
    }
  }

  /// A deficit here is served before the earlier ones, since what has changed is near it.
  RARENET_HD void add_to_balance(NodeId node, Amount amount) {
    const Amount before = balance_[node];
    balance_[node] = before + amount;
    delivered_ += smaller<Amount>(before + amount, 0) - smaller<Amount>(before, 0);
    if (before + amount >= 0) return;
    if (places_[node] < 0) needy_[places_[node] = needy_count_++] = node;
    const NodeId last = needy_[needy_count_ - 1];
    needy_[places_[last] = places_[node]] = last;
    needy_[places_[node] = needy_count_ - 1] = node;
  }

  /// `poll` is called before each search, and on the host it may throw.
  template <class Poll = NoPoll>
  RARENET_HD bool delivers(const PseudoflowView& net, Amount demand, Poll poll = {}) {
    cut_mark_ = ++mark_;
    cut_size_ = 0;
    for (int place = needy_count_; place-- > 0 && delivered_ < demand;) {
      const NodeId node = needy_[place];
      while (balance_[node] < 0 && marks_[node] != cut_mark_ && delivered_ < demand) {
        poll(looks_);
        draw_excess(net, node, demand);
      }
      if (balance_[node] < 0) continue;
      const NodeId last = needy_[--needy_count_];
      needy_[places_[last] = place] = last;
      places_[node] = -1;
    }
    return delivered_ >= demand;
  }

  // After a delivers() that was false: the side of the cut that lacks flow.
  RARENET_HD bool is_cut_off(NodeId node) const { return node == 1 || marks_[node] == cut_mark_; }
  /// Its nodes but for node 1.
  RARENET_HD int cut_off_count() const { return cut_size_; }
  RARENET_HD NodeId cut_off(int index) const { return queue_[index]; }
  RARENET_HD bool crosses_cut(const PseudoflowView& net, LinkId link) const {
    return enters(is_cut_off(net.ends[link].a), is_cut_off(net.ends[link].b), net.one_way[link]);
  }

 private:
  /// Searches back from a deficit, and takes from each excess that it meets until a link is full.
  /// The front of the queue keeps the nodes that earlier searches found to be cut off.
  RARENET_HD void draw_excess(const PseudoflowView& net, NodeId root, Amount demand) {
    const int mark = ++mark_;
    int tail = cut_size_;
    marks_[queue_[tail++] = root] = mark;
    for (int head = cut_size_; head < tail; ++head) {
      const NodeId node = queue_[head];
      const Range<Inlet> inlets = net.inlets[node];
      looks_ += inlets.size() + 1;
      for (const Inlet inlet : inlets) {
        const int seen = marks_[inlet.from];
        if (seen == mark || seen == cut_mark_ || room_[inlet.arc] <= 0) continue;
        marks_[queue_[tail++] = inlet.from] = mark;
        onward_[inlet.from] = {node, inlet.arc};
        if (balance_[inlet.from] > 0 && (!send(inlet.from, root) || delivered_ >= demand)) return;
      }
    }
    for (; cut_size_ < tail; ++cut_size_) marks_[queue_[cut_size_]] = cut_mark_;
  }

  /// False if that fills the deficit or a link, so that the search is over.
  RARENET_HD bool send(NodeId from, NodeId root) {
    Amount most = -balance_[root];
    for (NodeId node = from; node != root; node = onward_[node].from)
      most = smaller(most, room_[onward_[node].arc]);
    const Amount sent = smaller(most, balance_[from]);
    for (NodeId node = from; node != root; node = onward_[node].from) {
      room_[onward_[node].arc] -= sent;
      room_[onward_[node].arc ^ 1] += sent;
      ++looks_;
    }
    balance_[from] -= sent;
    balance_[root] += sent;
    delivered_ += sent;
    return sent < most;
  }

  Array<Amount> limit_;
  Array<Amount> room_;
  Array<Amount> balance_;
  Array<int> marks_;     // By node: the search that last reached it, or the mark of the cut.
  Array<Inlet> onward_;  // By node: the next one toward the deficit, and the arc to it.
  Array<NodeId> queue_;
  Array<NodeId> needy_;  // Every node with a deficit, and some that had one.
  Array<int> places_;    // By node: in needy_, or -1.
  int needy_count_ = 0;
  int cut_size_ = 0;
  int mark_ = 0;
  int cut_mark_ = 0;
  Amount delivered_ = 0;
  int64_t looks_ = 0;
};

}  // namespace rarenet
