// Pockets: small sets of shocks that together lose some flow, each drawn as if it were one part.
//
// Every shock strikes by itself with probability q', and every pocket strikes all of its members
// with odds of its own. The density of a state over that of the shocks by themselves is then
//   P(no pocket strikes) x the sum, over the sets A of pockets that hold in it, of
//   (the product of A's odds) / (the product of q' over the shocks that A covers).
#pragma once

#include "kernels/core/model_view.hpp"
#include "kernels/core/scaled.hpp"
#include "kernels/core/scratch.hpp"
#include "kernels/core/sparse_draw.hpp"

namespace rarenet {

struct PocketShock {
  Scaled inverse;    ///< 1 / q'.
  double log_ratio;  ///< Of its odds to the true ones.
};

struct PocketsView {
  SparseDraw alone;  ///< The shocks by themselves.
  const PocketShock* shocks;
  SparseDraw pockets;
  const Scaled* odds;
  ListsView<ShockId> members;
  ListsView<int> watches;  ///< By shock: the pockets that are looked at when it is present.
  /// The logarithm of the density ratio of the state in which nothing is present.
  double log_constant;
};

/// The sum above. It falls into one factor for each cluster of overlapping pockets, which is worked
/// out by what the sets cover. Past the limits below, sets are left out of it. A draw of just such
/// a set then counts for nothing, which keeps the estimate unbiased.
class PocketSum {
 public:
  static constexpr int kMostShocks = 64;
  static constexpr int kMostPockets = 64;
  static constexpr int kMostCovers = 64;

  RARENET_HD explicit PocketSum(Scratch& scratch)
      : drawn_(scratch.take<int>(kMostPockets)),
        shocks_(scratch.take<ShockId>(kMostShocks)),
        holding_(scratch.take<Term>(kMostPockets)),
        covers_(scratch.take<Cover>(kMostCovers)) {}

  RARENET_HD void clear() { drawn_count_ = 0; }
  RARENET_HD void note_drawn(int pocket) {
    if (drawn_count_++ < kMostPockets) drawn_[drawn_count_ - 1] = pocket;
  }
  /// After log_ratio().
  RARENET_HD bool has_drawn_set() const { return has_drawn_set_; }

  /// Of the density of a state to its true probability. `listed` has each present shock once.
  RARENET_HD double log_ratio(const PocketsView& view, Array<ShockId> listed, int count,
                              Array<uint8_t> present) {
    double sum = view.log_constant;
    shock_count_ = holding_count_ = 0;
    int drawn_found = 0;
    for (int i = 0; i < count; ++i) {
      sum += view.shocks[listed[i]].log_ratio;
      for (const int pocket : view.watches[listed[i]]) {
        bool holds = true;
        for (const ShockId shock : view.members[pocket]) holds = holds && present[shock] != 0;
        if (holds && take_in(view, pocket) && was_drawn(pocket)) ++drawn_found;
      }
    }
    has_drawn_set_ = drawn_found == drawn_count_;
    Scaled product = Scaled::of(1);
    while (holding_count_ > 0) product = product * next_cluster(view);
    return sum + product.ln();
  }

 private:
  struct Term {
    uint64_t mask;  // Of places in shocks_.
    int pocket;
  };
  struct Cover {
    uint64_t mask;
    Scaled odds;  // Summed over the sets that cover just this.
  };

  RARENET_HD bool was_drawn(int pocket) const {
    for (int i = 0; i < smaller(drawn_count_, kMostPockets); ++i) {
      if (drawn_[i] == pocket) return true;
    }
    return false;
  }

  RARENET_HD bool take_in(const PocketsView& view, int pocket) {
    if (holding_count_ == kMostPockets) return false;
    uint64_t mask = 0;
    for (const ShockId shock : view.members[pocket]) {
      int place = 0;
      while (place < shock_count_ && shocks_[place] != shock) ++place;
      if (place == kMostShocks) return false;
      if (place == shock_count_) shocks_[shock_count_++] = shock;
      mask |= bit_at(place);
    }
    holding_[holding_count_++] = {mask, pocket};
    return true;
  }

  /// The place of a cover, which is added if there is room, or else -1.
  RARENET_HD int place_of(uint64_t mask, int& count) const {
    int place = 0;
    while (place < count && covers_[place].mask != mask) ++place;
    if (place == kMostCovers) return -1;
    if (place == count) covers_[count++] = {mask, {}};
    return place;
  }

  /// Takes the last pocket out of holding_, with all that overlap it, and returns their factor.
  RARENET_HD Scaled next_cluster(const PocketsView& view) {
    uint64_t cluster = holding_[holding_count_ - 1].mask;
    uint64_t drawn_cover = 0;
    int count = 1;
    covers_[0] = {0, Scaled::of(1)};
    for (int i = holding_count_; i-- > 0;) {
      const Term term = holding_[i];
      if ((term.mask & cluster) == 0) continue;
      holding_[i] = holding_[--holding_count_];
      i = (term.mask & ~cluster) != 0 ? holding_count_ : i;
      cluster |= term.mask;
      // Those that cover it already go first, since the others are about to add to them.
      const Scaled odds = view.odds[term.pocket];
      const int before = count;
      for (int cover = 0; cover < before; ++cover) {
        if ((term.mask & ~covers_[cover].mask) == 0)
          covers_[cover].odds = covers_[cover].odds + covers_[cover].odds * odds;
      }
      for (int cover = 0; cover < before; ++cover) {
        if ((term.mask & ~covers_[cover].mask) == 0) continue;
        const int place = place_of(covers_[cover].mask | term.mask, count);
        if (place >= 0) covers_[place].odds = covers_[place].odds + covers_[cover].odds * odds;
      }
      drawn_cover |= was_drawn(term.pocket) ? term.mask : 0;
      has_drawn_set_ = has_drawn_set_ && place_of(drawn_cover, count) >= 0;
    }
    Scaled sum;
    for (int cover = 0; cover < count; ++cover) {
      Scaled part = covers_[cover].odds;
      for (uint64_t rest = covers_[cover].mask; rest != 0; rest &= rest - 1)
        part = part * view.shocks[shocks_[lowest_bit(rest)]].inverse;
      sum = sum + part;
    }
    return sum;
  }

  Array<int> drawn_;
  Array<ShockId> shocks_;
  Array<Term> holding_;
  Array<Cover> covers_;
  int drawn_count_ = 0;
  int shock_count_ = 0;
  int holding_count_ = 0;
  bool has_drawn_set_ = true;
};

}  // namespace rarenet
