// Draws shocks (or anti-shocks) one by one, in the order of their exponential times.
#pragma once

#include <type_traits>

#include "kernels/core/random.hpp"
#include "kernels/core/scaled.hpp"
#include "kernels/core/scratch.hpp"

namespace rarenet {

enum class OrderKind : uint8_t {
  kShuffle,    ///< Equal rates: a lazy shuffle.
  kRejection,  ///< Similar rates: the shuffle's pick stands with probability rate / largest rate.
  kKeys,       ///< Any rates: a heap of exponential times.
};

/// A shock's mean time, as a float with a wider exponent, since rates can be 1e300 apart.
struct MeanTime {
  float mantissa;
  int32_t exponent;  ///< Not negative.
};

/// Importance sampling of the times: the likelihood ratio is e^(offset - sum slope_j E_j), where
/// E_j is the unit exponential made from word j of the stream. No slopes means no tilt.
struct Tilt {
  const double* slopes;
  double offset;
};

struct ClockView {
  OrderKind kind;
  int shocks;
  double horizon;  ///< The true rates are `rates` times this. Equal rates are stored as 1.
  const double* rates;
  const uint32_t* accept;            ///< For kRejection.
  const MeanTime* means;             ///< For kKeys.
  Tilt tilt;                         ///< For kKeys.
  const Scaled* by_critical_number;  ///< For kShuffle: the estimate if nothing is discarded.
  const Scaled* decay;               ///< For kShuffle: e^(-k horizon).
  const double* plain_decay;         ///< The same, rounded to doubles.
};

template <class Index = ShockId>
class ShockOrder {
 public:
  RARENET_HD ShockOrder(const ClockView& clock, Scratch& scratch)
      : waiting_(scratch.take<Index>(clock.kind == OrderKind::kKeys ? 0 : clock.shocks)),
        heap_(scratch.take<uint64_t>(clock.kind == OrderKind::kKeys ? clock.shocks + 1 : 0)) {}

  /// Starts a new order, and returns the logarithm of its likelihood ratio.
  template <class Stream>
  RARENET_HD double start(const ClockView& clock, Stream& stream) {
    left_ = clock.shocks;
    if (clock.kind != OrderKind::kKeys) {
      for (ShockId shock = 0; shock < clock.shocks; ++shock) waiting_[shock] = shock;
      return 0;
    }
    double log_ratio = clock.tilt.offset;
    for (ShockId shock = 0; shock < clock.shocks; ++shock) {
      const float unit_time = exponential(stream.next());
      if (clock.tilt.slopes != nullptr) log_ratio -= clock.tilt.slopes[shock] * unit_time;
      // Positive floats sort as their bits do, also when the exponent field overflows upward.
      const MeanTime mean = clock.means[shock];
      const uint64_t time = bits_as<uint32_t>(unit_time * mean.mantissa) +
                            (static_cast<uint64_t>(mean.exponent) << 23);
      heap_[shock] = time << kIdBits | static_cast<uint64_t>(shock);
    }
    heap_[left_] = kNever;
    for (int slot = left_ / 2 - 1; slot >= 0; --slot) sink(slot, heap_[slot]);
    return log_ratio;
  }

  template <class Stream>
  RARENET_HD ShockId next(const ClockView& clock, Stream& stream) {
    if (clock.kind == OrderKind::kKeys) return pop();
    int slot = uniform_below(stream, left_);
    if (clock.kind == OrderKind::kRejection) {
      while (stream.next() > clock.accept[waiting_[slot]]) slot = uniform_below(stream, left_);
    }
    return take(slot);
  }

  /// One place for each shock, unless the kind is kKeys, for any use once the last draw is made.
  RARENET_HD Array<Index> spare() const { return waiting_; }

  /// For a caller that knows the kind to be kShuffle.
  template <class Stream>
  RARENET_HD ShockId next_of_equals(Stream& stream) {
    return take(uniform_below(stream, left_));
  }

 private:
  RARENET_HD ShockId take(int slot) {
    const ShockId shock = waiting_[slot];
    waiting_[slot] = waiting_[--left_];
    return shock;
  }
  static constexpr int kIdBits = 28;
  static constexpr uint64_t kNever = ~uint64_t{0};

  RARENET_HD ShockId pop() {
    const uint64_t earliest = heap_[0];
    const uint64_t last = heap_[--left_];
    heap_[left_] = kNever;
    sink(0, last);
    return static_cast<ShockId>(earliest & first_bits(kIdBits));
  }

  RARENET_HD void sink(int slot, uint64_t key) const {
    for (int child = 2 * slot + 1; child < left_; child = 2 * slot + 1) {
      child += static_cast<int>(heap_[child + 1] < heap_[child]);
      if (key < heap_[child]) break;
      heap_[slot] = heap_[child];
      slot = child;
    }
    heap_[slot] = key;
  }

  Array<Index> waiting_;
  Array<uint64_t> heap_;
  int left_ = 0;
};

/// Turns the rate that leaves at each step into the rate in force during it. Summing from the end
/// avoids the cancellation of repeated subtraction.
template <class Rate>
RARENET_HD void accumulate_backwards(Array<Rate> rates, int steps,
                                     std::type_identity_t<Rate> remaining) {
  for (int step = steps - 1; step >= 0; --step) {
    remaining += rates[step];
    rates[step] = remaining;
  }
}

}  // namespace rarenet
