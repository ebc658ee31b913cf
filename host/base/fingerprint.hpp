#pragma once

#include <cstdint>
#include <string_view>

#include "kernels/core/portable.hpp"

namespace rarenet {

/// 64-bit FNV-1a. Checkpoints store it, so it must never change.
class Fingerprint {
 public:
  Fingerprint& add(uint64_t word) {
    for (int shift = 0; shift < 64; shift += 8) add_byte(word >> shift);
    return *this;
  }

  Fingerprint& add_real(double number) { return add(bits_as<uint64_t>(number)); }

  Fingerprint& add_text(std::string_view text) {
    for (const char c : text) add_byte(static_cast<unsigned char>(c));
    return add(text.size());
  }

  uint64_t value() const { return hash_; }

 private:
  void add_byte(uint64_t byte) { hash_ = (hash_ ^ (byte & 0xFF)) * 0x100000001B3; }

  uint64_t hash_ = 0xCBF29CE484222325;
};

}  // namespace rarenet
