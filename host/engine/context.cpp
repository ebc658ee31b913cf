#include "host/engine/context.hpp"

#include <sched.h>

#include <algorithm>
#include <future>
#include <vector>

namespace rarenet {

void parallel_for(const Context& context, size_t count,
                  const std::function<void(size_t, int)>& body) {
  std::atomic<size_t> next = 0;
  const auto work = [&](int worker) {
    try {
      for (size_t item = next++; item < count; item = next++) {
        context.cancellation.check();
        body(item, worker);
      }
    } catch (...) {
      next = count;
      throw;
    }
  };
  std::vector<std::future<void>> helpers;
  for (int worker = 1; worker < context.threads && static_cast<size_t>(worker) < count; ++worker) {
    helpers.push_back(std::async(std::launch::async, work, worker));
  }
  work(0);
  for (auto& helper : helpers) {
    // Only this thread may poll for an interrupt, so it goes on polling while it waits.
    while (helper.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) {
      context.cancellation.requested();
    }
    helper.get();
  }
}

int available_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

}  // namespace rarenet
