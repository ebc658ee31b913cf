#include "host/methods/markov/schemes.hpp"

#include <fmt/core.h>

#include "host/base/strings.hpp"
#include "host/engine/thread_sampler.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

using enum SchemeKind;
using enum Share;
using enum Favour;
using enum Weigh;

constexpr Scheme kSchemes[] = {
    {"auto", SchemeKind::kAuto, {}, "exact for few states, else zero-variance or crude"},
    {"exact", kExact, {}, "solves the chain's equations"},
    {"crude", kBiasing, {}, "plain simulation"},
    {"fb", kBiasing, {kFixed, kNone, kByRate}, "failure biasing"},
    {"bfb", kBiasing, {kFixed, kNone, kEqually}, "balanced failure biasing"},
    {"sfb",
     kBiasing,
     {kFixed, kClassesWithAFailure, kByRate},
     "fb that favours classes with a failure"},
    {"bsfb", kBiasing, {kFixed, kClassesWithAFailure, kEqually}, "sfb, balanced"},
    {"sfbs",
     kBiasing,
     {kFixed, kLeastSlack, kByRate},
     "fb that favours the modules with least slack"},
    {"bsfbs", kBiasing, {kFixed, kLeastSlack, kEqually}, "sfbs, balanced"},
    {"sfbp",
     kBiasing,
     {kFixed, kModulesStillUp, kByRate},
     "fb that favours modules that are still up"},
    {"dsfb",
     kBiasing,
     {kFixed, kShorterDistance, kByRate},
     "fb that favours failures that bring a down state nearer"},
    {"idsfb",
     kBiasing,
     {kFixed, kShorterDistance, kByInverseDistance},
     "dsfb with weights inverse to each module's distance"},
    {"ifb",
     kBiasing,
     {kSwapped, kNone, kByRate},
     "failures and repairs swap their total probabilities"},
    {"zero-variance",
     kZeroVariance,
     {},
     "each jump in proportion to a guess at the target from its end"},
};

/// The mean busy period of an infinite-server queue, over the mean service time.
double busy_factor(const FlatSystem& system) {
  double load = 0;
  for (const ClassRates& rates : system.rates)
    load += rates.count * std::log1p(rates.failure / rates.repair);
  return std::expm1(std::min(load, 100.0)) / load;
}

}  // namespace

const Scheme& find_scheme(std::string_view name) {
  std::vector<std::string_view> names;
  for (const Scheme& scheme : kSchemes) {
    if (scheme.name == name) return scheme;
    names.push_back(scheme.name);
  }
  throw InputError(
      fmt::format("--method: {} is not a method of rarenet markov; rarenet methods lists them.{}",
                  in_quotes(name), suggestions(name, names)));
}

std::vector<MethodInfo> markov_methods() {
  std::vector<MethodInfo> list;
  for (const Scheme& scheme : kSchemes) {
    list.push_back({std::string(scheme.name), "", std::string(scheme.summary), "markov", {"cpu"}});
    if (scheme.kind != kExact) list.back().devices.emplace_back("cuda");
  }
  return list;
}

double typical_jumps(const FlatSystem& system, const Context& context) {
  constexpr uint64_t kCycles = 32;
  CycleKernel kernel{system.view(), {}, CycleValue::kJumps};
  kernel.most_jumps = 200'000;
  KernelWorker<CycleKernel> worker(kernel, context.aside(Purpose::kTuning).key());
  double jumps = 0;
  for (uint64_t cycle = 0; cycle < kCycles; ++cycle) {
    context.cancellation.check();
    const Tally tally = worker({cycle, 1});
    if (std::isnan(tally.sum)) {
      throw InputError(
          "so many components are down at a time that the system hardly ever returns to all-up, "
          "and its cycles are too long "
          "to simulate; check that failure and repair rates are in the same unit, or try --method "
          "exact");
    }
    jumps += tally.total().value();
  }
  return jumps / kCycles;
}

Plan plan_cycles(const FlatSystem& system, const Scheme& scheme, const Context& context,
                 CycleValue value) {
  const bool guesses = scheme.kind == kZeroVariance;
  const bool is_crude = !guesses && scheme.biasing.share == kNatural;
  HostState start(system);
  const double jumps =
      typical_jumps(system, context) + (is_crude ? 0 : start->distance[count_of(system.parts) - 1]);
  const double per_jump =
      count_of(system.rates) * (guesses ? 150.0 + 2 * count_of(system.parts) : 15.0);
  // The guess overlooks paths on which one failure serves two modules. Balanced biasing finds them.
  const Biasing biasing =
      guesses && system.has_shared_classes ? find_scheme("bsfb").biasing : scheme.biasing;
  const auto bind = [&system, biasing, value, guesses](Memory& memory) {
    return CycleKernel{system.bind(memory),
                       biasing,
                       value,
                       guesses ? system.guess_terms : 0,
                       guesses ? system.most_guess_terms : 0,
                       busy_factor(system)};
  };
  return {.sampler = make_thread_sampler(context, {jumps * per_jump}, bind),
          .weighted = !is_crude,
          .method = std::string(scheme.name)};
}

}  // namespace rarenet
