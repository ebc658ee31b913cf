#pragma once

#include <string>
#include <string_view>

namespace rarenet {

/// Replaces the file atomically: after a crash or a full disk it holds the old content or the new.
/// Throws std::runtime_error with the path and the cause.
void write_file(const std::string& path, std::string_view content);

}  // namespace rarenet
