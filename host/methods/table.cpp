#include "host/methods/table.hpp"

#include <fmt/core.h>

#include "host/io/strings.hpp"
#include "host/methods/crude.hpp"
#include "host/methods/pmc.hpp"
#include "host/reference/reference.hpp"
#include "rarenet/error.hpp"
#include "rarenet/estimate.hpp"

namespace rarenet {
namespace {

using enum Accepts;
constexpr bool kGpu = true;

Plan plan_auto(const Model& model, const Context& context) {
  Plan plan = plan_turnip_anti(model, context);
  plan.method = "turnip-anti";
  return plan;
}

constexpr Method kMethods[] = {
    {"auto", "", kAnyModel, kGpu, plan_auto, nullptr,
     "reduces, solves what is cheap exactly, and samples the rest"},
    {"crude", "", kAnyModel, kGpu, plan_crude, reference::plan_crude, "plain simulation"},
    {"pmc-anti", "pmc", kAnyModel, kGpu, plan_pmc_anti, reference::plan_pmc_anti,
     "permutation Monte Carlo with anti-shocks"},
    {"turnip-anti", "turnip", kAnyModel, kGpu, plan_turnip_anti, reference::plan_turnip_anti,
     "pmc-anti that discards redundant anti-shocks"},
    {"pmc-shock", "", kAnyModel, kGpu, plan_pmc_shock, reference::plan_pmc_shock,
     "permutation Monte Carlo with shocks"},
    {"pmc-reverse", "", kAnyModel, kGpu, plan_pmc_reverse, reference::plan_pmc_reverse,
     "pmc-shock, scanned backwards"},
    {"turnip-shock", "", kAnyModel, kGpu, plan_turnip_shock, reference::plan_turnip_shock,
     "pmc-shock that discards redundant shocks"},
};

const char* describe(Accepts accepts) {
  return accepts == kAnyModel ? "all" : accepts == kLinksAndNodes ? "links and nodes" : "links";
}

}  // namespace

std::span<const Method> method_table() { return kMethods; }

const Method& find_method(std::string_view name) {
  std::vector<std::string_view> names;
  for (const Method& method : kMethods) {
    if (!name.empty() && (name == method.name || name == method.alias)) return method;
    names.insert(names.end(), {method.name, method.alias});
  }
  throw InputError(fmt::format("--method: {} is not a method; rarenet methods lists them.{}",
                               in_quotes(name), suggestions(name, names)));
}

void check_device(const Method& method, Device device) {
  if (device == Device::kCuda && !method.has_kernel) {
    throw InputError(fmt::format(
        "--method {} has no GPU kernel; use --device cpu, or a method such as gs", method.name));
  }
  if (device == Device::kReference && method.reference == nullptr) {
    throw InputError(fmt::format(
        "--method {} has no reference version; use --device cpu, or a method such as turnip",
        method.name));
  }
}

Plan make_plan(const Method& method, const Model& model, const Context& context) {
  Plan plan;
  if (model.certain) {
    plan.offset = Scaled::of(*model.certain);
    plan.reason = *model.certain == 0
                      ? "links that cannot fail join the terminals"
                      : "the terminals are not connected even when everything works";
    if (method.name == "auto") plan.method = "exact";
  } else {
    plan = (context.device == Device::kReference ? method.reference : method.plan)(model, context);
  }
  if (plan.method.empty()) plan.method = method.name;
  return plan;
}

std::vector<MethodInfo> methods() {
  std::vector<MethodInfo> list;
  for (const Method& method : kMethods) {
    list.push_back({std::string(method.name),
                    std::string(method.alias),
                    std::string(method.summary),
                    describe(method.accepts),
                    {"cpu"}});
    if (method.has_kernel) list.back().devices.emplace_back("cuda");
    if (method.reference != nullptr) list.back().devices.emplace_back("reference");
  }
  return list;
}

}  // namespace rarenet
