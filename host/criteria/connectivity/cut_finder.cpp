#include "host/criteria/connectivity/cut_finder.hpp"

#include <algorithm>

namespace rarenet {
namespace {

Lists<SearchArc> search_arcs_toward(const Model& model, const std::vector<int>& hops) {
  Lists<SearchArc> lists;
  for (NodeId node = 0; node < model.nodes; ++node) {
    for (const Arc arc : model.arcs[node]) {
      SearchArc& added = lists.items.emplace_back(SearchArc{arc.to, arc.link, {}});
      const Range<ShockId> shocks = model.shocks_of[arc.link];
      for (int i = 0; i < count_of(added.shocks); ++i)
        added.shocks[i] = i < shocks.size() ? shocks[i] : model.shock_count();
    }
    // Ties go by a scrambled number, so that a search does not hug one edge of a lattice.
    std::ranges::sort(lists.items.begin() + lists.starts.back(), lists.items.end(),
                      std::greater<>(), [&](const SearchArc& arc) {
                        return std::pair(hops[arc.to],
                                         static_cast<uint32_t>(arc.link) * 0x9E3779B9U);
                      });
    lists.close();
  }
  return lists;
}

}  // namespace

SearchMap::SearchMap(const Model& model)
    : hops{hops_from(model.arcs, 0), hops_from(model.arcs, 1)} {
  arcs = {search_arcs_toward(model, hops[1]), search_arcs_toward(model, hops[0])};
  for (LinkId link = 0; link < model.link_count(); ++link)
    has_crowded_links |= model.shocks_of[link].size() > 3;
  const int degree = std::min(model.arcs[0].size(), model.arcs[1].size());
  has_long_cuts = model.terminals == 2 && degree >= 12 && model.link_count() <= 4 * model.nodes;
}

CutFinder::CutFinder(const Model& model, const SearchMap& map)
    : ShockFlags(model.shock_count()),
      model_(model),
      map_(map),
      marks_(model.nodes),
      is_barred_(model.ends.size()) {
  for (Side& side : sides_)
    side = {std::vector<NodeId>(marks_.size() + 1), std::vector<NodeId>(marks_.size() + 1)};
}

inline bool CutFinder::is_up(const SearchArc& arc) const {
  const uint8_t* const flags = present_.data();
  if (map_.has_crowded_links) [[unlikely]] {
    return std::ranges::none_of(model_.shocks_of[arc.link],
                                [&](ShockId shock) { return flags[shock] != 0; });
  }
  return (flags[arc.shocks[0]] | flags[arc.shocks[1]] | flags[arc.shocks[2]]) == 0;
}

void CutFinder::renew_marks() {
  mark_ += 2;
  if (mark_ < 1U << 31) return;
  std::ranges::fill(marks_, 0);
  mark_ = 2;
}

bool CutFinder::walks_to(NodeId from, NodeId terminal) {
  renew_marks();
  for (NodeId node = from; node != terminal;) {
    marks_[node] = mark_;
    const Range<SearchArc> arcs = map_.arcs[1 - terminal][node];
    const SearchArc* best = arcs.end();
    do {
      if (best == arcs.begin()) return false;
      --best;
    } while (!is_up(*best) || marks_[best->to] == mark_);
    node = best->to;
  }
  return true;
}

/// A guess at the end that is on terminal 0's side, and then the other.
std::array<NodeId, 2> CutFinder::ends_by_terminal(LinkId link) const {
  const auto lean = [&](NodeId node) { return map_.hops[0][node] - map_.hops[1][node]; };
  const auto [a, b] = model_.ends[link];
  return lean(a) > lean(b) ? std::array{b, a} : std::array{a, b};
}

bool CutFinder::leads_to_both_terminals(LinkId link) {
  if (model_.terminals > 2) return false;
  const auto& hops = map_.hops;
  const auto [a, b] = ends_by_terminal(link);
  return hops[0][a] < hops[1][b] ? walks_to(a, 0) && walks_to(b, 1)
                                 : walks_to(b, 1) && walks_to(a, 0);
}

bool CutFinder::is_down(Boundary& cut) {
  renew_marks();
  return model_.terminals == 2 ? part_two_terminals(cut) : part_many_terminals(cut);
}

// Two depth-first searches take turns, each heading for the other's terminal. They meet after about
// a path's length if they can; if not, the smaller side runs out first.
bool CutFinder::part_two_terminals(Boundary& cut) {
  uint32_t* const marks = marks_.data();
  std::array<int, 2> height{1, 1};
  for (NodeId side = 0; side < 2; ++side) {
    sides_[side].stack[0] = side;
    marks[side] = mark_ + side;
  }
  for (size_t visited = 0;; ++visited) {
#pragma GCC unroll 2
    for (int side = 0; side < 2; ++side) {
      const uint32_t own = mark_ + side;
      NodeId* const stack = sides_[side].stack.data();
      int top = height[side];
      const NodeId node = sides_[side].visited[visited] = stack[--top];

      for (const SearchArc& arc : map_.arcs[side][node]) {
        // With as few branches as can be, since they would be mispredicted.
        const uint32_t mark = marks[arc.to];
        const auto up = static_cast<uint32_t>(is_up(arc));
        if (((mark ^ own ^ 1) | (up ^ 1)) == 0) return false;  // The two sides meet.
        stack[top] = arc.to;
        top += static_cast<int>(up & static_cast<uint32_t>(mark != own));
        marks[arc.to] = mark ^ ((mark ^ own) & (0U - up));
      }

      height[side] = top;
      if (top > 0) continue;
      if (6 * visited < marks_.size()) {
        collect_boundary({sides_[side].visited.data(), visited + 1}, own, cut);
      } else {
        collect_outer_boundary(1 - side, own, cut);
      }
      return true;
    }
  }
}

bool CutFinder::part_many_terminals(Boundary& cut) {
  uint32_t* const marks = marks_.data();
  NodeId* const queue = sides_[0].visited.data();
  // Returns the size of the component, or 0 as soon as it holds every terminal.
  const auto explore = [&](NodeId start, uint32_t own) -> size_t {
    queue[0] = start;
    marks[start] = own;
    size_t tail = 1;
    int missing = model_.terminals - 1;
    for (size_t head = 0; head < tail && missing > 0; ++head) {
      for (const SearchArc& arc : map_.arcs[0][queue[head]]) {
        const uint32_t fresh =
            static_cast<uint32_t>(is_up(arc)) & static_cast<uint32_t>(marks[arc.to] != own);
        marks[arc.to] ^= (marks[arc.to] ^ own) & (0U - fresh);
        queue[tail] = arc.to;
        tail += fresh;
        missing -= static_cast<int>(fresh & static_cast<uint32_t>(arc.to < model_.terminals));
      }
    }
    return missing == 0 ? 0 : tail;
  };
  uint32_t own = mark_;
  size_t size = explore(0, own);
  if (size == 0) return false;
  if (2 * size > marks_.size()) {
    // A small side has a small cut, which later moves are less likely to break.
    NodeId outside = 1;
    while (marks[outside] == own) ++outside;
    size = explore(outside, ++own);
  }
  collect_boundary({queue, size}, own, cut);
  return true;
}

/// With its earliest shock, since a sweep has most likely passed that one already.
inline Blocked CutFinder::blocked(const SearchArc& arc) const {
  const ShockId* shock =
      map_.has_crowded_links ? model_.shocks_of[arc.link].begin() : arc.shocks.data();
  while (present_[*shock] == 0) ++shock;
  return {*shock, arc.link};
}

void CutFinder::collect_boundary(std::span<const NodeId> side, uint32_t mark, Boundary& cut) const {
  cut.clear();
  for (const NodeId node : side) {
    for (const SearchArc& arc : map_.arcs[0][node]) {
      if (marks_[arc.to] != mark) cut.push_back(blocked(arc));
    }
  }
  std::ranges::sort(cut, {}, &Blocked::shock);
}

// A large side has holes, and each link around one would cost a search when it came up. Coming at
// the side from the other terminal, over links up or down, meets only the links that matter.
void CutFinder::collect_outer_boundary(NodeId other_terminal, uint32_t side_mark, Boundary& cut) {
  uint32_t* const marks = marks_.data();
  NodeId* const queue = sides_[0].stack.data();
  const uint32_t outside = mark_ += 2;  // renew_marks() leaves room for this.
  cut.clear();
  queue[0] = other_terminal;
  marks[other_terminal] = outside;
  for (size_t head = 0, tail = 1; head < tail; ++head) {
    for (const SearchArc& arc : map_.arcs[0][queue[head]]) {
      if (marks[arc.to] == side_mark) {
        cut.push_back(blocked(arc));
        continue;
      }
      queue[tail] = arc.to;
      tail += static_cast<size_t>(std::exchange(marks[arc.to], outside) != outside);
    }
  }
  std::ranges::sort(cut, {}, &Blocked::shock);
}

/// Depth first, heading for a terminal. Returns 0 if it meets either, and else how many it visited.
inline size_t CutFinder::pocket_at(NodeId start, NodeId likely_terminal) {
  if (start < 2) return 0;
  renew_marks();
  uint32_t* const marks = marks_.data();
  const uint8_t* const is_barred = is_barred_.data();
  const uint32_t own = mark_;
  NodeId* const stack = sides_[0].stack.data();
  NodeId* const visited = sides_[0].visited.data();
  stack[0] = start;
  marks[start] = own;
  size_t count = 0;
  for (int top = 1; top > 0;) {
    const NodeId node = visited[count++] = stack[--top];
    for (const SearchArc& arc : map_.arcs[1 - likely_terminal][node]) {
      const uint32_t mark = marks[arc.to];
      const uint32_t up = static_cast<uint32_t>(is_up(arc)) & (is_barred[arc.link] ^ 1U);
      stack[top] = arc.to;
      top += static_cast<int>(up & static_cast<uint32_t>(mark != own));
      marks[arc.to] = mark ^ ((mark ^ own) & (0U - up));
    }
    if (marks[0] == own || marks[1] == own) return 0;
  }
  return count;
}

// The links around the pocket that were in the cut leave it, and the others join it.
bool CutFinder::move_pocket(Boundary& cut, size_t entry) {
  const ShockId gone = cut[entry].shock;
  const auto bar = [&](uint8_t flag) {
    for (size_t at = entry; at < cut.size() && cut[at].shock == gone; ++at)
      is_barred_[cut[at].link] = flag;
  };
  const auto [a, b] = ends_by_terminal(cut[entry].link);
  bar(1);
  size_t size = pocket_at(a, 0);
  if (size == 0) size = pocket_at(b, 1);
  bar(0);
  for (const NodeId node : std::span(sides_[0].visited).first(size)) {
    for (const SearchArc& arc : map_.arcs[0][node]) {
      if (marks_[arc.to] == mark_) continue;
      const auto listed = std::ranges::find(cut, arc.link, &Blocked::link);
      if (listed != cut.end()) {
        cut.erase(listed);
      } else {
        const Blocked added = blocked(arc);
        cut.insert(std::ranges::upper_bound(cut, added.shock, {}, &Blocked::shock), added);
      }
    }
  }
  return size > 0;
}

bool CutFinder::replace_shock(Boundary& cut, size_t entry) const {
  const LinkId link = cut[entry].link;
  for (const ShockId shock : model_.shocks_of[link]) {
    if (present_[shock] == 0) continue;
    cut.erase(cut.begin() + static_cast<ptrdiff_t>(entry));
    cut.insert(std::ranges::upper_bound(cut, shock, {}, &Blocked::shock), {shock, link});
    return true;
  }
  return false;
}

bool CutFinder::mend(Boundary& cut) const {
  for (size_t entry = 0; entry < cut.size();) {
    if (present_[cut[entry].shock] != 0) {
      ++entry;
    } else if (!replace_shock(cut, entry)) {
      return false;
    }
  }
  return true;
}

}  // namespace rarenet
