#include "host/methods/splitting/path_table.hpp"

#include <array>
#include <map>

#include "host/base/disjoint_sets.hpp"
#include "host/base/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "host/methods/splitting/path_table.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rarenet::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// A set of paths, held in registers.
template <int LineCount>
struct Paths {
  static constexpr hn::ScalableTag<uint64_t> kTag{};
  static constexpr size_t kLanes = hn::MaxLanes(kTag);
  static constexpr size_t kVectors = size_t{8} * LineCount / kLanes;

  hn::Vec<hn::ScalableTag<uint64_t>> bits[kVectors];

  static HWY_INLINE auto load(const PathTable::Line* row, size_t vector) {
    return hn::Load(kTag, reinterpret_cast<const uint64_t*>(row) + vector * kLanes);
  }

  HWY_INLINE explicit Paths(const PathTable::Line* row) {
    for (size_t v = 0; v < kVectors; ++v) bits[v] = load(row, v);
  }
  HWY_INLINE void add_if(int wanted, const PathTable::Line* row) {
    const auto mask = hn::Set(kTag, uint64_t{0} - wanted);
    for (size_t v = 0; v < kVectors; ++v) bits[v] = hn::OrAnd(bits[v], load(row, v), mask);
  }
  HWY_INLINE void store(PathTable::Line* row) const {
    for (size_t v = 0; v < kVectors; ++v)
      hn::Store(bits[v], kTag, reinterpret_cast<uint64_t*>(row) + v * kLanes);
  }
  HWY_INLINE bool is_full_with(const PathTable::Line* row) const {
    const auto ones = hn::Set(kTag, ~uint64_t{0});
    auto all = ones;
    for (size_t v = 0; v < kVectors; ++v) all = hn::And(all, hn::Or(bits[v], load(row, v)));
    return hn::AllTrue(kTag, hn::Eq(all, ones));
  }
};

using Lines = std::array<PathTable::Line, PathTable::kMostLines>;

/// A set of all paths. With one window it stays in registers; otherwise each window is loaded.
template <int Window, bool IsOneWindow>
class HitPaths {
 public:
  HWY_INLINE HitPaths(const PathTable::View& table, Lines& lines)
      : table_(table), lines_(lines), open_(table.no_paths) {
    for (int line = 0; !IsOneWindow && line < table.lines; ++line)
      Paths<1>(table.no_paths + line).store(&lines[line]);
  }

  HWY_INLINE const Paths<Window>& around(ShockId shock) {
    if (!IsOneWindow) open_ = Paths<Window>(&lines_[table_.first_line[shock]]);
    return open_;
  }

  /// After around(shock).
  HWY_INLINE void add_if(int wanted, ShockId shock) {
    open_.add_if(wanted, table_.rows + shock * Window);
    if (!IsOneWindow) open_.store(&lines_[table_.first_line[shock]]);
  }

  HWY_INLINE bool is_full() const {
    if (IsOneWindow) return open_.is_full_with(table_.no_paths);
    bool full = true;
    for (int line = 0; line < table_.lines; ++line)
      full &= Paths<1>(&lines_[line]).is_full_with(table_.no_paths + line);
    return full;
  }

 private:
  const PathTable::View table_;
  Lines& lines_;
  Paths<Window> open_;
};

template <int Window, bool IsOneWindow>
bool all_hit_in(const PathTable::View& table, std::span<const ShockId> shocks) {
  Lines lines;
  HitPaths<Window, IsOneWindow> hit(table, lines);
  for (const ShockId shock : shocks) {
    hit.around(shock);
    hit.add_if(1, shock);
  }
  return hit.is_full();
}

/// Each of `merged` is a shock times 4, plus 2 if it is in the old chain, plus 1 if it was drawn.
/// Those that are in the new chain are written over the start of it, and their number returned.
template <int Window, bool IsOneWindow>
int sweep_in(const PathTable::View& table, std::span<int> merged, PathTable::Line* hit_after) {
  Lines lines;
  // Only a shock that was not drawn needs its `hit_after`. The others share the next one's place,
  // which keeps the places in the cache with no branch.
  HitPaths<Window, IsOneWindow> later(table, lines);
  for (size_t i = merged.size(); i-- > 0;) {
    const int entry = merged[i];
    later.around(entry >> 2).store(hit_after);
    hit_after += (~entry & 1) * Window;
    later.add_if(entry >> 1 & 1, entry >> 2);
  }
  HitPaths<Window, IsOneWindow> earlier(table, lines);
  int kept = 0;
  for (const int entry : merged) {
    hit_after -= (~entry & 1) * Window;
    const int stays =
        (entry & 1) | static_cast<int>(!earlier.around(entry >> 2).is_full_with(hit_after));
    earlier.add_if(stays, entry >> 2);
    merged[kept] = entry >> 2;
    kept += stays;
  }
  return kept;
}

struct Routines {
  decltype(&all_hit_in<1, true>) all_hit;
  decltype(&sweep_in<1, true>) sweep;
};

template <int... Index>
const Routines& routines_for(const PathTable::View& table,
                             std::integer_sequence<int, Index...> /*all*/) {
  static constexpr std::array kAll{Routines{all_hit_in < Index / 2 + 1, Index % 2 == 1 >,
                                            sweep_in < Index / 2 + 1, Index % 2 == 1 > }...};
  return kAll[2 * (table.window - 1) + (table.window == table.lines ? 1 : 0)];
}

constexpr auto kEveryShape = std::make_integer_sequence<int, 2 * PathTable::kMostPaths / 512>();

bool all_hit_for_target(const PathTable::View& table, std::span<const ShockId> shocks) {
  return routines_for(table, kEveryShape).all_hit(table, shocks);
}

int sweep_for_target(const PathTable::View& table, std::span<int> merged,
                     PathTable::Line* hit_after) {
  return routines_for(table, kEveryShape).sweep(table, merged, hit_after);
}

}  // namespace rarenet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarenet {

HWY_EXPORT(all_hit_for_target);
HWY_EXPORT(sweep_for_target);

PathTable::PathTable(const Lists<ShockId>& paths, int shocks)
    : shocks_(shocks), first_line_(shocks) {
  constexpr int kLineBits = 512;
  DisjointSets tied(shocks);
  for (int path = 0; path < paths.size(); ++path) {
    for (const ShockId shock : paths[path]) tied.unite(paths[path][0], shock);
  }
  std::map<int, std::vector<int>> bundles;
  for (int path = 0; path < paths.size(); ++path)
    bundles[tied.find(paths[path][0])].push_back(path);
  for (const auto& [root, bundle] : bundles)
    window_ = std::max(window_, (count_of(bundle) + kLineBits - 1) / kLineBits);

  // Bundles fill one window after another, and none straddles two.
  rows_.resize(static_cast<size_t>(shocks) * window_);
  int used = window_ * kLineBits;
  for (const auto& [root, bundle] : bundles) {
    if (used + count_of(bundle) > window_ * kLineBits) {
      Line unused{};
      std::ranges::fill(unused.words, ~uint64_t{0});
      no_paths_.insert(no_paths_.end(), window_, unused);
      used = 0;
    }
    const int first = count_of(no_paths_) - window_;
    for (const int path : bundle) {
      const auto flip = [bit = used++](Line* window) {
        window[bit / kLineBits].words[bit % kLineBits / 64] ^= bit_at(bit % 64);
      };
      flip(&no_paths_[first]);
      for (const ShockId shock : paths[path]) {
        flip(&rows_[static_cast<size_t>(shock) * window_]);
        first_line_[shock] = first;
      }
    }
  }
}

bool PathTable::all_hit(std::span<const ShockId> shocks) const {
  return HWY_DYNAMIC_DISPATCH(all_hit_for_target)(view(), shocks);
}

void PathTable::sweep(std::span<const ShockId> drawn, std::vector<ShockId>& chain,
                      Scratch& scratch) const {
  scratch.hit_after.resize(rows_.size() + window_);
  scratch.merged.resize(shocks_);
  chain.push_back(shocks_);
  size_t count = 0;
  for (const ShockId *old = chain.data(), *fresh = drawn.data();
       std::min(*old, *fresh) < shocks_;) {
    const int is_old = static_cast<int>(*old <= *fresh);
    const int is_drawn = static_cast<int>(*fresh <= *old);
    scratch.merged[count++] = 4 * std::min(*old, *fresh) + 2 * is_old + is_drawn;
    old += is_old;
    fresh += is_drawn;
  }
  const int kept = HWY_DYNAMIC_DISPATCH(sweep_for_target)(view(), {scratch.merged.data(), count},
                                                          scratch.hit_after.data());
  chain.assign(scratch.merged.begin(), scratch.merged.begin() + kept);
}

}  // namespace rarenet
#endif
