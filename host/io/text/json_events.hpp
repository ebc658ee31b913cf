// JSON as a stream of events that know where in the text they are.
#pragma once

#include <algorithm>
#include <string_view>

#include "host/io/text/text.hpp"

namespace rarenet {

class JsonEvents {
 public:
  virtual ~JsonEvents() = default;

  virtual void open(bool is_object, size_t offset) = 0;
  virtual void close(size_t offset) = 0;
  virtual void key(std::string_view name) = 0;
  /// A string, or a number or Boolean as it was written. Null, and the NaN of Python, are empty.
  virtual void value(std::string_view text, size_t offset) = 0;

  bool is_done = false;  ///< Set to end the parsing early.
};

/// Throws InputError, with the line, for bad syntax or too deep a nesting. Comments are allowed.
void parse_json(const Text& text, JsonEvents& events);

}  // namespace rarenet
