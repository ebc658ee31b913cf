// The states of a sweep after some step, with their probabilities.
#pragma once

#include "host/engine/context.hpp"
#include "host/methods/exact/steps.hpp"

namespace rarenet {

/// Where a state went on either side of a step: an index into the next layer, or one of these.
inline constexpr int kToWorks = -1;
inline constexpr int kToFails = -2;

struct Trace {
  Real mass;
  std::array<int, 2> next;
};

/// A large layer is kept in shards, by the states' hashes. Each shard sorts its successors by their
/// shards, and each of those then merges what was sent to it, in a table that fits in the cache.
/// The shards depend only on the layer's size, so threads change no digit.
template <class Mass>
class Layer {
 public:
  /// States that are less likely are dropped, since subnormal numbers are slow.
  static constexpr Mass kLeastMass = std::numeric_limits<Mass>::min() * 1000;

  Layer(int threads, Cancellation& cancellation)
      : cancellation_(cancellation), scratch_(threads), shards_(1) {
    shards_[0].entries.push_back({{}, 1});
  }

  size_t states() const { return states_; }
  Real failed() const { return failed_; }

  void advance(const SweepStep& step) {
    const size_t senders = std::exchange(shard_count_, states_ / kStatesInAShard + 1);
    shards_.resize(std::max(shards_.size(), shard_count_));
    for_each(senders,
             [&](size_t shard, int thread) { send(step, shards_[shard], scratch_[thread]); });
    for_each(shard_count_,
             [&](size_t shard, int thread) { receive(shard, senders, scratch_[thread]); });
    states_ = 0;
    for (size_t shard = 0; shard < senders; ++shard) failed_ += shards_[shard].failed;
    for (size_t shard = 0; shard < shard_count_; ++shard) states_ += shards_[shard].entries.size();
  }

  /// The same in one shard, with a trace for each state.
  std::vector<Trace> advance_traced(const SweepStep& step) {
    const std::vector<Entry> before = std::exchange(shards_[0].entries, {});
    std::vector<Trace> traces(before.size());
    Merger merger(shards_[0].entries, scratch_[0].table, 2 * before.size());
    for (size_t from = 0; from < before.size(); ++from) {
      if (from % (1 << 16) == 1 << 15) cancellation_.check();
      traces[from].mass = before[from].mass;
      for (const int side : {0, 1}) {
        Entry next{before[from].state,
                   before[from].mass * static_cast<Mass>(side == 1 ? step.q : 1 - step.q)};
        const Outcome outcome =
            next.mass < kLeastMass ? Outcome::kWorks : step.apply(next.state, side == 1);
        if (outcome == Outcome::kFails) failed_ += next.mass;
        traces[from].next[side] = outcome == Outcome::kOpen    ? merger.add(next)
                                  : outcome == Outcome::kWorks ? kToWorks
                                                               : kToFails;
      }
    }
    states_ = shards_[0].entries.size();
    return traces;
  }

 private:
  static constexpr size_t kStatesInAShard = 12'000;

  struct Entry {
    FrontierState state;
    Mass mass;
  };
  struct alignas(64) Shard {
    std::vector<Entry> entries;
    std::vector<Entry> sent;       // It only grows.
    std::vector<uint32_t> starts;  // Of what is sent to each shard, and one more.
    Real failed = 0;
  };
  struct alignas(64) Scratch {
    std::vector<Entry> successors;
    std::vector<Entry> merged;
    std::vector<uint32_t> homes;
    std::vector<int> table;
  };

  class Merger {
   public:
    Merger(std::vector<Entry>& entries, std::vector<int>& table, size_t most)
        : entries_(entries), mask_(std::bit_ceil(2 * most + 2) - 1) {
      entries.clear();
      table.assign(mask_ + 1, -1);
      table_ = table.data();
    }

    int add(const Entry& entry) {
      // The highest bits of the hash have chosen the shard.
      size_t place = entry.state.hash() >> 24 & mask_;
      for (; table_[place] >= 0; place = (place + 1) & mask_) {
        Entry& known = entries_[table_[place]];
        if (known.state != entry.state) continue;
        known.mass += entry.mass;
        return table_[place];
      }
      entries_.push_back(entry);
      return table_[place] = count_of(entries_) - 1;
    }

   private:
    std::vector<Entry>& entries_;
    size_t mask_;
    int* table_;
  };

  template <class Body>
  void for_each(size_t count, Body body) {
    if (count == 1) return body(0, 0);
    parallel_for(count_of(scratch_), cancellation_, count, body);
  }

  void send(const SweepStep& given, Shard& shard, Scratch& scratch) const {
    // A copy, which the compiler can keep in registers across the stores.
    const SweepStep step = given;  // NOLINT(performance-unnecessary-copy-initialization)
    const auto present = static_cast<Mass>(step.q);
    const auto absent = static_cast<Mass>(1 - step.q);
    const size_t shards = shard_count_;
    scratch.successors.resize(std::max(scratch.successors.size(), 2 * shard.entries.size() + 1));
    Entry* end = scratch.successors.data();
    Mass failed = 0;
    for (const Entry& entry : shard.entries) {
      Entry up{entry.state, entry.mass * absent};
      Entry down{entry.state, entry.mass * present};
      const Outcome if_up = step.apply(up.state, false);
      const Outcome if_down = step.apply(down.state, true);
      failed +=
          (if_up == Outcome::kFails ? up.mass : 0) + (if_down == Outcome::kFails ? down.mass : 0);
      const bool is_same = if_up == if_down && up.state == down.state;
      up.mass = is_same ? entry.mass : up.mass;
      *end = up;
      end += static_cast<int>(if_up == Outcome::kOpen) & static_cast<int>(up.mass >= kLeastMass);
      *end = down;
      end += static_cast<int>(if_down == Outcome::kOpen) & static_cast<int>(!is_same) &
             static_cast<int>(down.mass >= kLeastMass);
    }
    shard.failed = failed;
    const auto count = static_cast<size_t>(end - scratch.successors.data());
    scratch.homes.resize(count);
    shard.starts.assign(shards + 2, 0);
    for (size_t i = 0; i < count; ++i) {
      scratch.homes[i] =
          static_cast<uint32_t>((scratch.successors[i].state.hash() >> 32) * shards >> 32);
      ++shard.starts[scratch.homes[i] + 2];
    }
    std::partial_sum(shard.starts.begin(), shard.starts.end(), shard.starts.begin());
    if (shard.sent.size() < count) shard.sent = std::vector<Entry>(count + count / 16);
    for (size_t i = 0; i < count; ++i)
      shard.sent[shard.starts[scratch.homes[i] + 1]++] = scratch.successors[i];
  }

  void receive(size_t own, size_t senders, Scratch& scratch) {
    size_t most = 0;
    for (size_t from = 0; from < senders; ++from)
      most += shards_[from].starts[own + 1] - shards_[from].starts[own];
    Merger merger(scratch.merged, scratch.table, most);
    for (size_t from = 0; from < senders; ++from) {
      const Shard& sender = shards_[from];
      if (from + 1 < senders) {
        const Shard& next = shards_[from + 1];
        const uint32_t last = std::min(next.starts[own + 1], next.starts[own] + 64);
        for (uint32_t i = next.starts[own]; i < last; i += 2) __builtin_prefetch(&next.sent[i]);
      }
      for (uint32_t i = sender.starts[own]; i < sender.starts[own + 1]; ++i)
        merger.add(sender.sent[i]);
    }
    shards_[own].entries.assign(scratch.merged.begin(), scratch.merged.end());
  }

  Cancellation& cancellation_;
  std::vector<Scratch> scratch_;  // One for each thread.
  std::vector<Shard> shards_;
  size_t shard_count_ = 1;
  size_t states_ = 1;
  Real failed_ = 0;
};

}  // namespace rarenet
