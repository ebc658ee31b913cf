// The one list of methods for repairable systems.
#pragma once

#include <span>
#include <string_view>

#include "host/engine/sampler.hpp"
#include "host/model/repairable_system.hpp"
#include "kernels/markov/cycle.hpp"

namespace rarenet {

enum class SchemeKind : uint8_t { kAuto, kExact, kBiasing, kZeroVariance };

struct Scheme {
  std::string_view name;
  SchemeKind kind;
  Biasing biasing;
  std::string_view summary;
};

/// Throws InputError with the nearest names.
const Scheme& find_scheme(std::string_view name);

/// Runs a few crude cycles. Throws InputError if they hardly ever end.
double typical_jumps(const FlatSystem& system, const Context& context);

/// For a scheme that samples.
Plan plan_cycles(const FlatSystem& system, const Scheme& scheme, const Context& context,
                 CycleValue value = CycleValue::kGoesDown);

}  // namespace rarenet
