#include "host/engine/context.hpp"

#include <sched.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <condition_variable>
#include <map>
#include <mutex>
#include <optional>

namespace rarenet {
namespace {

/// Each calling thread keeps one arena for each size, since making one costs more than a small
/// loop.
tbb::task_arena& arena_for(int workers) {
  thread_local std::map<int, tbb::task_arena> arenas;
  return arenas.try_emplace(workers, workers).first->second;
}

}  // namespace

void parallel_for(int threads, Cancellation& cancellation, size_t count,
                  const std::function<void(size_t, int)>& body) {
  std::atomic<size_t> next = 0;
  std::mutex mutex;
  std::condition_variable one_finished;
  int busy = 0;
  std::exception_ptr first_error;
  const auto work = [&](int worker) {
    std::unique_lock lock(mutex);
    ++busy;
    lock.unlock();
    std::exception_ptr error;
    try {
      for (size_t item = next++; item < count; item = next++) {
        cancellation.check();
        body(item, worker);
      }
    } catch (...) {
      next = count;
      error = std::current_exception();
    }
    lock.lock();
    if (!first_error) first_error = error;
    --busy;
    one_finished.notify_one();
  };
  const auto workers = static_cast<int>(std::min<size_t>(threads, count));
  if (workers <= 1) {
    work(0);
  } else {
    // TBB starts no more threads than there are cores unless it is told to.
    std::optional<tbb::global_control> more_threads;
    if (threads > tbb::info::default_concurrency())
      more_threads.emplace(tbb::global_control::max_allowed_parallelism, threads);
    arena_for(threads).execute([&] {
      tbb::task_group helpers;
      for (int worker = 1; worker < workers; ++worker) helpers.run([&, worker] { work(worker); });
      work(0);
      // Only this thread may poll for an interrupt, so it goes on polling while it waits.
      const auto all_finished = [&] {
        std::unique_lock lock(mutex);
        return one_finished.wait_for(lock, std::chrono::milliseconds(10),
                                     [&] { return busy == 0; });
      };
      while (!all_finished()) cancellation.requested();
      helpers.wait();
    });
  }
  if (first_error) std::rethrow_exception(first_error);
}

int available_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

}  // namespace rarenet
