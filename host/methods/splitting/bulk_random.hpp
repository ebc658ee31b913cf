// One Philox stream, drawn in runs that vector instructions can fill.
#pragma once

#include <vector>

#include "host/base/stream.hpp"

namespace rarenet {

class BulkRandom {
 public:
  void restart(const StreamKey& key) {
    key_ = key;
    block_ = 0;
    words_left_ = exponentials_left_ = 0;
  }

  /// `count` fresh words, valid until the next call.
  const uint32_t* words(int count) {
    if (count > words_left_) refill(count);
    words_left_ -= count;
    return words_.data() + words_left_;
  }

  uint32_t next() { return *words(1); }

  float next_exponential() {
    if (exponentials_left_ == 0) {
      fill_exponentials(words(kWordsPerRefill), exponentials_.data(), kWordsPerRefill);
      exponentials_left_ = kWordsPerRefill;
    }
    return exponentials_[--exponentials_left_];
  }

 private:
  void refill(int count) {
    words_left_ = (count / kWordsPerRefill + 2) * kWordsPerRefill;
    if (words_.size() < static_cast<size_t>(words_left_)) words_.resize(words_left_);
    fill_words(key_, block_, words_.data(), words_left_);
    block_ += words_left_ / 4;
  }

  StreamKey key_;
  uint64_t block_ = 0;
  std::vector<uint32_t> words_;
  int words_left_ = 0;
  std::array<float, kWordsPerRefill> exponentials_{};
  int exponentials_left_ = 0;
};

}  // namespace rarenet
