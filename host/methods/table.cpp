#include "host/methods/table.hpp"

#include <fmt/core.h>

#include "host/base/strings.hpp"
#include "host/methods/automatic.hpp"
#include "host/methods/crude/plan.hpp"
#include "host/methods/cuts/plan.hpp"
#include "host/methods/exact/plan.hpp"
#include "host/methods/guided/rvr.hpp"
#include "host/methods/guided/zero_variance.hpp"
#include "host/methods/permutation/cross_entropy.hpp"
#include "host/methods/permutation/plan.hpp"
#include "host/methods/reference/reference.hpp"
#include "host/methods/splitting/plan.hpp"
#include "host/methods/sweep/plan.hpp"
#include "host/methods/tilts/plan.hpp"
#include "host/model/elements.hpp"
#include "rarenet/error.hpp"
#include "rarenet/estimate.hpp"

namespace rarenet {
namespace {

using enum Accepts;
using enum Serves;
constexpr bool kGpu = true;
constexpr bool kCpuOnly = false;

constexpr Method kMethods[] = {
    {"auto", "", kAnyModel, kAnyCriterion, kGpu, plan_auto, plan_reference_auto,
     "reduces, solves what is cheap exactly, and samples the rest"},
    {"exact", "", kAnyModel, kAnyCriterion, kCpuOnly, plan_exact, nullptr,
     "reductions and a frontier sweep"},
    {"cuts", "", kAnyModel, kAnyCriterion, kGpu, plan_cuts, nullptr,
     "Karp-Luby on every likely cut, and inflated failures for the rest"},
    {"cuts-gs", "", kAnyModel, kAnyCriterion, kGpu, plan_cuts_gs, nullptr,
     "the same, with splitting for the rest"},
    {"sweep", "", kAnyModel, kConnectivity, kGpu, plan_sweep, nullptr,
     "a sampled sweep over node sets, for very many equal cuts"},
    {"tilts", "", kAnyModel, kAnyCriterion, kGpu, plan_tilts, nullptr,
     "a mixture of tilts toward node sets that get too little, for many small losses"},
    {"crude", "", kAnyModel, kAnyCriterion, kGpu, plan_crude, reference::plan_crude,
     "plain simulation"},
    {"crude-skip", "", kAnyModel, kAnyCriterion, kGpu, plan_crude_skip, nullptr,
     "crude that jumps from failure to failure"},
    {"pmc-anti", "pmc", kAnyModel, kAnyCriterion, kGpu, plan_pmc_anti, reference::plan_pmc_anti,
     "permutation Monte Carlo with anti-shocks"},
    {"turnip-anti", "turnip", kAnyModel, kConnectivity, kGpu, plan_turnip_anti,
     reference::plan_turnip_anti, "pmc-anti that discards redundant anti-shocks"},
    {"pmc-shock", "", kAnyModel, kConnectivity, kGpu, plan_pmc_shock, reference::plan_pmc_shock,
     "permutation Monte Carlo with shocks"},
    {"pmc-reverse", "", kAnyModel, kConnectivity, kGpu, plan_pmc_reverse,
     reference::plan_pmc_reverse, "pmc-shock, scanned backwards"},
    {"turnip-shock", "", kAnyModel, kConnectivity, kGpu, plan_turnip_shock,
     reference::plan_turnip_shock, "pmc-shock that discards redundant shocks"},
    {"gs-anti", "gs", kAnyModel, kAnyCriterion, kGpu, plan_gs_anti, reference::plan_gs_anti,
     "generalized splitting on anti-shock times"},
    {"gs-shock", "", kAnyModel, kAnyCriterion, kGpu, plan_gs_shock, reference::plan_gs_shock,
     "generalized splitting on shock times"},
    {"gs-hit-and-run", "", kAnyModel, kAnyCriterion, kGpu, plan_gs_hit_and_run,
     reference::plan_gs_hit_and_run, "gs-shock with hit-and-run moves"},
    {"ce-crude", "", kAnyModel, kConnectivity, kGpu, plan_ce_crude, nullptr,
     "crude with cross-entropy importance sampling"},
    {"ce-pmc", "", kAnyModel, kConnectivity, kGpu, plan_ce_pmc, nullptr, "pmc-anti with the same"},
    {"ce-turnip", "", kAnyModel, kConnectivity, kGpu, plan_ce_turnip, nullptr,
     "turnip-anti with the same"},
    {"is-mincut", "", kLinksAndNodes, kConnectivity, kCpuOnly, plan_is_mincut, nullptr,
     "importance sampling guided by the most probable cut"},
    {"is-minpath", "", kIndependentLinks, kConnectivity, kCpuOnly, plan_is_minpath, nullptr,
     "the same, by the most probable path"},
    {"is-mixed", "", kIndependentLinks, kConnectivity, kCpuOnly, plan_is_mixed, nullptr,
     "the same, by a mix of the two"},
    {"rvr", "", kIndependentLinks, kConnectivity, kCpuOnly, plan_rvr, nullptr,
     "recursive variance reduction with a cut and a path"},
    {"rvr-cut", "", kIndependentLinks, kConnectivity, kCpuOnly, plan_rvr_cut, nullptr,
     "the same, with a cut alone"},
    {"rvr-path", "", kIndependentLinks, kConnectivity, kCpuOnly, plan_rvr_path, nullptr,
     "the same, with a path alone"},
};

const char* describe(Accepts accepts) {
  return accepts == kAnyModel ? "all" : accepts == kLinksAndNodes ? "links and nodes" : "links";
}

}  // namespace

void check_model(const Method& method, const Network& network, const Model& model) {
  if (method.serves == kConnectivity && (network.demand || network.directed)) {
    throw InputError(fmt::format(
        "--method {} suits only two-way connectivity, not {}; use --method auto, cuts, gs or pmc",
        method.name, network.demand ? "--demand" : "--directed"));
  }
  if (method.accepts == kAnyModel || model.certain) return;
  const Elements elements(model);
  if (elements.has_groups) {
    throw InputError(
        fmt::format("--method {} cannot handle shared-risk groups; use --method auto, gs or turnip",
                    method.name));
  }
  if (elements.has_nodes && method.accepts == kIndependentLinks) {
    throw InputError(
        fmt::format("--method {} needs independent links, but here a node or a group takes down "
                    "several; use --method auto, is-mincut or gs",
                    method.name));
  }
}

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
    plan.reason = *model.certain == 0 ? "what cannot fail is enough"
                                      : "the network is down even when everything works";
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
                    {"cpu"},
                    method.serves == kAnyCriterion ? "any" : "connectivity"});
    if (method.has_kernel) list.back().devices.emplace_back("cuda");
    if (method.reference != nullptr) list.back().devices.emplace_back("reference");
  }
  return list;
}

}  // namespace rarenet
