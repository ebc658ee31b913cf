#include "host/apps/cli/terminal.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <ctime>
#include <stdexcept>
#include <system_error>

namespace rarenet {
namespace {

std::atomic<int> caught_signal = 0;
std::atomic<time_t> caught_at = 0;

void on_signal(int number) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  // Tools such as timeout signal both the process and its group: that is one request, not two.
  if (caught_signal.exchange(number) == 0) caught_at = now.tv_sec;
  if (number == SIGINT && now.tv_sec > caught_at + 1) _exit(128 + SIGINT);
}

}  // namespace

Terminal::Terminal(bool speaks, bool quiet)
    : speaks_(speaks),
      quiet_(quiet || !speaks),
      shows_progress_(!quiet_ && isatty(STDERR_FILENO) != 0) {}

void Terminal::print(const std::string& text) {
  if (!speaks_) return;
  clear_progress();
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0)
    return;
  throw std::runtime_error("standard output cannot be written (" +
                           std::generic_category().message(errno) + ")");
}

void Terminal::warn(const std::vector<std::string>& warnings) {
  if (quiet_) return;
  clear_progress();
  for (const std::string& warning : warnings)
    std::fputs(("rarenet: warning: " + warning + "\n").c_str(), stderr);
}

void Terminal::show(const Progress& progress) {
  if (!progress.warning.empty()) return warn({progress.warning});
  if (!shows_progress_ || progress.seconds < 0.25) return;
  std::fputs(("\r" + to_text(progress) + "\033[K").c_str(), stderr);
  has_progress_line_ = true;
}

void Terminal::clear_progress() {
  if (has_progress_line_) std::fputs("\r\033[K", stderr);
  has_progress_line_ = false;
}

void print_error(const std::string& message) {
  std::fputs(("rarenet: error: " + message + "\n").c_str(), stderr);
}

void catch_stop_signals() {
  std::signal(SIGINT, on_signal);
  std::signal(SIGTERM, on_signal);
  std::signal(SIGXFSZ, SIG_IGN);  // A file-size limit then shows as a failed write.
}

int stop_signal() { return caught_signal; }

}  // namespace rarenet
