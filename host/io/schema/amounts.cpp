#include "host/io/schema/amounts.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/base/strings.hpp"
#include "host/model/transport.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

/// A negative load is a supply, and the reverse.
void add_amount(Node& node, double amount, bool is_supply) {
  std::optional<double>& total = is_supply == (amount >= 0) ? node.supply : node.load;
  total = total.value_or(0) + std::abs(amount);
}

}  // namespace

std::optional<Demand> parse_demand(const std::string& text) {
  if (text.empty()) return std::nullopt;
  // "1,000" is a thousand to some and one to others, so no comma is taken.
  const auto number =
      text.find(',') == std::string::npos ? parse_decimal(trimmed(text), '.') : std::nullopt;
  if (!number || !(number->value() > 0 && std::isfinite(number->value()))) {
    throw InputError(
        fmt::format("--demand: {} is not an amount above 0; write it as in 10, 1.5e9 or 95%, in "
                    "the capacities' unit",
                    in_quotes(text)));
  }
  return Demand{number->value(), number->percent};
}

Amounts::Amounts(const Roles& roles, const Document& document, const ModelOptions& options,
                 Reading& reading)
    : roles_(roles), options_(options), reading_(reading), data_(roles, document, options) {}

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
  for (const std::string& state : split(cell, ';')) {
    if (trimmed(state).empty()) continue;
    const std::vector<std::string> parts = split(state, ':');
    found.push_back({real_or_nan(parts[0]), real_or_nan(parts.back())});
    if (parts.size() == 2 && !std::isnan(found.back().capacity + found.back().probability))
      continue;
    roles_.records().fail(
        row,
        R"(each of a link's states needs a capacity and a probability; write them as in [{"capacity": 2, "probability": 1e-4}], or in a table as in 0:1e-5; 2:1e-4)");
  }
  return found;
}

void Amounts::read_link(size_t row, Link& link) {
  link.capacity = options_.link_capacity;
  if (!roles_[Role::kCapacity] && !roles_[Role::kStates] && options_.demand.empty() &&
      !link.capacity)
    return;
  attempt([&] {
    if (const auto own = data_.amount(row, Role::kCapacity)) link.capacity = own;
    link.states = states(row);
    if (options_.demand.empty() && !link.states.empty() && !std::exchange(has_warned_, true))
      reading_.warnings.push_back(roles_.records().place(row) +
                                  ": a link's states count only with --demand");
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
    if (const auto customers = data_.quantity(row, Role::kCustomers)) node.customers = customers;
    const std::optional<double> load = data_.amount(row, Role::kLoad);
    const std::optional<double> supply = data_.amount(row, Role::kSupply);
    if (load) node.load = 0;
    if (supply) node.supply = 0;
    if (load) add_amount(node, *load, false);
    if (supply) add_amount(node, *supply, true);
  });
}

void add_injections(const Document& document, const ModelOptions& options, NodeNames& names,
                    Reading& reading) {
  std::vector<Node>& nodes = reading.network.nodes;
  if (!options.demand.empty())
    std::ranges::copy(document.demand_warnings, std::back_inserter(reading.warnings));
  if (document.injections.empty()) return;
  std::vector<Node> sums(nodes.size());
  for (const Injection& each : document.injections) {
    if (std::isnan(each.amount) &&
        (!options.demand.empty() || (options.for_outages && !each.is_supply)))
      each.text->fail(each.offset, fmt::format("this {} is missing or not a number; correct it",
                                               each.is_supply ? "generator's limit" : "load"));
    if (const auto node = names.find_id(each.node); node && !std::isnan(each.amount))
      add_amount(sums[*node], each.amount, each.is_supply);
  }
  for (size_t node = 0; node < nodes.size(); ++node) {
    if (!nodes[node].supply) nodes[node].supply = sums[node].supply;
    if (!nodes[node].load) nodes[node].load = sums[node].load;
    if (!nodes[node].load && document.lists_every_load) nodes[node].load = 0;
  }
}

}  // namespace rarenet
