#include "host/analysis/curves.hpp"

#include <array>

#include "host/analysis/experiment.hpp"
#include "host/model/transport.hpp"

namespace rarenet {
namespace {

constexpr std::array kScales{0.01, 0.1, 0.5, 1.0, 2.0, 10.0, 100.0};

Network scaled(Network network, double scale) {
  const auto apply = [&](auto& components) {
    for (auto& component : components)
      component.q = component.q == 1 ? 1 : std::min(1.0, component.q * scale);
  };
  apply(network.nodes);
  apply(network.links);
  apply(network.groups);
  for (Link& link : network.links) {
    double total = 0;
    for (const CapacityState& state : link.states)
      total += state.capacity < widest_capacity(link) ? state.probability : 0;
    std::erase_if(link.states, [&](const CapacityState& state) {
      return state.capacity >= widest_capacity(link);
    });
    for (CapacityState& state : link.states) state.probability *= std::min(scale, 1 / total);
  }
  return network;
}

/// The demand that was asked for, and others up to all that can flow, closer together near the top.
std::vector<double> demands_to_try(const Throughput& throughput) {
  const double top = std::isinf(throughput.max_flow) ? 2 * throughput.demand : throughput.max_flow;
  std::vector<double> demands{throughput.demand};
  for (const double share : {0.1, 0.25, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 1.0}) {
    if (top > 0 && std::abs(share * top - throughput.demand) > 1e-6 * top)
      demands.push_back(share * top);
  }
  std::ranges::sort(demands);
  return demands;
}

/// Shares the time that is left equally among the points that are left.
class PointRunner {
 public:
  PointRunner(const Context& context, size_t points)
      : context_(context), points_left_(static_cast<double>(points)) {}

  Result run(const Network& network, double least_error) {
    context_.cancellation.check();
    const Options& given = context_.options;
    // A point, too, may go a moment over its limit.
    const double seconds = std::min(context_.cancellation.seconds_left() - kGraceSeconds,
                                    given.time_limit.value_or(time_limit({})));
    if (seconds <= 0) throw Cancelled();
    return estimate(network,
                    {.device = given.device == "auto" || given.device == "cuda" ? "auto" : "cpu",
                     .rel_error = std::max(given.rel_error.value_or(0), least_error),
                     .time_limit = std::max(seconds / points_left_--, 1e-3),
                     .seed = given.seed,
                     .threads = given.threads,
                     .confidence = given.confidence,
                     .interrupted = [&] { return context_.cancellation.requested(); },
                     .frequency = false});
  }

 private:
  const Context& context_;
  double points_left_;
};

}  // namespace

void add_curves(const Network& network, const Context& context, Result& result) {
  const std::vector<double> demands =
      result.throughput ? demands_to_try(*result.throughput) : std::vector<double>();
  PointRunner runner(context, kScales.size() - 1 + std::max<size_t>(demands.size(), 1) - 1);
  for (const double scale : kScales) {
    const Result point = scale == 1 ? result : runner.run(scaled(network, scale), 0.01);
    result.curve.push_back({scale, point.unreliability, point.interval, point.trusted});
  }
  // From the top, since those are the quick ones. This curve spans many powers of ten, so 5% will
  // do.
  for (auto demand = demands.rbegin(); demand != demands.rend(); ++demand) {
    Network other = network;
    other.demand = {*demand};
    const Result point = *demand == result.throughput->demand ? result : runner.run(other, 0.05);
    result.demand_curve.insert(result.demand_curve.begin(),
                               {*demand, point.unreliability, point.interval, point.trusted});
  }
}

}  // namespace rarenet
