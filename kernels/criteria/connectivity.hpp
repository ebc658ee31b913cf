// Are the terminals connected? `criterion.hpp` in host/criteria says what these classes promise.
#pragma once

#include "kernels/criteria/islands.hpp"

namespace rarenet {

/// Breadth-first search from the first terminal.
class TerminalSearch {
 public:
  RARENET_HD TerminalSearch(const ModelView& model, Scratch& scratch)
      : seen_(scratch.take<uint8_t>(model.nodes)), queue_(scratch.take<NodeId>(model.nodes + 1)) {}

  template <class IsUp>
  RARENET_HD bool connected(const ModelView& model, IsUp is_up) const {
    seen_.fill(model.nodes, 0);
    seen_[0] = 1;
    queue_[0] = 0;
    int missing = model.terminals - 1;
    for (int head = 0, tail = 1; head < tail && missing > 0; ++head) {
      for (const Arc arc : model.arcs[queue_[head]]) {
        // Branch-free, since whether an arc finds a new node is a coin toss.
        const int fresh = static_cast<int>(is_up(arc.link)) & (seen_[arc.to] ^ 1);
        seen_[arc.to] |= fresh;
        queue_[tail] = arc.to;
        tail += fresh;
        missing -= fresh & static_cast<int>(arc.to < model.terminals);
      }
    }
    return missing == 0;
  }

 private:
  Array<uint8_t> seen_;
  Array<NodeId> queue_;
};

/// The scratch of a WarpCutFinder: two marks for each node, and the nodes that wait.
RARENET_HD int cut_finder_mark_words(int nodes) { return (nodes + 15) / 16; }
RARENET_HD int cut_finder_places(int nodes) { return nodes + 2 * kWarpSize; }

/// The links that the shocks struck so far have taken down.
class LinksDown {
 public:
  RARENET_HD LinksDown(const ModelView& model, Scratch& scratch)
      : down_(scratch.take<uint8_t>(model.links)) {}

  RARENET_HD void clear(const ModelView& model) const { down_.fill(model.links, 0); }

  RARENET_HD void strike(const ModelView& model, ShockId shock) const {
    const Array<uint8_t> down = down_;  // A copy, which stores of bytes cannot change.
    for (const LinkId link : model.links_of[shock]) down[link] = 1;
  }

 protected:
  Array<uint8_t> down_;
};

class ConnectivityTest : public LinksDown {
 public:
  RARENET_HD ConnectivityTest(const ModelView& model, Scratch& scratch)
      : LinksDown(model, scratch), search_(model, scratch) {}

  RARENET_HD bool is_down(const ModelView& model) const {
    return !search_.connected(model, [&](LinkId link) { return down_[link] == 0; });
  }

 private:
  TerminalSearch search_;
};

/// A way of being down is an island with a terminal, and a rescue a path from it to the mainland.
class ConnectivityRescue : public LinksDown {
 public:
  RARENET_HD ConnectivityRescue(const ModelView& model, Scratch& scratch)
      : LinksDown(model, scratch),
        length_(scratch.take<float>(model.links)),
        islands_(model, scratch),
        crossings_(model, scratch) {}

  RARENET_HD bool is_down(const ModelView& model) {
    islands_.find(model, down_, true);
    return islands_.with_terminals() > 1;
  }

  RARENET_HD int count_ways(const ModelView& model) {
    crossings_.reset(islands_);
    length_.fill(model.links, -1);
    return islands_.with_terminals() - 1;
  }

  RARENET_HD void risk_changes(const ModelView& model, ShockId shock) const {
    for (const LinkId link : model.links_of[shock]) length_[link] = -1;
  }

  template <class Risk>
  RARENET_HD bool find(const ModelView& model, int way, Risk risk) {
    return crossings_.connect(model, islands_, island_of(way), [&](LinkId link) {
      if (length_[link] >= 0) return length_[link];
      float sum = 0;
      for (const ShockId shock : model.shocks_of[link]) sum += risk(shock);
      return length_[link] = sum;
    });
  }

  template <class Visit>
  RARENET_HD void for_each_threat(const ModelView& model, int way, Visit visit) const {
    crossings_.for_each_link(island_of(way), [&](LinkId link) {
      for (const ShockId shock : model.shocks_of[link]) visit(shock);
    });
  }

  RARENET_HD int other_ways_down(const ModelView& model, int own, Array<uint8_t> present) {
    const auto length = [&](LinkId link) {
      for (const ShockId shock : model.shocks_of[link]) {
        if (present[shock] != 0) return kCertainRisk;
      }
      return 0.0F;
    };
    int parted = 0;
    for (int way = 0; way + 1 < islands_.with_terminals(); ++way) {
      if (way != own)
        parted += static_cast<int>(!crossings_.connect(model, islands_, island_of(way), length));
    }
    return parted;
  }

  RARENET_HD Damage assess(const ModelView& model) {
    islands_.find(model, down_, false);
    int largest = 0;
    int stranded = 0;
    for (int island = 0; island < islands_.count(); ++island) {
      largest = larger(largest, islands_.size(island));
      if (island >= islands_.with_terminals() && islands_.size(island) > 1)
        stranded += islands_.size(island);
    }
    // If the terminals are all cut off, the largest island is not what is stranded.
    if (largest > islands_.size(islands_.mainland())) stranded -= largest;
    return {islands_.with_terminals() > 1 ? 1.0 : 0.0, static_cast<double>(stranded) / model.nodes};
  }

 private:
  RARENET_HD int island_of(int way) const {
    return way + static_cast<int>(way >= crossings_.mainland());
  }

  Array<float> length_;  // Of a link that is down: about the chance that it stays so, or -1.
  Islands islands_;
  Crossings crossings_;
};

}  // namespace rarenet
