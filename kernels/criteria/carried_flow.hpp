// A flow of just the demand, kept as the certificate that a state is up.
//
// When a link's limit falls below what it carries, the excess is sent around it. If there is no way
// around, the nodes that the search reached have less than the demand leaving them, by Hoffman's
// theorem. Either way the flow stays whole, so the next question starts from it.
#pragma once

#include "kernels/core/model_view.hpp"
#include "kernels/core/scratch.hpp"

namespace rarenet {

class CarriedFlow {
 public:
  RARENET_HD CarriedFlow(const ModelView& model, Scratch& scratch)
      : limit(scratch.take<Amount>(model.links)),
        flow_(scratch.take<Amount>(model.links)),
        marks_(scratch.take<int>(model.nodes)),
        back_(scratch.take<LinkId>(model.nodes)),
        queue_(scratch.take<NodeId>(model.nodes)) {}

  /// With everything up.
  RARENET_HD void reset(const ModelView& model) {
    for (LinkId link = 0; link < model.links; ++link) {
      limit[link] = model.flow.capacity[link];
      flow_[link] = model.flow.carried[link];
    }
    marks_.fill(model.nodes, 0);
    mark_ = 0;
    looks_ = 0;
  }

  RARENET_HD Amount load(LinkId link) const { return size_of(flow_[link]); }
  RARENET_HD Amount room(const ModelView& model, LinkId link, NodeId from, Amount up_to) const {
    return model.room(link, from, up_to, flow_[link]);
  }
  /// Arcs looked at since the reset.
  RARENET_HD int64_t looks() const { return looks_; }

  /// Brings a link within its limit, and overloads no other. False if that cannot be done.
  RARENET_HD bool drain(const ModelView& model, LinkId link) {
    while (load(link) > limit[link]) {
      const NodeId from = flow_[link] > 0 ? model.ends[link].a : model.ends[link].b;
      const NodeId to = model.other_end(link, from);
      const Arc meeting = search(model, from, to);
      if (meeting.link < 0) return false;
      Amount sent = load(link) - limit[link];
      for_each_step(model, from, to, meeting, [&](LinkId step, NodeId start) {
        sent = smaller(sent, room(model, step, start, limit[step]));
      });
      const auto send = [&](LinkId step, NodeId start) {
        flow_[step] += model.ends[step].a == start ? sent : -sent;
      };
      for_each_step(model, from, to, meeting, send);
      send(link, to);
    }
    return true;
  }

  /// After a drain that failed: visit(link, from) for the links of the cut, with their upstream
  /// ends.
  template <class Visit>
  RARENET_HD void for_each_exit(const ModelView& model, Visit visit) const {
    for (int index = 0; index < exhausted_size_; ++index) {
      const NodeId node = queued(model, exhausted_, index);
      for (const Arc arc : model.arcs[node]) {
        if (marks_[arc.to] != mark_ + exhausted_) visit(arc.link, exhausted_ == 0 ? node : arc.to);
      }
    }
  }

  Array<Amount> limit;  ///< By link.

 private:
  /// The two searches' queues grow toward each other.
  RARENET_HD NodeId& queued(const ModelView& model, int side, int index) const {
    return queue_[side == 0 ? index : model.nodes - 1 - index];
  }

  /// From both ends at once, so that a local way or a small side costs only local work. Returns the
  /// link on which they meet, with its upstream end.
  RARENET_HD Arc search(const ModelView& model, NodeId from, NodeId to) {
    struct Search {
      int side, head, tail, work;
    };
    mark_ += 2;
    marks_[queued(model, 0, 0) = from] = mark_;
    marks_[queued(model, 1, 0) = to] = mark_ + 1;
    // The side that will then have done less goes on, so a hub is opened only if it must be.
    for (Search own{0, 0, 1, model.arcs[from].size()}, other{1, 0, 1, model.arcs[to].size()};;) {
      if (other.work < own.work) {
        const Search waiting = own;
        own = other;
        other = waiting;
      }
      const NodeId node = queued(model, own.side, own.head++);
      looks_ += model.arcs[node].size();
      for (const Arc arc : model.arcs[node]) {
        const NodeId start = own.side == 0 ? node : arc.to;
        if (marks_[arc.to] == mark_ + own.side ||
            room(model, arc.link, start, limit[arc.link]) <= 0)
          continue;
        if (marks_[arc.to] == mark_ + other.side) return {start, arc.link};
        marks_[queued(model, own.side, own.tail++) = arc.to] = mark_ + own.side;
        back_[arc.to] = arc.link;
      }
      if (own.head == own.tail) {
        exhausted_ = own.side;
        exhausted_size_ = own.tail;
        return {-1, -1};
      }
      own.work += model.arcs[queued(model, own.side, own.head)].size();
    }
  }

  template <class Visit>
  RARENET_HD void for_each_step(const ModelView& model, NodeId from, NodeId to, Arc meeting,
                                Visit visit) const {
    visit(meeting.link, meeting.to);
    for (NodeId node = meeting.to; node != from;) {
      const LinkId link = back_[node];
      node = model.other_end(link, node);
      visit(link, node);
    }
    for (NodeId node = model.other_end(meeting.link, meeting.to); node != to;
         node = model.other_end(back_[node], node))
      visit(back_[node], node);
  }

  Array<Amount> flow_;  // From a to b.
  Array<int> marks_;    // By node: the search, and the side, that last reached it.
  Array<LinkId> back_;
  Array<NodeId> queue_;
  int mark_ = 0;
  int exhausted_ = 0;
  int exhausted_size_ = 0;
  int64_t looks_ = 0;
};

}  // namespace rarenet
