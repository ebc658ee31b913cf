// Finding nodes by the names that files and users give them.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "rarenet/network.hpp"

namespace rarenet {

/// "7" for "7.0", and any other text as it is.
std::string_view without_point_zero(std::string_view name);

class NodeNames {
 public:
  explicit NodeNames(std::vector<Node>& nodes) : nodes_(nodes) {}

  std::optional<size_t> find_id(std::string_view id) const;
  /// Starts to fetch what a later find_id(id) will need.
  void prefetch(std::string_view id) const;
  /// Appends a node whose id is new.
  size_t add(std::string_view id);

  /// By id, then by label, then by either in any letter case. Throws InputError, starting with
  /// `place`, for a name that is unknown or that several nodes share.
  size_t resolve(std::string_view name, const std::function<std::string()>& place);

  /// Whether resolve() would find any node.
  bool knows(std::string_view name) { return find_id(name) || !candidates(name).empty(); }

  /// resolve() for a list that was split at commas, which some names contain.
  std::vector<size_t> resolve_all(const std::vector<std::string>& names, const std::string& place);

  /// To be called when labels have changed or nodes were added since the last resolve().
  void forget_labels() { by_folded_name_.clear(); }

  /// " Did you mean ...?"
  std::string nearest(std::string_view name) const;

 private:
  /// Open addressing, with a short id or a long one's hash in each slot. Reading millions of links
  /// comes down to the cache misses of look-ups.
  struct Slot {
    uint64_t key = 0;
    uint32_t node_plus_one = 0;
  };

  void insert(Slot slot);
  std::vector<size_t> candidates(std::string_view given);

  std::vector<Node>& nodes_;
  std::vector<Slot> slots_ = std::vector<Slot>(64);
  std::unordered_multimap<std::string, size_t> by_folded_name_;
};

}  // namespace rarenet
