#pragma once

#include <vector>

#include "kernels/core/scratch.hpp"

namespace rarenet {

/// One of the kernels' classes, with memory of its own for the arrays that it takes from a Scratch.
template <class T>
class HostScratch {
 public:
  template <class View>
  explicit HostScratch(const View& view)
      : block_(words_for(view)), scratch_(block_.data()), object_(view, scratch_) {}
  HostScratch(const HostScratch&) = delete;

  T& operator*() { return object_; }
  T* operator->() { return &object_; }

 private:
  template <class View>
  static size_t words_for(const View& view) {
    Scratch measure;
    [[maybe_unused]] const T sized(view, measure);
    return measure.bytes() / 8 + 1;
  }

  std::vector<uint64_t> block_;
  Scratch scratch_;
  T object_;
};

}  // namespace rarenet
