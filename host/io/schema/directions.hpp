// Which way each row of links runs, by a column of directions or by pgRouting's signs.
#pragma once

#include "host/io/schema/roles.hpp"

namespace rarenet {

/// Forward is from the source to the target.
enum class LinkDirection : uint8_t { kUnstated, kUnreadable, kBoth, kForward, kBackward };

inline bool is_one_way(LinkDirection direction) {
  return direction == LinkDirection::kForward || direction == LinkDirection::kBackward;
}

/// The same link, with its ends and so its capacities the other way round.
inline void turn_round(Link& link) {
  std::swap(link.source, link.target);
  if (link.reverse_capacity) std::swap(link.capacity, link.reverse_capacity);
}

/// From the role one_way. Throws InputError if two such columns disagree.
LinkDirection marked_direction(const Roles& roles, size_t row);

/// In pgRouting a negative cost closes the way forward, and a negative reverse_cost the way back.
class CostSigns {
 public:
  explicit CostSigns(const Roles& roles);

  /// Whether the table has both columns, and no other direction.
  explicit operator bool() const { return forward_ >= 0 && backward_ >= 0; }
  /// Throws InputError if both ways are closed and the direction `must_exist`.
  LinkDirection of(size_t row, bool must_exist) const;

 private:
  const Records& records_;
  int forward_ = -1;
  int backward_ = -1;
};

}  // namespace rarenet
