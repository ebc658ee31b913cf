#include "host/io/schema/amounts.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/base/strings.hpp"
#include "host/model/transport.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

/// A negative load is a supply, and the reverse.
void add_amount(Node& node, double amount, bool is_supply, std::optional<double> mean = {}) {
  const bool gives = is_supply == (amount >= 0);
  if (!gives && (mean || node.mean_load))
    node.mean_load =
        node.mean_load.value_or(node.load.value_or(0)) + std::abs(mean.value_or(amount));
  std::optional<double>& total = gives ? node.supply : node.load;
  total = total.value_or(0) + std::abs(amount);
}

}  // namespace

Amounts::Amounts(const Roles& roles, const Document& document, const ModelOptions& options,
                 Reading& reading)
    : roles_(roles),
      options_(options),
      reading_(reading),
      figures_(roles, document, options),
      unit_(amount_unit_named(reading.network.unit)) {}

template <class Read>
void Amounts::attempt(Read read) {
  try {
    if (!has_given_up_) read();
  } catch (const InputError& error) {
    if (!options_.demand.empty() || (options_.for_outages && roles_.subject() == Subject::kNodes))
      throw;
    has_given_up_ = true;
    reading_.notes.push_back(fmt::format("not read, since there is no --demand: {}", error.what()));
  }
}

/// As "0:1e-5; 2:1e-4", which is also how the JSON reader hands them on.
std::vector<CapacityState> Amounts::states(size_t row) const {
  const std::string_view cell = roles_.cell(row, Role::kStates);
  std::vector<CapacityState> found;
  if (is_missing(cell)) return found;
  // They are in the unit of the capacity's column.
  const std::optional<AmountUnit>& own = roles_[Role::kCapacity].named_unit;
  const double scale = own && unit_ ? own->size / unit_->size : 1;
  for (const std::string& state : split(cell, ';')) {
    if (trimmed(state).empty()) continue;
    const std::vector<std::string> parts = split(state, ':');
    found.push_back({real_or_nan(parts[0]) * scale, real_or_nan(parts.back())});
    if (parts.size() == 2 && !std::isnan(found.back().capacity + found.back().probability))
      continue;
    roles_.records().fail(
        row,
        R"(each of a link's states needs a capacity and a probability; write them as in [{"capacity": 2, "probability": 1e-4}], or in a table as in 0:1e-5; 2:1e-4)");
  }
  return found;
}

void Amounts::read_link(size_t row, Link& link, bool is_turned) {
  if (!roles_[Role::kCapacity] && !roles_[Role::kReverseCapacity] && !roles_[Role::kStates]) return;
  attempt([&] {
    std::optional<double> forward = figures_.amount(row, Role::kCapacity, unit_);
    std::optional<double> backward = figures_.amount(row, Role::kReverseCapacity, unit_);
    if (const std::optional<double> lanes = figures_.quantity(row, Role::kLanes)) {
      if (forward && *forward < kNoLimit) *forward *= *lanes;
      if (backward && *backward < kNoLimit) *backward *= *lanes;
    }
    if (is_turned && forward && backward) std::swap(forward, backward);
    // A new capacity holds both ways, unless the link cannot be used backward.
    if (forward && link.reverse_capacity > 0.0) link.reverse_capacity.reset();
    if (forward) link.capacity = forward;
    if (backward) link.reverse_capacity = backward;
    if (options_.undirected && link.reverse_capacity == 0.0) link.reverse_capacity.reset();
    if (std::vector<CapacityState> own = states(row); !own.empty()) link.states = std::move(own);
    if (options_.demand.empty() && !link.states.empty() && !std::exchange(has_warned_, true))
      reading_.warnings.push_back(roles_.records().place(row) +
                                  ": a link's states count only with --demand");
  });
}

void Amounts::check_link(size_t row, const Link& link) {
  attempt([&] {
    if (!link.capacity && (options_.demand.empty() || has_warned_)) return;
    const std::string problem = problem_with_capacity(link);
    if (problem.empty()) return;
    const std::vector<Node>& nodes = reading_.network.nodes;
    const std::string message =
        fmt::format("the link from {} to {} {}{}", in_quotes(nodes[link.source].id),
                    in_quotes(nodes[link.target].id), problem,
                    link.capacity ? "" : " (the columns are " + roles_.listing() + ")");
    if (link.capacity || !options_.allow_incomplete) roles_.records().fail(row, message);
    has_warned_ = true;
    reading_.warnings.push_back(roles_.records().place(row) + ": " + message);
  });
}

void Amounts::read_node(size_t row, Node& node) {
  attempt([&] {
    if (const auto customers = figures_.quantity(row, Role::kCustomers)) node.customers = customers;
    const std::optional<double> mean = figures_.amount(row, Role::kMeanLoad, unit_);
    const std::optional<double> peak = figures_.amount(row, Role::kLoad, unit_);
    const std::optional<double> supply = figures_.amount(row, Role::kSupply, unit_);
    if (peak || mean) std::tie(node.load, node.mean_load) = std::pair(0, std::nullopt);
    if (supply) node.supply = 0;
    if (peak || mean) add_amount(node, peak ? *peak : *mean, false, peak ? mean : std::nullopt);
    if (supply) add_amount(node, *supply, true);
    if (mean && !peak && !options_.demand.empty() && !std::exchange(has_warned_, true)) {
      reading_.warnings.push_back(
          fmt::format("{}: only a mean load is given, in column {}, so the result is not for the "
                      "peak; add a column of peak loads",
                      roles_.records().place(row), in_quotes(roles_.header(Role::kMeanLoad))));
    }
  });
}

void add_injections(const Document& document, const ModelOptions& options, NodeNames& names,
                    Reading& reading) {
  if (document.injections.empty()) return;
  std::vector<Node>& nodes = reading.network.nodes;
  const std::optional<AmountUnit> from = amount_unit_named(document.amount_unit);
  const std::optional<AmountUnit> to = amount_unit_named(reading.network.unit);
  if (from && to && from->measure != to->measure) {
    document.injections[0].text->fail(document.injections[0].offset,
                                      fmt::format("this file's amounts are in {}, which cannot be "
                                                  "compared with capacities in {}; convert those",
                                                  printable(from->name), printable(to->name)));
  }
  const double scale = from && to ? from->size / to->size : 1;
  std::vector<Node> sums(nodes.size());
  for (const Injection& each : document.injections) {
    if (std::isnan(each.amount) &&
        (!options.demand.empty() || (options.for_outages && !each.is_supply)))
      each.text->fail(each.offset,
                      each.is_supply
                          ? "this generator's limit is missing or not a number; correct it"
                          : "this load, or its pattern, is missing or not a number; correct it");
    if (const auto node = names.find_id(each.node); node && !std::isnan(each.amount))
      add_amount(sums[*node], each.amount * scale, each.is_supply,
                 each.mean ? std::optional(*each.mean * scale) : std::nullopt);
  }
  for (size_t node = 0; node < nodes.size(); ++node) {
    if (!nodes[node].supply) nodes[node].supply = sums[node].supply;
    if (nodes[node].load) continue;
    nodes[node].load = sums[node].load;
    nodes[node].mean_load = sums[node].mean_load;
    if (!nodes[node].load && document.unloaded == Unloaded::kAll) nodes[node].load = 0;
  }
}

void settle_unloaded(const Document& document, Reading& reading) {
  Network& network = reading.network;
  if (!network.demand) return;
  std::vector<Node>& nodes = network.nodes;
  const bool has_loads =
      std::ranges::any_of(network.terminals, [&](size_t node) { return nodes[node].load > 0.0; });
  std::vector<char> is_source(nodes.size());
  for (const size_t source : network.sources) is_source[source] = 1;
  std::vector<size_t> unlimited;
  for (const size_t node : network.terminals) {
    if (nodes[node].load) continue;
    if (document.unloaded == Unloaded::kBesideLoads && (has_loads || is_source[node] != 0)) {
      nodes[node].load = 0;
    } else if (has_loads) {
      unlimited.push_back(node);
    }
  }
  if (unlimited.empty()) return;
  reading.warnings.push_back(fmt::format(
      "terminal {}{} no load, so any amount that reaches there counts towards the demand; give a "
      "load of 0, or leave out --terminals to serve just the loads",
      in_quotes(nodes[unlimited[0]].id),
      unlimited.size() == 1 ? " has" : fmt::format(" and {} more have", unlimited.size() - 1)));
}

void add_caveats(const Document& document, const ModelOptions& options, Reading& reading) {
  const bool has_demand = !options.demand.empty();
  const bool has_loads = has_demand || options.for_outages;
  // In the order of Caveat::For.
  const std::array matters{true,
                           has_demand,
                           options.for_outages,
                           has_loads,
                           has_demand || options.directed,
                           has_demand && !options.directed && !options.undirected,
                           has_loads && options.sources.empty()};
  for (const auto& [question, text] : document.caveats) {
    if (matters[static_cast<size_t>(question)]) reading.warnings.push_back(text);
  }
}

}  // namespace rarenet
