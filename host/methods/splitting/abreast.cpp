#include "host/methods/splitting/abreast.hpp"

#include <numeric>
#include <utility>

namespace rarenet {
namespace {

template <class Use>
void for_each_chain(const Slice& slice, Use use) {
  for (int w = 0; w < Slice::kWords; ++w) {
    for (uint64_t rest = slice.words[w]; rest != 0; rest &= rest - 1)
      use(64 * w + lowest_bit(rest));
  }
}

/// What one move and its promotion cost, in rough nanoseconds. These are counts and not timings,
/// since the choice fixes the digits. A wrong choice costs only time.
class MoveCosts {
 public:
  explicit MoveCosts(const Ladder& ladder) : ladder_(ladder) {
    // The last slice of a level is half empty, on average.
    const double slices =
        1.0 * AbreastLadder::kRootsInABlock / ladder.split_factor / Slice::kChains;
    lanes_in_use_ = slices / std::max(1.0, slices + 0.5);
  }

  double alone(int level) const {
    double present = 0;
    for (const int its_class : ladder_.terrain->class_of)
      present += ladder_.levels[level].rules[its_class].present * 0x1p-32;
    return 150 + 28 * present + 3 * ladder_.terrain->model.terminals;
  }

  double abreast(int level, const ChainGates& gates) const {
    constexpr double kCopies = 0.1;
    std::vector<double> by_class;
    for (const LevelRule& rule : ladder_.levels[level].rules)
      by_class.push_back(kCopies + BitLaw(rule.present).work + BitLaw(~rule.kept).work);
    double work = kGate * (count_of(gates.test.gates) + count_of(gates.sweep.gates));
    for (const int its_class : ladder_.terrain->class_of) work += by_class[its_class];
    return work / lanes_in_use_;
  }

  /// More would not pay even at the first level.
  double most_gates() const { return alone(1) * lanes_in_use_ / kGate; }

 private:
  static constexpr double kGate = 2.5 / Slice::kChains;

  const Ladder& ladder_;
  double lanes_in_use_;
};

}  // namespace

AbreastLadder::AbreastLadder(const Ladder& of, ChainGates with, int reach)
    : ladder(of), gates(std::move(with)), rules(reach + 1) {
  for (int level = 1; level <= reach; ++level) {
    for (const LevelRule& rule : ladder.levels[level].rules)
      rules[level].push_back({BitLaw(rule.present), BitLaw(~rule.kept)});
  }
  const std::vector<int>& class_of = ladder.terrain->class_of;
  for (int each = 0; each <= class_of.back() + 1; ++each)
    class_starts.push_back(
        static_cast<int>(std::ranges::lower_bound(class_of, each) - class_of.begin()));
}

std::optional<AbreastLadder> AbreastLadder::if_faster(const Ladder& ladder) {
  constexpr double kMostGates = 1.5e6;  // Writing them takes some tenths of a second.
  constexpr size_t kMostBytesForAThread = 32 << 20;
  const Model& model = ladder.terrain->model;
  const MoveCosts costs(ladder);
  std::optional<ChainGates> gates = with_criterion(model, [&](auto criterion) {
    return criterion.gates(model, static_cast<size_t>(std::min(costs.most_gates(), kMostGates)));
  });
  if (!gates) return std::nullopt;
  const size_t deepest =
      std::min(ladder.levels.size() - 1,
               kMostBytesForAThread / AbreastBlock::bytes_for_a_level(model.shock_count()));
  int reach = 1;
  while (std::cmp_less(reach, deepest) && costs.abreast(reach, *gates) < costs.alone(reach))
    ++reach;
  if (reach == 1) return std::nullopt;
  return AbreastLadder(ladder, std::move(*gates), reach);
}

AbreastBlock::AbreastBlock(const AbreastLadder& plan, const Context& context)
    : plan_(plan),
      context_(context),
      shocks_(plan.class_starts.back()),
      slots_(std::max(plan.gates.test.slots, plan.gates.sweep.slots)),
      drawn_(shocks_),
      counts_(AbreastLadder::kRootsInABlock),
      chains_(AbreastLadder::kRootsInABlock) {
  slots_[shocks_ + 1] = Slice::of_first(Slice::kChains);
  const Group empty{drawn_, {}};
  landings_.assign(plan.last_level(), {empty, empty, empty});
}

int AbreastBlock::descendants(uint64_t number) {
  const uint64_t block = number / AbreastLadder::kRootsInABlock;
  if (block_ != block) {
    block_.reset();  // In case the run is cancelled.
    run(block);
    block_ = block;
  }
  return counts_[number % AbreastLadder::kRootsInABlock];
}

void AbreastBlock::run(uint64_t block) {
  // No replication has so high a number, so the block's stream is its own.
  random_.restart(context_.key().at(uint64_t{1} << 63 | block));
  std::ranges::fill(counts_, 0);
  for (Landing& landing : landings_) landing.count = 0;
  Group& roots = landings_[0].moving;
  for (int first = 0; first < AbreastLadder::kRootsInABlock; first += Slice::kChains) {
    std::iota(roots.roots.begin(), roots.roots.end(), first);
    draw(1, &AbreastLadder::Rule::present);
    for (ShockId shock = 0; shock < shocks_; ++shock) {
      for (int w = 0; w < Slice::kWords; ++w) slots_[shock].words[w] = ~drawn_[shock].words[w];
    }
    if (arrive(1, roots, Slice::kChains)) descend_from(1);
  }
  for (int level = 1; level < count_of(landings_); ++level) {
    if (landings_[level].count > 0) descend_from(level);
  }
}

void AbreastBlock::draw(int level, BitLaw AbreastLadder::Rule::* law) {
  for (const int* start = plan_.class_starts.data();
       const AbreastLadder::Rule& rule : plan_.rules[level]) {
    draw_bits(rule.*law, random_, std::span(drawn_).subspan(start[0], start[1] - start[0]));
    ++start;
  }
}

/// The first group of waiting chains starts to have children.
void AbreastBlock::set_off(int level) {
  Landing& landing = landings_[level];
  std::swap(landing.moving, landing.waiting);
  std::swap(landing.waiting, landing.overflow);
  landing.moving_count = std::min(landing.count, Slice::kChains);
  landing.count -= landing.moving_count;
  landing.children_left = plan_.ladder.split_factor;
}

/// Moves that level's group, and every deeper one that fills up.
void AbreastBlock::descend_from(int top) {
  set_off(top);
  for (int level = top; level >= top;) {
    Landing& landing = landings_[level];
    if (landing.children_left-- == 0) {
      --level;
      continue;
    }
    context_.cancellation.check();
    std::vector<Slice>& absent = landing.moving.absent;
    std::ranges::copy(absent, slots_.begin());
    draw(level, &AbreastLadder::Rule::present);
    sweep_abreast(plan_.gates.sweep, drawn_.data(), slots_.data());
    if (landing.children_left > 0) std::copy_n(slots_.begin(), shocks_, absent.begin());
    draw(level, &AbreastLadder::Rule::dropped);
    for (ShockId shock = 0; shock < shocks_; ++shock) {
      for (int w = 0; w < Slice::kWords; ++w) slots_[shock].words[w] |= drawn_[shock].words[w];
    }
    if (arrive(level + 1, landing.moving, landing.moving_count)) set_off(++level);
  }
}

/// Those of the chains in the slots that are down reach `level`. True if a group is then full.
bool AbreastBlock::arrive(int level, const Group& parents, int count) {
  Slice down = find_down(plan_.gates.test, slots_.data());
  const Slice used = Slice::of_first(count);
  for (int w = 0; w < Slice::kWords; ++w) down.words[w] &= used.words[w];
  if (level == plan_.last_level()) {
    finish(parents, down);
    return false;
  }
  Landing& landing = landings_[level];
  append_chains(slots_.data(), shocks_, down, landing.count, landing.waiting.absent.data(),
                landing.overflow.absent.data());
  for_each_chain(down, [&](int chain) {
    Group& group = landing.count < Slice::kChains ? landing.waiting : landing.overflow;
    group.roots[landing.count++ % Slice::kChains] = parents.roots[chain];
  });
  return landing.count >= Slice::kChains;
}

void AbreastBlock::finish(const Group& parents, const Slice& down) {
  if (plan_.last_level() + 1 == count_of(plan_.ladder.levels))
    return for_each_chain(down, [&](int chain) { ++counts_[parents.roots[chain]]; });
  // The lists grow only after all are made, since making one may move its root's others.
  std::array<int, Slice::kChains> places{};
  for_each_chain(down, [&](int chain) {
    std::vector<ShockList>& lists = chains_[parents.roots[chain]];
    places[chain] = counts_[parents.roots[chain]]++;
    if (places[chain] == count_of(lists)) lists.emplace_back();
    lists[places[chain]].clear();
  });
  std::array<ShockList*, Slice::kChains> lists{};
  for_each_chain(down,
                 [&](int chain) { lists[chain] = &chains_[parents.roots[chain]][places[chain]]; });
  for (ShockId shock = 0; shock < shocks_; ++shock) {
    Slice present = down;
    for (int w = 0; w < Slice::kWords; ++w) present.words[w] &= ~slots_[shock].words[w];
    for_each_chain(present, [&](int chain) { lists[chain]->push_back(shock); });
  }
}

}  // namespace rarenet
