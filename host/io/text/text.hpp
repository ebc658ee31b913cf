// The first step of every reader: from bytes to UTF-8 text with "\n" line ends.
#pragma once

#include <string>
#include <string_view>

#include "host/base/files.hpp"

namespace rarenet {

inline constexpr size_t kMostLinks = 5'000'000;

struct Text {
  std::string name;
  std::string content{};
  std::string encoding{};
  std::string warning{};  ///< Set where the encoding had to be guessed.

  size_t offset_of(std::string_view part) const { return part.data() - content.data(); }

  /// "name:line" for an offset into the content.
  std::string place(size_t offset) const;

  /// Throws InputError with that place before the message.
  [[noreturn]] void fail(size_t offset, const std::string& message) const;
  [[noreturn]] void fail_too_deep(size_t offset) const;
};

/// Unpacks gzip. Follows `encoding` if given, else a byte-order mark, a declaration or the look of
/// the bytes. An empty file is refused, with what it should hold.
Text decode(std::string bytes, const std::string& name, const std::string& encoding,
            std::string_view contents = "the network's links");

}  // namespace rarenet
