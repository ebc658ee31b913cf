#pragma once

#include <numeric>
#include <utility>
#include <vector>

#include "kernels/core/model_view.hpp"

namespace rarenet {

/// Many short lists in two arrays: the owner behind a ListsView.
template <class T>
struct Lists {
  std::vector<int> starts{0};
  std::vector<T> items;

  /// Builds `count` lists from `generate(emit)`, which calls emit(list, item) and is run twice.
  template <class Generate>
  static Lists grouped(int count, Generate generate) {
    Lists lists;
    lists.starts.assign(count + 2, 0);
    generate([&](int list, const T&) { ++lists.starts[list + 2]; });
    std::partial_sum(lists.starts.begin(), lists.starts.end(), lists.starts.begin());
    lists.items.resize(lists.starts.back());
    generate([&](int list, const T& item) { lists.items[lists.starts[list + 1]++] = item; });
    lists.starts.pop_back();
    return lists;
  }

  /// Ends the list made of the items pushed since the last one.
  void close() { starts.push_back(static_cast<int>(items.size())); }

  template <class Items>
  void append(const Items& list) {
    items.insert(items.end(), list.begin(), list.end());
    close();
  }

  int size() const { return static_cast<int>(starts.size()) - 1; }
  Range<T> operator[](int list) const { return view()[list]; }
  ListsView<T> view() const { return {starts.data(), items.data()}; }
};

/// For each of `count` items, the lists that hold it, in increasing order.
inline Lists<int> transposed(const Lists<int>& lists, int count) {
  return Lists<int>::grouped(count, [&](auto emit) {
    for (int list = 0; list < lists.size(); ++list) {
      for (const int item : lists[list]) emit(item, list);
    }
  });
}

template <class Container>
int count_of(const Container& container) {
  return static_cast<int>(container.size());
}

/// 0, 1, ..., count - 1.
inline std::vector<int> indices(int count) {
  std::vector<int> all(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

}  // namespace rarenet
