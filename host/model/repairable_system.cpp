#include "host/model/repairable_system.hpp"

#include <fmt/core.h>

#include <set>
#include <tuple>

#include "host/base/files.hpp"
#include "host/base/fingerprint.hpp"
#include "host/base/strings.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

constexpr int kMostComponents = 100'000;

void check_condition(const RepairableSystem& system, const Condition& condition, size_t depth) {
  const bool is_module = condition.kind == Condition::Kind::kAtLeast;
  if (depth > kMostNesting) throw InputError("up_when is nested deeper than 64 levels; flatten it");
  if (is_module ? condition.of.empty() : condition.parts.empty())
    throw InputError("up_when has an empty list; name what it depends on");
  for (const size_t index : condition.of) {
    if (index >= system.classes.size())
      throw InputError(fmt::format("up_when names class {} of {}; indices start at 0", index,
                                   system.classes.size()));
  }
  for (const Condition& part : condition.parts) check_condition(system, part, depth + 1);
}

class Flattener {
 public:
  Flattener(const RepairableSystem& system, FlatSystem& flat)
      : system_(system), flat_(flat), new_class_(system.classes.size(), -1) {
    flat.time_unit =
        1 / std::ranges::max(system.classes, {}, &ComponentClass::repair_rate).repair_rate;
    for (size_t c = 0; c < system.classes.size(); ++c) {
      const ComponentClass& given = system.classes[c];
      if (given.failure_rate == 0) continue;
      new_class_[c] = count_of(flat.rates);
      flat.rates.push_back(
          {given.count, given.failure_rate * flat.time_unit, given.repair_rate * flat.time_unit});
    }
    add(system.up_when);
    flat.containing = transposed(classes_below_, count_of(flat.rates));
  }

 private:
  int add(const Condition& condition) {
    std::vector<int> members;
    std::set<int> classes;
    Part part{condition.kind == Condition::Kind::kAll ? PartKind::kAll : PartKind::kAny,
              SystemView::kNever, 0};
    if (condition.kind == Condition::Kind::kAtLeast) {
      part = module_of(condition, members);
      classes.insert(members.begin(), members.end());
    } else {
      for (const Condition& member : condition.parts) {
        const Range<int> below = classes_below_[members.emplace_back(add(member))];
        const size_t if_disjoint = classes.size() + below.size();
        classes.insert(below.begin(), below.end());
        flat_.has_shared_classes |= part.kind == PartKind::kAny && classes.size() < if_disjoint;
      }
    }
    flat_.parts.push_back(part);
    flat_.members.append(members);
    classes_below_.append(classes);
    return count_of(flat_.parts) - 1;
  }

  Part module_of(const Condition& condition, std::vector<int>& members) {
    int total = 0;
    int can_fail = 0;
    for (const size_t c : std::set<size_t>(condition.of.begin(), condition.of.end())) {
      total += system_.classes[c].count;
      if (new_class_[c] < 0) continue;
      can_fail += system_.classes[c].count;
      members.push_back(new_class_[c]);
    }
    const int breaking = total - std::clamp(condition.at_least, 0, total + 1) + 1;
    const Part module{PartKind::kModule, breaking > can_fail ? SystemView::kNever : breaking,
                      flat_.guess_terms};
    const int terms = (breaking > can_fail ? 0 : breaking) + 2;
    flat_.guess_terms += terms;
    flat_.most_guess_terms = std::max(flat_.most_guess_terms, terms);
    return module;
  }

  const RepairableSystem& system_;
  FlatSystem& flat_;
  std::vector<int> new_class_;
  Lists<int> classes_below_;
};

}  // namespace

std::string problem_with(const ComponentClass& component_class) {
  const auto in_range = [](double rate) { return rate >= 1e-100 && rate <= 1e100; };
  const char* problem = nullptr;
  if (!in_range(component_class.repair_rate))
    problem = "needs a repair_rate above 0 (from 1e-100 to 1e100)";
  if (component_class.failure_rate != 0 && !in_range(component_class.failure_rate))
    problem = "needs a failure_rate that is not negative (0, or from 1e-100 to 1e100)";
  if (component_class.count < 1 || component_class.count > kMostComponents)
    problem = "needs a count from 1 to 100000";
  return problem == nullptr ? ""
                            : fmt::format("class {} {}", in_quotes(component_class.name), problem);
}

bool holds_at_start(const RepairableSystem& system, const Condition& condition) {
  const auto holds = [&](const Condition& part) { return holds_at_start(system, part); };
  if (condition.kind == Condition::Kind::kAll) return std::ranges::all_of(condition.parts, holds);
  if (condition.kind == Condition::Kind::kAny) return std::ranges::any_of(condition.parts, holds);
  int64_t total = 0;
  for (const size_t c : std::set<size_t>(condition.of.begin(), condition.of.end()))
    total += system.classes[c].count;
  return total >= condition.at_least;
}

FlatSystem::FlatSystem(const RepairableSystem& system) {
  int64_t components = 0;
  for (const ComponentClass& component_class : system.classes) {
    if (const std::string problem = problem_with(component_class); !problem.empty())
      throw InputError(problem);
    components += component_class.count;
  }
  if (components == 0 || components > kMostComponents)
    throw InputError("a system needs from 1 to 100000 components; check its classes");
  check_condition(system, system.up_when, 0);
  if (!holds_at_start(system, system.up_when))
    throw InputError("the system is down at the start, with every component up; lower an at_least");
  const Flattener flattener(system, *this);
}

SystemView FlatSystem::bind(Memory& memory) const {
  return {count_of(rates),   count_of(parts),     memory.put(rates),
          memory.put(parts), memory.put(members), memory.put(containing)};
}

uint64_t FlatSystem::fingerprint() const {
  Fingerprint hash;
  for (const ClassRates& own : rates)
    hash.add(own.count).add_real(own.failure).add_real(own.repair);
  for (int part = 0; part < count_of(parts); ++part) {
    hash.add(static_cast<uint64_t>(parts[part].kind))
        .add(parts[part].breaking)
        .add(members[part].size());
    for (const int member : members[part]) hash.add(member);
  }
  return hash.value();
}

HostState::HostState(const FlatSystem& system)
    : memory_(system.rates.size() + 2 * system.parts.size()),
      scratch_(memory_.data()),
      state_(system.view(), scratch_) {
  state_.reset(system.view());
}

Scaled direct_path_probability(const FlatSystem& system) {
  const SystemView view = system.view();
  HostState state(system);
  if (state->distance[view.parts - 1] >= SystemView::kNever) return {};
  Scaled probability = Scaled::of(1);
  while (!state->is_down(view)) {
    // The failure that leaves the least distance, and of those the likeliest.
    std::tuple<int, double, int> best{SystemView::kNever + 1, 0, 0};
    double total_rate = 0;
    for (int c = 0; c < view.classes; ++c) {
      const double rate = state->failure_rate(view, c);
      total_rate += rate + state->repair_rate(view, c);
      if (rate == 0) continue;
      state->change(view, c, 1);
      best = std::min(best, {state->distance[view.parts - 1], -rate, c});
      state->change(view, c, -1);
    }
    probability = probability * (-std::get<1>(best) / total_rate);
    state->change(view, std::get<2>(best), 1);
  }
  return probability;
}

}  // namespace rarenet
