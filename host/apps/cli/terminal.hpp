// Standard output and error, and the signals that stop a run.
#pragma once

#include <string>
#include <vector>

#include "rarenet/options.hpp"

namespace rarenet {

class Terminal {
 public:
  /// Of several ranks, only one `speaks`.
  Terminal(bool speaks, bool quiet);

  /// Throws if standard output cannot take the text.
  void print(const std::string& text);
  void warn(const std::vector<std::string>& warnings);
  /// One line that is written over, and only on a terminal.
  void show(const Progress& progress);
  void clear_progress();

 private:
  bool speaks_;
  bool quiet_;
  bool shows_progress_;
  bool has_progress_line_ = false;
};

void print_error(const std::string& message);

/// From now on SIGINT and SIGTERM ask the run to stop, and a second SIGINT ends the process.
void catch_stop_signals();

/// The signal that was caught, or 0.
int stop_signal();

}  // namespace rarenet
