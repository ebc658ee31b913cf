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
template <class Subject>
auto run_interruptibly(const Subject& subject, Options options) {
  std::optional<nb::python_error> raised;
  options.interrupted = [&] {
    const nb::gil_scoped_acquire gil;
    if (!raised && PyErr_CheckSignals() != 0) raised.emplace();
    return raised.has_value();
  };
  auto result = [&] {
    const nb::gil_scoped_release released;
    return estimate(subject, options);
  }();
  if (raised) throw nb::python_error(std::move(*raised));
  if (!result.failure.empty()) result.warnings.push_back(result.failure);
  return result;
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
      .FIELD(ModelOptions, directed);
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
      .FIELD(Options, checkpoint);
#undef FIELD
}

}  // namespace

// InputError is a std::invalid_argument, which nanobind raises as ValueError.
NB_MODULE(_core, module) {
  using Unlocked = nb::call_guard<nb::gil_scoped_release>;
  bind_options(module);
  nb::class_<Reading>(module, "Reading")
      .def("node_id",
           [](const Reading& reading, size_t node) { return reading.network.nodes.at(node).id; })
      .def("link_ends", [](const Reading& reading, size_t link) {
        return std::pair(reading.network.links.at(link).source, reading.network.links[link].target);
      });
  nb::class_<Result>(module, "Result")
      .def("json", [](const Result& result) { return to_json(result); })
      .def("text", [](const Result& result) { return to_text(result); })
      .def(
          "write_report",
          [](const Result& result, const std::string& path, const Reading& reading,
             const std::string& title) { write_report(path, reading.network, result, title); },
          Unlocked());
  module.def("read_network", &read_network, Unlocked());
  module.def("parse_network", &parse_network, Unlocked());
  module.def("estimate", [](const Reading& reading, const Options& options) {
    Result result = run_interruptibly(reading.network, options);
    result.warnings.insert(result.warnings.begin(), reading.warnings.begin(),
                           reading.warnings.end());
    return result;
  });
  module.def("markov", [](const std::string& source, bool is_path, const Options& options) {
    const MarkovResult result =
        run_interruptibly(is_path ? read_system(source) : parse_system(source, "system"), options);
    return std::pair(to_json(result), to_text(result));
  });
  module.def("methods", [] {
    std::vector<std::string> names;
    for (const MethodInfo& method : methods()) names.push_back(method.name);
    return names;
  });
  module.def("version", &version);
}
