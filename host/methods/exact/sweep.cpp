#include "host/methods/exact/sweep.hpp"

#include "host/methods/exact/flow_sweep.hpp"
#include "host/methods/exact/route.hpp"

namespace rarenet {
namespace {

struct Entry {
  FrontierState state;
  Real mass;  ///< Positive in a table's used places.
};

/// Where a state went on either side of a step: an index into the next layer, or one of these.
constexpr int kToWorks = -1;
constexpr int kToFails = -2;

struct Trace {
  Real mass;
  std::array<int, 2> next;
};

class Sweep {
 public:
  Real failed() const { return failed_; }
  size_t states() const { return layer_.size(); }

  /// `traces`, unless null, gets one trace for each state.
  void advance(const SweepStep& step, Cancellation& cancellation, std::vector<Trace>* traces) {
    constexpr size_t kBatch = 32;
    // The table is never full, since a state has at most two successors.
    const size_t places = 9 * layer_.size() / 4 + 2;
    if (table_.size() < places) {
      table_ = {};
      table_.resize(places + places / 4);
    }
    if (traces != nullptr) traces->resize(layer_.size());
    const std::array<Real, 2> chances{1 - step.q, step.q};
    for (size_t first = 0; first < layer_.size(); first += kBatch) {
      if (first % (1 << 16) == 1 << 15) cancellation.check();
      // All of a batch's places are fetched before any is used, to overlap the cache misses.
      const size_t count = 2 * std::min(kBatch, layer_.size() - first);
      std::array<FrontierState, 2 * kBatch> successors;
      std::array<int, 2 * kBatch> targets;
      for (size_t i = 0; i < count; ++i) {
        successors[i] = layer_[first + i / 2].state;
        const Outcome outcome =
            i % 2 == 1 && step.q == 0 ? Outcome::kWorks : step.apply(successors[i], i % 2 == 1);
        targets[i] = outcome == Outcome::kOpen    ? home_of(successors[i], places)
                     : outcome == Outcome::kWorks ? kToWorks
                                                  : kToFails;
        __builtin_prefetch(&table_[std::max(targets[i], 0)]);
      }
      for (size_t i = 0; i < count; ++i) {
        const Real mass = layer_[first + i / 2].mass * chances[i % 2];
        if (targets[i] == kToFails) failed_ += mass;
        if (targets[i] >= 0)
          targets[i] =
              mass > 0 ? add(successors[i], mass, targets[i], static_cast<int>(places)) : kToWorks;
      }
      for (size_t i = 0; traces != nullptr && i < count; i += 2)
        (*traces)[first + i / 2] = {layer_[first + i / 2].mass, {targets[i], targets[i + 1]}};
    }
    collect(places, traces);
  }

 private:
  static int home_of(const FrontierState& state, size_t places) {
    return static_cast<int>((state.hash() >> 32) * places >> 32);
  }

  int add(const FrontierState& state, Real mass, int place, int places) {
    for (;; place = place + 1 == places ? 0 : place + 1) {
      Entry& entry = table_[place];
      if (entry.state == state) {
        entry.mass += mass;
        return place;
      }
      if (entry.state.labels != kVacant.labels) continue;
      entry = {state, mass};
      return place;
    }
  }

  void collect(size_t places, std::vector<Trace>* traces) {
    std::vector<int> index_of(traces == nullptr ? 0 : places);
    layer_.clear();
    for (size_t place = 0; place < places; ++place) {
      if (table_[place].state.labels == kVacant.labels) continue;
      if (traces != nullptr) index_of[place] = count_of(layer_);
      layer_.push_back(table_[place]);
      table_[place].state = kVacant;
    }
    for (size_t i = 0; traces != nullptr && i < traces->size(); ++i) {
      for (int& next : (*traces)[i].next) next = next >= 0 ? index_of[next] : next;
    }
  }

  // Slot 0 is always labelled 0, so no state is this.
  static constexpr FrontierState kVacant{~uint64_t{0}, 0};

  struct Place : Entry {
    Place() : Entry{kVacant, 0} {}
    using Entry::operator=;
  };

  std::vector<Entry> layer_{{{}, 1}};
  std::vector<Place> table_;
  Real failed_ = 0;
};

/// Goes back through the steps with each state's chance of failing. A decision's measure is the
/// mean difference that it makes to that chance.
std::vector<Real> birnbaum_measures(const Model& model, const std::vector<SweepStep>& steps,
                                    const std::vector<std::vector<Trace>>& traces) {
  std::vector<Real> measures(model.shock_count());
  std::vector<Real> later;
  for (size_t index = steps.size(); index-- > 0;) {
    const SweepStep& step = steps[index];
    const auto failing = [&](int next) {
      return next >= 0 ? later[next] : next == kToFails ? 1 : 0;
    };
    std::vector<Real> now;
    now.reserve(traces[index].size());
    Real measure = 0;
    for (const Trace& trace : traces[index]) {
      const Real up = failing(trace.next[0]);
      const Real down = failing(trace.next[1]);
      now.push_back((1 - step.q) * up + step.q * down);
      measure += trace.mass * std::max<Real>(down - up, 0);
    }
    // Of a link's several shocks, one matters only if the others are absent.
    for (const ShockId shock : step.shocks)
      measures[shock] = measure * (1 - step.q) / (1 - model.shocks[shock].q);
    later.swap(now);
  }
  return measures;
}

}  // namespace

std::optional<ExactSolution> sweep(const Model& model, SweepBudget& budget,
                                   Cancellation& cancellation, bool with_birnbaum) {
  if (model.is_of_flow()) return sweep_flow(model, budget, cancellation, with_birnbaum);
  if (model.certain) return ExactSolution{*model.certain};
  Route route(model, budget, cancellation);
  if (!route.exists()) return std::nullopt;
  const std::vector<SweepStep>& steps = route.steps();
  Sweep sweep;
  std::vector<std::vector<Trace>> traces(with_birnbaum ? steps.size() : 0);
  for (size_t index = 0; index < steps.size(); ++index) {
    if (!route.can_afford(index, sweep.states())) return std::nullopt;
    sweep.advance(steps[index], cancellation, with_birnbaum ? &traces[index] : nullptr);
  }
  if (sweep.failed() < 1e-4900L) return std::nullopt;  // Mass may have been lost to underflow.
  ExactSolution solution{std::min<Real>(sweep.failed(), 1)};
  if (with_birnbaum) solution.birnbaum = birnbaum_measures(model, steps, traces);
  return solution;
}

}  // namespace rarenet
