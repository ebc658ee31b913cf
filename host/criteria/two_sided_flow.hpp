// A flow between two growing sets of vertices that can be rolled back, for a search that branches.
// Its augmenting paths are sought from both ends and stop at the smaller side, so a local cut costs
// only local work.
#pragma once

#include <array>
#include <vector>

#include "host/base/lists.hpp"

namespace rarenet {

/// Arcs 2p and 2p + 1 are the two directions of pair p.
class TwoSidedFlow {
 public:
  enum Side : uint8_t { kSource, kSink, kFree };

  Side side_of(int vertex) const { return sides_[vertex]; }
  int64_t value() const { return value_; }
  /// Arcs looked at so far.
  double work() const { return static_cast<double>(work_); }

  /// What roll_back() returns to.
  struct Mark {
    size_t changes;
    std::array<size_t, 2> fixed;
    int64_t value;
  };
  Mark mark() const { return {changes_.size(), {fixed_[0].size(), fixed_[1].size()}, value_}; }

  void roll_back(const Mark& mark) {
    for (; changes_.size() > mark.changes; changes_.pop_back()) {
      flow_[changes_.back().pair] = changes_.back().flow;
      flags_[changes_.back().pair] = changes_.back().flags;
    }
    for (const int side : {kSource, kSink}) {
      for (; fixed_[side].size() > mark.fixed[side]; fixed_[side].pop_back())
        sides_[fixed_[side].back()] = kFree;
    }
    value_ = mark.value;
  }

  /// Puts a free vertex on one side of every cut. The flow so far stays valid.
  void fix(int vertex, Side side) {
    sides_[vertex] = side;
    fixed_[side].push_back(vertex);
  }

 protected:
  struct Step {
    int arc;
    int to;
  };
  struct Change {
    int pair;
    uint8_t flags;
    int64_t flow;
  };
  struct Search {
    std::vector<int> queue;
    size_t head = 0;
    size_t seeds = 0;  // How many of the side's fixed vertices have been queued.
    int64_t work = 0;
  };

  /// Once `heads_` is filled in.
  void lay_out(int vertices) {
    steps_ = Lists<Step>::grouped(vertices, [&](auto emit) {
      for (int arc = 0; arc < count_of(heads_); ++arc)
        emit(heads_[arc ^ 1], Step{arc, heads_[arc]});
    });
    flow_.resize(heads_.size() / 2);
    flags_.resize(heads_.size() / 2);
    sides_.assign(vertices, kFree);
    stamps_.assign(vertices, -1);
    reached_by_.resize(vertices);
  }

  int64_t along(int arc) const { return arc % 2 == 0 ? flow_[arc / 2] : -flow_[arc / 2]; }
  /// The pair's flags may be changed after it, and are rolled back with it.
  void set_flow(int pair, int64_t flow) {
    changes_.push_back({pair, flags_[pair], std::exchange(flow_[pair], flow)});
  }
  void send(int arc, int64_t amount) {
    set_flow(arc / 2, flow_[arc / 2] + (arc % 2 == 0 ? amount : -amount));
  }
  bool is_on(int vertex, int side) const {
    return sides_[vertex] == side || stamps_[vertex] == stamp_ + side;
  }

  /// Augments within room(arc) until the flow is above `limit`, or else is a maximum one. True in
  /// the second case. With kHasHubs, the first vertex of each side is a hub, which is opened last,
  /// and no more is sent than it takes to pass the limit. `before_path` may throw.
  template <bool kHasHubs, class Room, class Poll = void (*)()>
  bool augment(int64_t limit, Room room, Poll before_path = [] {}) {
    while (value_ <= limit) {
      before_path();
      const int meeting = find_meeting<kHasHubs>(room);
      if (meeting < 0) return true;
      const auto for_each_arc = [&](auto visit) {
        visit(meeting);
        for (int at = heads_[meeting ^ 1]; sides_[at] == kFree; at = heads_[reached_by_[at] ^ 1])
          visit(reached_by_[at]);
        for (int at = heads_[meeting]; sides_[at] == kFree; at = heads_[reached_by_[at]])
          visit(reached_by_[at]);
      };
      int64_t sent = kHasHubs ? limit + 1 - value_ : int64_t{1} << 59;
      for_each_arc([&](int arc) { sent = std::min<int64_t>(sent, room(arc)); });
      for_each_arc([&](int arc) { send(arc, sent); });
      value_ += sent;
    }
    return false;
  }

  std::vector<int> heads_;
  Lists<Step> steps_;
  std::vector<int64_t> flow_;  // By pair.
  std::vector<uint8_t> flags_;
  std::vector<Side> sides_;
  std::vector<Change> changes_;
  int64_t value_ = 0;
  std::array<Search, 2> searches_;
  int exhausted_ = 0;  // The side whose search ran out.
  int64_t work_ = 0;

 private:
  /// Looks around the next vertex of one side's search. Returns an arc from the source's search to
  /// the sink's if it meets one, and else -1.
  template <class Room>
  int expand(int side, Room room) {
    Search& search = searches_[side];
    const int vertex = search.queue[search.head++];
    ++search.work;
    for (const Step step : steps_[vertex]) {
      ++search.work;
      const int arc = step.arc ^ side;  // The sink's search runs against the arcs.
      if (is_on(step.to, side) || room(arc) <= 0) continue;
      if (is_on(step.to, side ^ 1)) return arc;
      stamps_[step.to] = stamp_ + side;
      reached_by_[step.to] = arc;
      search.queue.push_back(step.to);
    }
    return -1;
  }

  template <bool kHasHubs, class Room>
  int find_meeting(Room room) {
    stamp_ += 2;
    for (Search& search : searches_) {
      search.queue.clear();
      search.head = search.seeds = 0;
      search.work = 0;
    }
    const auto seed = [&](int side) {
      const size_t index = searches_[side].seeds++;
      searches_[side].queue.push_back(
          fixed_[side][kHasHubs ? fixed_[side].size() - 1 - index : index]);
    };
    int meeting = -1;
    while (meeting < 0) {
      // The side that will then have done less goes on, so a hub is opened only if it must be. A
      // side's fixed vertices join one by one, since there can be thousands.
      std::array<int64_t, 2> work_after{};
      for (const int side : {kSource, kSink}) {
        Search& search = searches_[side];
        if (search.head == search.queue.size() && search.seeds < fixed_[side].size()) seed(side);
        work_after[side] = search.head == search.queue.size()
                               ? -1
                               : search.work + steps_[search.queue[search.head]].size() +
                                     static_cast<int64_t>(fixed_[side].size() - search.seeds);
      }
      exhausted_ = work_after[kSink] < work_after[kSource] ? kSink : kSource;
      if (work_after[exhausted_] < 0) break;
      if (searches_[exhausted_].seeds + (kHasHubs ? 1 : 0) < fixed_[exhausted_].size())
        seed(exhausted_);
      meeting = expand(exhausted_, room);
    }
    work_ += searches_[0].work + searches_[1].work;
    return meeting;
  }

  std::array<std::vector<int>, 2> fixed_;
  std::vector<int64_t> stamps_;
  int64_t stamp_ = 0;
  std::vector<int> reached_by_;
};

}  // namespace rarenet
