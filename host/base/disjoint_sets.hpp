#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace rarenet {

/// Union-find with path halving. A set's root is its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(int count) : parent_(count) { reset(); }

  void reset() { std::iota(parent_.begin(), parent_.end(), 0); }

  int find(int member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }

  /// False if they were together already.
  bool unite(int a, int b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace rarenet
