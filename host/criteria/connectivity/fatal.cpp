#include "host/criteria/connectivity/fatal.hpp"

#include <algorithm>
#include <span>

#include "host/model/causes.hpp"

namespace rarenet {
namespace {

/// The shocks that take down all the links by which some joint is attached to some block.
std::vector<ShockId> fatal_at_joints(const Model& model, const Blocks& blocks) {
  std::vector<ShockId> fatal;
  std::vector<std::pair<int, LinkId>> around;
  for (NodeId node = 0; node < model.nodes; ++node) {
    if (blocks.is_joint[node] == 0) continue;
    around.clear();
    for (const Arc arc : model.arcs[node]) {
      if (blocks.of_link[arc.link] != Blocks::kIrrelevant)
        around.emplace_back(blocks.of_link[arc.link], arc.link);
    }
    std::ranges::sort(around);
    for (auto first = around.begin(), last = first; first != around.end(); first = last) {
      last = std::find_if(first, around.end(),
                          [&](const auto& entry) { return entry.first != first->first; });
      for (const ShockId shock : model.shocks_of[first->second]) {
        const auto is_hit = [&](const auto& entry) {
          return std::ranges::binary_search(model.shocks_of[entry.second], shock);
        };
        if (std::all_of(first, last, is_hit)) fatal.push_back(shock);
      }
    }
  }
  return fatal;
}

/// Tries all groups by halving their list. The links that no group of a half takes down are joined
/// once for the whole half, in a union-find that can be rolled back.
class GroupTrial {
 public:
  GroupTrial(const Model& model, const std::vector<ShockId>& groups)
      : model_(model),
        groups_over_(model.link_count()),
        parent_(indices(model.nodes)),
        size_(model.nodes, 1),
        terminals_(model.nodes) {
    std::fill_n(terminals_.begin(), model.terminals, 1);
    strike(groups);
    for (LinkId link = 0; link < model.link_count(); ++link) {
      if (groups_over_[link] == 0) join(link);
    }
  }

  /// Just these groups are down when it is called.
  void add_fatal(std::span<const ShockId> groups, std::vector<ShockId>& fatal) {
    if (terminals_[root(0)] == model_.terminals) return;
    if (groups.size() == 1) return fatal.push_back(groups[0]);
    const std::array halves{groups.first(groups.size() / 2), groups.subspan(groups.size() / 2)};
    for (const int half : {0, 1}) {
      const size_t before = joined_.size();
      for (const ShockId group : halves[1 - half]) {
        for (const LinkId link : model_.links_of[group]) {
          if (--groups_over_[link] == 0) join(link);
        }
      }
      add_fatal(halves[half], fatal);
      strike(halves[1 - half]);
      for (; joined_.size() > before; joined_.pop_back()) {
        const NodeId child = joined_.back();
        size_[parent_[child]] -= size_[child];
        terminals_[parent_[child]] -= terminals_[child];
        parent_[child] = child;
      }
    }
  }

 private:
  void strike(std::span<const ShockId> groups) {
    for (const ShockId group : groups) {
      for (const LinkId link : model_.links_of[group]) ++groups_over_[link];
    }
  }

  NodeId root(NodeId node) const {
    while (parent_[node] != node) node = parent_[node];
    return node;
  }

  void join(LinkId link) {
    NodeId child = root(model_.ends[link].a);
    NodeId parent = root(model_.ends[link].b);
    if (child == parent) return;
    if (size_[child] > size_[parent]) std::swap(child, parent);
    parent_[child] = parent;
    size_[parent] += size_[child];
    terminals_[parent] += terminals_[child];
    joined_.push_back(child);
  }

  const Model& model_;
  std::vector<int> groups_over_;
  std::vector<NodeId> parent_;
  std::vector<int> size_;
  std::vector<int> terminals_;
  std::vector<NodeId> joined_;
};

}  // namespace

std::vector<ShockId> fatal_shocks(const Model& model, const Blocks& blocks) {
  std::vector<ShockId> fatal = fatal_at_joints(model, blocks);
  std::vector<ShockId> groups;
  for (ShockId shock = 0; shock < model.shock_count() && !model.independent; ++shock) {
    if (model.links_of[shock].size() > 1 && node_struck_by(model, shock) < 0)
      groups.push_back(shock);
  }
  if (!groups.empty()) GroupTrial(model, groups).add_fatal(groups, fatal);
  return fatal;
}

}  // namespace rarenet
