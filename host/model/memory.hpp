// Where a kernel's read-only arrays live: the same binding code serves the host and each GPU.
#pragma once

#include <cstring>
#include <vector>

#include "host/model/model.hpp"

namespace rarenet {

class Memory {
 public:
  virtual ~Memory() = default;

  /// A copy that lasts as long as this object. Null for an empty vector.
  template <class T>
  const T* put(const std::vector<T>& values) {
    if (values.empty()) return nullptr;
    return static_cast<const T*>(copy(values.data(), values.size() * sizeof(T)));
  }

  template <class T>
  Range<T> put_range(const std::vector<T>& values) {
    const T* const first = put(values);
    return {first, first + values.size()};
  }

  template <class T>
  ListsView<T> put(const Lists<T>& lists) {
    return {put(lists.starts), put(lists.items)};
  }

  ModelView put(const Model& model) {
    ModelView view = model.view();
    view.ends = put(model.ends);
    view.arcs = put(model.arcs);
    view.links_of = put(model.links_of);
    view.shocks_of = put(model.shocks_of);
    view.flow = {model.demand, put(model.capacities), put(model.one_way), put(model.leaves),
                 put(model.carried)};
    return view;
  }

 private:
  virtual const void* copy(const void* data, size_t bytes) = 0;
};

class HostMemory final : public Memory {
  const void* copy(const void* data, size_t bytes) override {
    return std::memcpy(blocks_.emplace_back(bytes).data(), data, bytes);
  }

  std::vector<std::vector<std::byte>> blocks_;
};

}  // namespace rarenet
