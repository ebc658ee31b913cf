#include "host/methods/cuts/inflation.hpp"

#include "host/base/stream.hpp"

namespace rarenet {
namespace {

constexpr double kMostDown = 0.4;
/// A descent searches once for each shock of its cut. With more than this, there are fewer
/// descents.
constexpr double kShortCut = 6;
/// From here on plain simulation is the best.
constexpr double kOftenDown = 0.2;
/// Of the nodes, in islands of several with no terminal.
constexpr double kMostStranded = 0.015;
constexpr double kLowestPower = 1e-3;

/// The power at which one draw's shocks strike, as a function of it.
class Trial {
 public:
  explicit Trial(const Model& model) : model_(model), link_down_(model.link_count()) {
    Scratch measure;
    [[maybe_unused]] const Islands sized(model.view(), measure);
    block_.resize(measure.bytes() / 8 + 1);
    for (const Shock& shock : model.shocks)
      rates_.push_back(static_cast<float>(shock.repair_rate()));
  }

  /// By link: it is down at every power below this.
  std::vector<float> draw(const StreamKey& key) const {
    Stream stream(key);
    std::vector<float> until(model_.link_count());
    for (ShockId shock = 0; shock < model_.shock_count(); ++shock) {
      const float power = exponential(stream.next()) / rates_[shock];
      for (const LinkId link : model_.links_of[shock]) until[link] = std::max(until[link], power);
    }
    return until;
  }

  struct Damage {
    double down = 0;
    double stranded = 0;
  };

  void add_damage(const std::vector<float>& until, double power, Damage& damage) {
    for (size_t link = 0; link < until.size(); ++link)
      link_down_[link] = static_cast<uint8_t>(until[link] > power);
    Scratch scratch(block_.data());
    Islands islands(model_.view(), scratch);
    islands.find(model_.view(), {link_down_.data(), 1}, false);
    damage.down += islands.with_terminals() > 1 ? 1 : 0;
    int largest = 0;
    int stranded = 0;
    for (int island = 0; island < islands.count(); ++island) {
      largest = std::max(largest, islands.size(island));
      if (island >= islands.with_terminals() && islands.size(island) > 1)
        stranded += islands.size(island);
    }
    // If the terminals are all cut off, the largest island is not what is stranded.
    if (largest > islands.size(islands.mainland())) stranded -= largest;
    damage.stranded += static_cast<double>(stranded) / model_.nodes;
  }

 private:
  const Model& model_;
  std::vector<float> rates_;
  std::vector<uint8_t> link_down_;
  std::vector<uint64_t> block_;
};

/// Each node's arcs with the one that leads toward `goal` last, so that a search of a state that is
/// up goes nearly straight there.
Lists<Arc> arcs_toward(const Model& model, NodeId goal) {
  std::vector<int> nearness(model.nodes);
  int next = model.nodes;
  for (const NodeId node : breadth_first(model.arcs, goal)) nearness[node] = next--;
  Lists<Arc> arcs = model.arcs;
  for (NodeId node = 0; node < model.nodes; ++node) {
    std::ranges::sort(arcs.items.begin() + arcs.starts[node],
                      arcs.items.begin() + arcs.starts[node + 1], {},
                      [&](Arc arc) { return std::pair(nearness[arc.to], arc.link); });
  }
  return arcs;
}

}  // namespace

Inflation choose_inflation(const Model& model, int cut_size, const Context& context) {
  Trial trial(model);
  const int count = std::clamp(500'000 / model.link_count(), 6, 64);
  std::vector<std::vector<float>> draws;
  draws.reserve(count);
  for (int i = 0; i < count; ++i)
    draws.push_back(trial.draw(context.aside(Purpose::kInflation).key().at(i)));
  const auto damage_at = [&](double power) {
    Trial::Damage damage;
    for (const std::vector<float>& draw : draws) {
      context.cancellation.check();
      trial.add_damage(draw, power, damage);
    }
    return Trial::Damage{damage.down / count, damage.stranded / count};
  };
  const double pass = 300 + 3.0 * model.shock_count() + 10.0 * model.link_count();
  if (damage_at(1).down >= kOftenDown) return {1, 0, pass};
  const double brevity = std::min(1.0, kShortCut / cut_size);
  const auto is_whole = [&](double power) {
    const Trial::Damage damage = damage_at(power);
    return damage.down <= kMostDown * brevity && damage.stranded <= kMostStranded;
  };
  double high = 1;
  double low = kLowestPower;
  for (int halving = 0; halving < 8; ++halving) {
    const double middle = std::sqrt(low * high);
    (is_whole(middle) ? high : low) = middle;
  }
  // Descents are mostly local, so a large network can afford more of them for each pass over it.
  const int descents =
      high == 1 ? 1 : std::clamp(static_cast<int>(brevity * model.link_count() / 400), 2, 16);
  const double searches = damage_at(high).down * descents * cut_size;
  return {high, descents, pass + searches * std::min(5.0 * model.link_count(), 300.0 * cut_size)};
}

CutKernel bind_cuts(Memory& memory, const Model& model, const CutEvents& events,
                    const Inflation& inflation) {
  const auto [power, descents, work] = inflation;
  std::vector<uint32_t> strikes;
  std::vector<Inflated> inflated;
  for (const Shock& shock : model.shocks) {
    // A shock strikes when its word is at most this, so q' is a multiple of 2^-32, and at least q.
    const Real words =
        std::ceil(std::max<Real>(std::exp(-power * shock.repair_rate()), shock.q) * 0x1p32L);
    strikes.push_back(static_cast<uint32_t>(words - 1));
    const Real stays = shock.q * 0x1p32L / words;
    inflated.push_back({to_scaled(stays), std::max(static_cast<double>(stays), 1e-30)});
  }
  ModelView view = memory.put(model);
  if (model.terminals == 2) view.arcs = memory.put(arcs_toward(model, 1));
  const Scaled least_weight =
      to_scaled(std::min<Real>(events.total(), 0.01L) / std::max(descents, 1));
  return {view,     events.bind(memory), memory.put(strikes), memory.put(inflated),
          descents, least_weight};
}

}  // namespace rarenet
