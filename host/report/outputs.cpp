// Writing results to files without losing another.
#include <fmt/core.h>

#include <filesystem>

#include "host/base/files.hpp"
#include "host/base/strings.hpp"
#include "rarenet/error.hpp"
#include "rarenet/report.hpp"

namespace rarenet {
namespace {

/// Under any spelling or link. A device or a pipe holds nothing that could be lost.
bool are_one_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  namespace fs = std::filesystem;
  std::error_code absent;
  if (fs::exists(a, absent)) return fs::is_regular_file(a, absent) && fs::equivalent(a, b, absent);
  const fs::path whole = fs::weakly_canonical(fs::absolute(a, absent), absent);
  return !whole.empty() && whole == fs::weakly_canonical(fs::absolute(b, absent), absent);
}

/// A folder is read through the tables in it.
bool would_replace(const std::filesystem::path& output, const std::string& input) {
  std::error_code absent;
  const std::filesystem::path existing = std::filesystem::canonical(output, absent);
  if (existing.empty()) return false;
  const bool is_table = existing.extension() == ".csv" || existing.extension() == ".gz";
  return are_one_file(existing, input == "-" ? "/dev/stdin" : input) ||
         (is_table && std::filesystem::equivalent(existing.parent_path(), input, absent));
}

}  // namespace

void write_text(const std::string& path, const std::string& text) { write_file(path, text); }

void refuse_overwriting(const std::vector<std::string>& outputs,
                        const std::vector<std::string>& inputs) {
  for (auto output = outputs.begin(); output != outputs.end(); ++output) {
    if (output->empty()) continue;
    for (const std::string& input : inputs) {
      if (input.empty() || !would_replace(*output, input)) continue;
      throw InputError(
          fmt::format("{}: writing it would overwrite the input {}; choose another path",
                      printable(*output), printable(input)));
    }
    for (auto earlier = outputs.begin(); earlier != output; ++earlier) {
      if (earlier->empty() || !are_one_file(*output, *earlier)) continue;
      throw InputError(printable(*output) +
                       ": two outputs would be written there; give each a path of its own");
    }
  }
}

}  // namespace rarenet
