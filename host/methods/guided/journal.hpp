#pragma once

#include <utility>
#include <vector>

namespace rarenet {

/// Remembers what assignments overwrote, so that a trial can be taken back.
template <class T>
class Journal {
 public:
  void set(T& place, T value) { entries_.emplace_back(&place, std::exchange(place, value)); }

  void commit() { entries_.clear(); }

  void roll_back() {
    for (; !entries_.empty(); entries_.pop_back()) *entries_.back().first = entries_.back().second;
  }

 private:
  std::vector<std::pair<T*, T>> entries_;
};

}  // namespace rarenet
