// gzip and ZIP. The limit on a file's size applies to what comes out of them.
#pragma once

#include <memory>
#include <optional>

#include "host/io/text/text.hpp"

struct zip;

namespace rarenet {

/// Bytes that are not gzip are returned as they are.
std::string gunzipped(std::string bytes, const std::string& name);

inline bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\3\4"); }

class ZipArchive {
 public:
  /// The bytes outlive the archive.
  ZipArchive(std::string_view bytes, std::string name);

  /// Nothing if there is no such member.
  std::optional<std::string> read(const std::string& member);
  bool has_member_ending(std::string_view ending) const;

 private:
  [[noreturn]] void fail_damaged() const;

  std::string name_;
  std::shared_ptr<zip> archive_;
  size_t unpacked_ = 0;
};

}  // namespace rarenet
