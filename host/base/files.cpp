#include "host/base/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <filesystem>
#include <memory>

#include "host/base/strings.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

/// Gives a new, empty file the owner and permissions of the one that it will replace. Where the
/// group cannot be kept, the new group must not inherit the old one's rights.
bool take_rights(int file, const struct stat& old) {
  const bool has_group = fchown(file, old.st_uid, old.st_gid) == 0 ||
                         fchown(file, static_cast<uid_t>(-1), old.st_gid) == 0;
  // Some file systems have no permissions, and those refuse any change.
  return fchmod(file, old.st_mode & (has_group ? 0777U : 0707U)) == 0 || errno == EPERM ||
         errno == ENOTSUP;
}

/// The errno of the first step that fails, or 0. A draft for the file `replaced` goes to the disk.
int write_all(const std::string& path, std::string_view content, const std::string& replaced = "") {
  struct stat old{};
  const bool has_old = stat(replaced.c_str(), &old) == 0;
  const int descriptor =
      open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, has_old ? 0600 : 0666);
  FILE* const file = descriptor < 0 ? nullptr : fdopen(descriptor, "wb");
  if (file == nullptr) return errno;
  const bool written = (!has_old || take_rights(descriptor, old)) &&
                       std::fwrite(content.data(), 1, content.size(), file) == content.size() &&
                       std::fflush(file) == 0 && (replaced.empty() || fsync(descriptor) == 0);
  const int error = written ? 0 : errno;
  return std::fclose(file) != 0 && written ? errno : error;
}

}  // namespace

void fail_too_large(const std::string& name) {
  throw InputError(
      fmt::format("{}: larger than the limit of {} MiB; drop unused columns, or build the network "
                  "through the library",
                  printable(name), kMostBytes >> 20));
}

std::string read_bytes(const std::string& path) {
  const auto close = [](FILE* file) { return file == stdin ? 0 : std::fclose(file); };
  const std::unique_ptr<FILE, decltype(close)> file(path == "-" ? stdin
                                                                : std::fopen(path.c_str(), "rb"));
  const auto fail = [&] {
    throw InputError(fmt::format("{}: cannot be read ({}); check the path", printable(path),
                                 std::generic_category().message(errno)));
  };
  if (!file) fail();
  std::string bytes;
  std::error_code no_size;
  const auto size = std::filesystem::file_size(path, no_size);
  if (!no_size && size > kMostBytes) fail_too_large(path);
  if (!no_size) bytes.reserve(size);
  std::array<char, 1 << 16> block{};
  while (std::feof(file.get()) == 0) {
    const size_t got = std::fread(block.data(), 1, block.size(), file.get());
    if (std::ferror(file.get()) != 0) fail();
    if (bytes.size() + got > kMostBytes) fail_too_large(path);
    bytes.append(block.data(), got);
  }
  return bytes;
}

void write_file(const std::string& path, std::string_view content) {
  namespace fs = std::filesystem;
  std::error_code absent;
  const fs::file_status status = fs::status(path, absent);
  int error = 0;
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    error = write_all(path, content);  // Renaming over a device or a pipe would destroy it.
  } else {
    const fs::path resolved = fs::canonical(path, absent);  // Keeps a symbolic link one.
    const std::string target = absent ? path : resolved.string();
    const std::string draft = fmt::format("{}.{}.part", target, getpid());
    error = write_all(draft, content, target);
    if (error == 0 && std::rename(draft.c_str(), target.c_str()) != 0) error = errno;
    if (error != 0) fs::remove(draft, absent);
  }
  if (error == 0) return;
  throw std::runtime_error(
      fmt::format("{}: cannot be written ({}); free some space, or choose another path",
                  printable(path), std::generic_category().message(error)));
}

}  // namespace rarenet
