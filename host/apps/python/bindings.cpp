// The extension module. Results cross as JSON, so Python's fields are the command's by
// construction.
#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "rarenet/rarenet.hpp"

namespace nb = nanobind;
using namespace rarenet;

namespace {

/// Runs without the GIL, taking it back only to look for Ctrl-C. What a signal handler raises is
/// raised again once the run has stopped.
template <class Call>
auto run_interruptibly(Options options, const std::vector<std::string>& warnings, Call call) {
  std::optional<nb::python_error> raised;
  options.interrupted = [&] {
    const nb::gil_scoped_acquire gil;
    if (!raised && PyErr_CheckSignals() != 0) raised.emplace();
    return raised.has_value();
  };
  auto result = [&] {
    const nb::gil_scoped_release released;
    return call(options);
  }();
  if (raised) throw nb::python_error(std::move(*raised));
  if (!result.failure.empty()) result.warnings.push_back(result.failure);
  result.warnings.insert(result.warnings.begin(), warnings.begin(), warnings.end());
  return result;
}

using Unlocked = nb::call_guard<nb::gil_scoped_release>;

template <class AnyResult>
auto bind_result(nb::module_& module, const char* name) {
  return nb::class_<AnyResult>(module, name)
      .def("json", [](const AnyResult& result) { return to_json(result); })
      .def("text", [](const AnyResult& result) { return to_text(result); });
}

template <class AnyResult>
std::string page_of(const AnyResult& result, const Reading& reading, const std::string& title) {
  return to_html(reading.network, result, title);
}

void bind_options(nb::module_& module) {
#define FIELD(Struct, name) def_rw(#name, &Struct::name)
  nb::class_<ModelOptions>(module, "ModelOptions")
      .def(nb::init<>())
      .FIELD(ModelOptions, terminals)
      .FIELD(ModelOptions, sources)
      .FIELD(ModelOptions, link_q)
      .FIELD(ModelOptions, node_q)
      .FIELD(ModelOptions, link_q_per_km)
      .FIELD(ModelOptions, perfect_terminals)
      .FIELD(ModelOptions, groups)
      .FIELD(ModelOptions, columns)
      .FIELD(ModelOptions, opposite_arcs)
      .FIELD(ModelOptions, undirected)
      .FIELD(ModelOptions, encoding)
      .FIELD(ModelOptions, decimal)
      .FIELD(ModelOptions, length_unit)
      .FIELD(ModelOptions, letter_case)
      .FIELD(ModelOptions, nodes)
      .FIELD(ModelOptions, out_of_service)
      .FIELD(ModelOptions, demand)
      .FIELD(ModelOptions, link_capacity)
      .FIELD(ModelOptions, directed)
      .FIELD(ModelOptions, mttr)
      .FIELD(ModelOptions, for_outages)
      .FIELD(ModelOptions, links)
      .FIELD(ModelOptions, link_capacity_unit)
      .FIELD(ModelOptions, candidates);
  nb::class_<Options>(module, "Options")
      .def(nb::init<>())
      .FIELD(Options, method)
      .FIELD(Options, device)
      .FIELD(Options, rel_error)
      .FIELD(Options, time_limit)
      .FIELD(Options, replications)
      .FIELD(Options, seed)
      .FIELD(Options, threads)
      .FIELD(Options, confidence)
      .FIELD(Options, split_factor)
      .FIELD(Options, alpha)
      .FIELD(Options, series_parallel)
      .FIELD(Options, smoothing)
      .FIELD(Options, importance)
      .FIELD(Options, curve)
      .FIELD(Options, cross_check)
      .FIELD(Options, checkpoint)
      .FIELD(Options, frequency);
  nb::class_<Goal>(module, "Goal")
      .def(nb::init<>())
      .FIELD(Goal, budget)
      .FIELD(Goal, target)
      .FIELD(Goal, objective);
#undef FIELD
}

}  // namespace

// InputError is a std::invalid_argument, which nanobind raises as ValueError.
NB_MODULE(_core, module) {
  bind_options(module);
  nb::class_<Reading>(module, "Reading")
      .def("node_id",
           [](const Reading& reading, size_t node) { return reading.network.nodes.at(node).id; })
      .def("link_ends", [](const Reading& reading, size_t link) {
        return std::pair(reading.network.links.at(link).source, reading.network.links[link].target);
      });
  bind_result<Result>(module, "Result").def("html", &page_of<Result>, Unlocked());
  bind_result<OutageResult>(module, "OutageResult")
      .def("html", &page_of<OutageResult>, Unlocked())
      .def("csv", [](const OutageResult& result) { return to_csv(result); });
  bind_result<PlanResult>(module, "PlanResult")
      .def(
          "html",
          [](const PlanResult& result, const std::string& title) { return to_html(result, title); },
          Unlocked())
      .def("model", [](const PlanResult& result) { return to_json(result.upgraded); });
  module.def("read_network", &read_network, Unlocked());
  module.def("parse_network", &parse_network, Unlocked());
  module.def("write_text", &write_text, Unlocked());
  module.def("refuse_overwriting", &refuse_overwriting);
  module.def("estimate", [](const Reading& reading, const Options& options) {
    return run_interruptibly(options, reading.warnings,
                             [&](const Options& own) { return estimate(reading.network, own); });
  });
  module.def("outages", [](const Reading& reading, const Options& options) {
    return run_interruptibly(options, reading.warnings,
                             [&](const Options& own) { return outages(reading.network, own); });
  });
  module.def("plan", [](const Reading& reading, const std::string& source, bool is_path,
                        const ModelOptions& model, const Goal& goal, const Options& options) {
    const Catalogue catalogue =
        is_path ? read_candidates(source, reading.network, model)
                : parse_candidates(source, "candidates", reading.network, model);
    std::vector<std::string> warnings = reading.warnings;
    warnings.insert(warnings.end(), catalogue.warnings.begin(), catalogue.warnings.end());
    return run_interruptibly(options, warnings, [&](const Options& own) {
      return plan(reading.network, catalogue, goal, own);
    });
  });
  module.def("markov", [](const std::string& source, bool is_path, const Options& options) {
    const RepairableSystem system = is_path ? read_system(source) : parse_system(source, "system");
    const MarkovResult result =
        run_interruptibly(options, {}, [&](const Options& own) { return estimate(system, own); });
    return std::pair(to_json(result), to_text(result));
  });
  module.def("methods", [] {
    std::vector<std::string> names;
    for (const MethodInfo& method : methods()) names.push_back(method.name);
    return names;
  });
  module.def("version", &version);
}
