#pragma once

#include <stdexcept>

#pragma GCC visibility push(default)
namespace rarenet {

/// Bad input or options. The message names the place, the cause and the cure.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// A GPU was asked for and cannot be used.
class DeviceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace rarenet
#pragma GCC visibility pop
