// Reading and writing whole files.
#pragma once

#include <string>
#include <string_view>

namespace rarenet {

inline constexpr size_t kMostBytes = size_t{256} << 20;
inline constexpr size_t kMostNesting = 64;

[[noreturn]] void fail_too_large(const std::string& name);

/// "-" is standard input. Throws InputError.
std::string read_bytes(const std::string& path);

/// Replaces the file atomically: after a crash or a full disk it holds the old content or the new.
/// Its permissions stay. Throws std::runtime_error with the path and the cause.
void write_file(const std::string& path, std::string_view content);

}  // namespace rarenet
