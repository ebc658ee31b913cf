// The one list of methods. Help, errors, Python and the benchmark all read it.
#pragma once

#include <string_view>

#include "host/engine/sampler.hpp"
#include "host/model/model.hpp"

namespace rarenet {

/// The model is not certain, and outlives the plan.
using Planner = Plan (*)(const Model&, const Context&);

/// Which shocks a method can take.
enum class Accepts : uint8_t { kAnyModel, kLinksAndNodes, kIndependentLinks };

/// Whether a method also answers for capacities and one-way links, or relies on what is true of
/// two-way connectivity alone.
enum class Serves : uint8_t { kAnyCriterion, kConnectivity };

struct Method {
  std::string_view name;
  std::string_view alias;
  Accepts accepts;
  Serves serves;
  bool has_kernel;
  Planner plan;
  Planner reference;  ///< May be null.
  std::string_view summary;
};

/// By name or alias. Throws InputError with the nearest names.
const Method& find_method(std::string_view name);

/// Throws InputError if the method cannot run on that device.
void check_device(const Method& method, Device device);

/// Throws InputError, naming a method that would do, if this one cannot take the model.
void check_model(const Method& method, const Network& network, const Model& model);

Plan make_plan(const Method& method, const Model& model, const Context& context);

}  // namespace rarenet
