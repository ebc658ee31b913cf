// Philox4x32-10 on the CPU: word for word cuRAND's stream, made many blocks at a time.
#pragma once

#include <array>
#include <string>

#include "kernels/core/random.hpp"

namespace rarenet {

inline constexpr int kWordsPerRefill = 64;

/// Writes `count` words, a multiple of kWordsPerRefill, starting at the four-word block `block`.
void fill_words(const StreamKey& key, uint64_t block, uint32_t* words, int count);

inline constexpr int kCpuLanes = 16;

/// rows[i * kCpuLanes + lane] = word i of the stream of replication `first` + lane, for i < count.
/// Whole blocks are written, so `rows` needs room for a multiple of four.
void fill_lanes(const StreamKey& first, uint32_t* rows, int count);

/// values[i] = exponential(words[i]).
void fill_exponentials(const uint32_t* words, float* values, int count);

/// values[i] = normal(words[i], words[count + i]).
void fill_normals(const uint32_t* words, float* values, int count);

/// Writes each of `items` whose word is below `threshold` to `out`, and returns the end of those.
/// `out` needs room for kCpuLanes more.
int* keep_below(const uint32_t* words, uint32_t threshold, const int* items, int count, int* out);

/// The vector instructions in use, such as "AVX2".
std::string instruction_set();

/// A cursor over a caller's buffer. It is small, so the compiler keeps it in registers.
class StreamCursor {
 public:
  using Buffer = std::array<uint32_t, kWordsPerRefill>;

  StreamCursor(const StreamKey& key, Buffer& buffer) : key_(key), words_(buffer.data()) {}

  uint32_t next() {
    const auto slot = static_cast<size_t>(used_ % kWordsPerRefill);
    if (slot == 0) [[unlikely]] {
      const StreamKey key = key_;  // A copy, so that the cursor's address does not escape.
      fill_words(key, used_ / 4, words_, kWordsPerRefill);
    }
    ++used_;
    return words_[slot];
  }

  void seek(uint32_t segment) { used_ = uint64_t{4} * kBlocksPerSegment * segment; }

  uint64_t replication() const { return key_.replication; }

 private:
  StreamKey key_;
  uint32_t* words_;
  uint64_t used_ = 0;
};

/// A stream with a buffer of its own.
class Stream {
 public:
  explicit Stream(const StreamKey& key) : cursor_(key, buffer_) {}
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;

  uint32_t next() { return cursor_.next(); }
  void seek(uint32_t segment) { cursor_.seek(segment); }

 private:
  StreamCursor::Buffer buffer_;
  StreamCursor cursor_;
};

}  // namespace rarenet
