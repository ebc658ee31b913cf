// Collective operations over a Cluster. A null cluster is a single process.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "rarenet/options.hpp"

namespace rarenet {

inline int rank_of(const Cluster* cluster) { return cluster == nullptr ? 0 : cluster->rank(); }
inline int rank_count(const Cluster* cluster) { return cluster == nullptr ? 1 : cluster->size(); }

template <class T>
std::vector<T> gather(Cluster* cluster, const std::vector<T>& mine) {
  if (cluster == nullptr) return mine;
  std::vector<T> all(mine.size() * cluster->size());
  cluster->gather(std::as_bytes(std::span(mine)), std::as_writable_bytes(std::span(all)));
  return all;
}

/// Each rank's text, in rank order.
inline std::vector<std::string> gather_texts(Cluster* cluster, const std::string& mine) {
  std::vector<char> padded(mine.begin(), mine.end());
  padded.resize(std::ranges::max(gather(cluster, std::vector{mine.size()})) + 1);
  const std::vector<char> all = gather(cluster, padded);
  std::vector<std::string> texts;
  for (size_t start = 0; start < all.size(); start += padded.size())
    texts.emplace_back(&all[start]);
  return texts;
}

/// What depends on a rank's own clock or luck, and so must be shared before anyone acts on it.
struct RankStatus {
  double seconds = 0;
  bool cancelled = false;
  bool interrupted = false;
  bool failed = false;
};

/// The slowest time, and every flag that any rank has raised.
inline RankStatus agree(Cluster* cluster, const RankStatus& mine) {
  RankStatus all;
  for (const RankStatus& status : gather(cluster, std::vector{mine})) {
    all.seconds = std::max(all.seconds, status.seconds);
    all.cancelled |= status.cancelled;
    all.interrupted |= status.interrupted;
    all.failed |= status.failed;
  }
  return all;
}

}  // namespace rarenet
