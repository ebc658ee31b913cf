// Time limits and interrupts, as long computations see them.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <functional>
#include <limits>
#include <thread>

namespace rarenet {

class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Thrown out of long computations once the run has been cancelled.
struct Cancelled : std::exception {
  const char* during = nullptr;  ///< The method that `auto` was trying.
};

/// Runs a stage of `auto`, which a cancellation then names.
template <class Stage>
auto trying(const char* method, Stage stage) {
  try {
    return stage();
  } catch (Cancelled& cancelled) {
    cancelled.during = method;
    throw;
  }
}

/// For work whose partial result is of use.
template <class Work>
void until_cancelled(Work work) {
  try {
    work();
  } catch (const Cancelled&) {
    return;
  }
}

/// Tells any thread that the time is up or that the user has interrupted.
class Cancellation {
 public:
  explicit Cancellation(std::function<bool()> interrupted = {},
                        double time_limit = std::numeric_limits<double>::infinity())
      : poll_(std::move(interrupted)), time_limit_(time_limit) {}

  /// Ends when the parent does, or after this many more seconds.
  Cancellation(Cancellation& parent, double seconds) : time_limit_(seconds), parent_(&parent) {}

  bool requested() {
    if (parent_ != nullptr && parent_->requested()) return true;
    const double now = clock_.seconds();
    if (poll_ && std::this_thread::get_id() == owner_ && now >= next_poll_) {
      next_poll_ = now + 0.01;
      if (poll_()) interrupted_ = true;
    }
    return interrupted_ || now >= time_limit_;
  }

  void check() {
    if (requested()) throw Cancelled();
  }

  bool interrupted() const {
    return interrupted_ || (parent_ != nullptr && parent_->interrupted());
  }
  double seconds() const { return clock_.seconds(); }
  double seconds_left() const {
    const double own = std::max(time_limit_ - seconds(), 0.0);
    return parent_ == nullptr ? own : std::min(own, parent_->seconds_left());
  }

 private:
  std::function<bool()> poll_;
  double time_limit_;
  Cancellation* parent_ = nullptr;
  Stopwatch clock_;
  std::thread::id owner_ = std::this_thread::get_id();
  double next_poll_ = 0;
  std::atomic<bool> interrupted_ = false;
};

}  // namespace rarenet
