// A mixture of tilted distributions of the shocks, and the density of a state under it.
//
// A tilt changes the probabilities of a few shocks, its members, and leaves the others alone. A
// member is masked while an earlier shock that does all that it would do is present, and it then
// keeps its true probability. After the tilts come the components that draw pockets.
#pragma once

#include "kernels/core/pockets.hpp"

namespace rarenet {

struct TiltedShock {
  ShockId shock;
  uint32_t threshold;  ///< It is present when its word is at most this.
};

/// What one member adds to the logarithm of a tilt's density ratio.
struct TiltTerm {
  double if_present;
  double if_masked;
  int tilt;
};

struct TiltMixtureView {
  int shocks;
  int tilts;
  SparseDraw untilted;
  const double*
      cumulative;  ///< By component: its share of the draws and those of the earlier ones.
  /// By component: ln of its share times its density ratio with nothing present.
  const double* log_constants;
  ListsView<TiltedShock> members;  ///< By tilt, each after those that can mask it.
  ListsView<TiltTerm> terms;       ///< By shock.
  ListsView<ShockId> maskers;      ///< By shock: those that can mask it.
  ListsView<ShockId> masked;       ///< By shock: those that it masks.
  Range<PocketsView> pockets;

  RARENET_HD int components() const { return tilts + pockets.size(); }
};

/// One state of the shocks.
class TiltedState {
 public:
  RARENET_HD TiltedState(const TiltMixtureView& mixture, Scratch& scratch)
      : present(scratch.take<uint8_t>(mixture.shocks)),
        listed(scratch.take<ShockId>(2 * mixture.shocks + 1)),
        parts(scratch.take<double>(mixture.components())),
        is_masked_(scratch.take<uint8_t>(mixture.shocks)),
        pockets_(scratch) {}

  RARENET_HD void clear(const TiltMixtureView& mixture) {
    present.fill(mixture.shocks, 0);
    count = 0;
    pockets_.clear();
    drawn_pockets_ = -1;
  }

  RARENET_HD void add(ShockId shock) {
    if (present[shock] == 0) listed[count++] = shock;
    present[shock] = 1;
  }

  template <class Stream>
  RARENET_HD void draw_untilted(const TiltMixtureView& mixture, Stream& stream) {
    clear(mixture);
    mixture.untilted.for_each_hit(stream, [&](ShockId shock) { add(shock); });
  }

  template <class Stream>
  RARENET_HD void draw(const TiltMixtureView& mixture, Stream& stream) {
    const int tilt = first_above(mixture.cumulative, mixture.components(), fine_uniform(stream));
    if (tilt >= mixture.tilts) return draw_pockets(mixture, tilt - mixture.tilts, stream);
    draw_untilted(mixture, stream);
    const int untilted = count;
    for (const TiltedShock member : mixture.members[tilt]) {
      bool is_masked = false;
      for (const ShockId masker : mixture.maskers[member.shock])
        is_masked = is_masked || present[masker] != 0;
      if (is_masked) continue;
      const bool strikes = stream.next() <= member.threshold;
      listed[count] = member.shock;
      count += static_cast<int>(strikes && present[member.shock] == 0);
      present[member.shock] = static_cast<uint8_t>(strikes);
    }
    for (int i = untilted; i-- > 0;) {
      if (present[listed[i]] == 0) listed[i] = listed[--count];
    }
  }

  /// The state's true probability over its density under the mixture. Afterwards `parts` has each
  /// component's part of that density, up to a common factor.
  RARENET_HD Scaled weigh(const TiltMixtureView& mixture) {
    // Smaller parts would not change the sum.
    constexpr double kNegligible = -37;
    parts.copy(mixture.components(), mixture.log_constants);
    is_masked_.fill(mixture.shocks, 0);
    for (int i = 0; i < count; ++i) {
      for (const ShockId shock : mixture.masked[listed[i]]) {
        if (is_masked_[shock] != 0) continue;
        is_masked_[shock] = 1;
        for (const TiltTerm& term : mixture.terms[shock]) parts[term.tilt] += term.if_masked;
      }
    }
    for (int i = 0; i < count; ++i) {
      if (is_masked_[listed[i]] != 0) continue;
      for (const TiltTerm& term : mixture.terms[listed[i]]) parts[term.tilt] += term.if_present;
    }
    bool counts = true;
    for (int i = 0; i < mixture.pockets.size(); ++i) {
      parts[mixture.tilts + i] += pockets_.log_ratio(mixture.pockets[i], listed, count, present);
      counts = counts && (i != drawn_pockets_ || pockets_.has_drawn_set());
    }
    double top = parts[0];
    for (int i = 1; i < mixture.components(); ++i) top = larger(top, parts[i]);
    double sum = 0;
    for (int i = 0; i < mixture.components(); ++i)
      sum += parts[i] = parts[i] - top < kNegligible ? 0 : exp(parts[i] - top);
    return counts ? Scaled::from_log(-top) * (1 / sum) : Scaled{};
  }

  Array<uint8_t> present;
  Array<ShockId> listed;  ///< Each present shock once.
  int count = 0;
  Array<double> parts;

 private:
  template <class Stream>
  RARENET_HD void draw_pockets(const TiltMixtureView& mixture, int which, Stream& stream) {
    clear(mixture);
    const PocketsView& view = mixture.pockets[drawn_pockets_ = which];
    view.alone.for_each_hit(stream, [&](ShockId shock) { add(shock); });
    view.pockets.for_each_hit(stream, [&](int pocket) {
      pockets_.note_drawn(pocket);
      for (const ShockId shock : view.members[pocket]) add(shock);
    });
  }

  Array<uint8_t> is_masked_;
  PocketSum pockets_;
  int drawn_pockets_ = -1;  // Which of the components of pockets drew the state, if any did.
};

}  // namespace rarenet
