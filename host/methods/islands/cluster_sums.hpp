// Many sums of which one tree touches few, with the variance that its sampled parts give them.
#pragma once

#include <vector>

#include "host/base/real.hpp"

namespace rarenet {

struct SampledSum {
  Real value = 0;
  Real variance = 0;
};

/// The terms of a cluster share their luck, and clusters are independent. The sum of the clusters'
/// squares is then on average at least the variance.
class ClusterSums {
 public:
  explicit ClusterSums(size_t count) : entries_(count) {}

  bool is_in_cluster() const { return is_in_cluster_; }
  void open_cluster() { is_in_cluster_ = true; }

  void add(int index, Real term) {
    Entry& entry = entries_[index];
    if (!std::exchange(entry.is_used, true)) used_.push_back(index);
    entry.sum.value += term;
    if (!is_in_cluster_) return;
    if (entry.in_cluster == 0) clustered_.push_back(index);
    entry.in_cluster += term;
  }

  void close_cluster() {
    for (const int index : clustered_) {
      const Real part = std::exchange(entries_[index].in_cluster, 0);
      entries_[index].sum.variance += part * part;
    }
    clustered_.clear();
    is_in_cluster_ = false;
  }

  /// Those that were touched, which start again from 0.
  std::vector<std::pair<int, SampledSum>> take() {
    std::vector<std::pair<int, SampledSum>> sums;
    sums.reserve(used_.size());
    for (const int index : used_) sums.emplace_back(index, std::exchange(entries_[index], {}).sum);
    used_.clear();
    return sums;
  }

 private:
  struct Entry {
    SampledSum sum{};
    Real in_cluster = 0;
    bool is_used = false;
  };

  std::vector<Entry> entries_;
  std::vector<int> used_;
  std::vector<int> clustered_;
  bool is_in_cluster_ = false;
};

}  // namespace rarenet
