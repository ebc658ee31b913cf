#include "host/io/schema/shared_unit.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

using enum Role;

/// In the order in which they are met.
std::vector<AmountUnit> stated_units(std::span<const Roles* const> tables,
                                     std::initializer_list<Role> roles) {
  std::vector<AmountUnit> units;
  for (const Roles* const table : tables) {
    for (const Role role : roles) {
      const Column& column = (*table)[role];
      if (column.named_unit) {
        units.push_back(*column.named_unit);
      } else {
        units.insert(units.end(), column.units_in_cells.begin(), column.units_in_cells.end());
      }
    }
  }
  return units;
}

bool are_mixed(const std::vector<AmountUnit>& units) {
  return std::ranges::any_of(units,
                             [&](const AmountUnit& unit) { return !unit.is_same_as(units[0]); });
}

/// A column whose unit is not known is taken as it is. That is safe only if no other says
/// otherwise.
void warn_of_unknown_units(std::span<const Roles* const> tables, Reading& reading) {
  std::string other = reading.network.unit;
  for (const Roles* const table : tables) {
    for (const Role role : {kCapacity, kReverseCapacity, kLoad, kMeanLoad, kSupply}) {
      const std::string& own = (*table)[role].unknown_unit;
      if (own.empty() || !(*table)[role].units_in_cells.empty()) continue;
      if (other.empty()) other = own;
      if (own == other) continue;
      reading.warnings.push_back(
          fmt::format("{}: {} in column {} is no unit that is known, so its amounts are taken as "
                      "{}; if that is wrong, convert them",
                      table->records().header_place(), in_quotes(own),
                      in_quotes(table->header(role)), printable(other)));
    }
  }
}

double option_in_unit(const char* option, double value, std::string_view name,
                      const std::string& wanted) {
  const std::optional<AmountUnit> from = amount_unit_named(name);
  const std::optional<AmountUnit> to = amount_unit_named(wanted);
  if (!from) return value;
  if (to && from->measure == to->measure) return value * from->size / to->size;
  throw InputError(fmt::format(
      "{} is in {}, but the network's amounts {}; give the number alone, in their unit", option,
      printable(from->name), to ? "are in " + printable(wanted) : "state no unit"));
}

Demand parse_demand(std::string_view text, const std::string& wanted) {
  const auto [digits, unit] = split_unit(trimmed(text));
  // "1,000" is a thousand to some and one to others, so no comma is taken.
  const auto number =
      digits.find(',') == std::string::npos ? parse_decimal(digits, '.') : std::nullopt;
  if (!number || !(number->value() > 0 && std::isfinite(number->value())) ||
      (!unit.empty() && (number->percent || !parse_amount_unit(unit)))) {
    throw InputError(
        fmt::format("--demand: {} is not an amount above 0; write it as in 10 or 1.5e9 in the "
                    "capacities' unit, or as in 30MW or 95%",
                    in_quotes(text)));
  }
  return {option_in_unit("--demand", number->value(), unit, wanted), number->percent};
}

}  // namespace

void settle_unit(const Document& document, std::span<const Roles* const> tables,
                 const ModelOptions& options, Reading& reading) {
  const std::vector<AmountUnit> of_links = stated_units(tables, {kCapacity, kReverseCapacity});
  const std::vector<AmountUnit> of_nodes = stated_units(tables, {kLoad, kMeanLoad, kSupply});
  const bool has_demand = !options.demand.empty();
  const bool has_capacities = std::ranges::any_of(
      tables, [](const Roles* table) { return static_cast<bool>((*table)[kCapacity]); });
  std::string& unit = reading.network.unit;
  const auto offer = [&](const std::vector<AmountUnit>& units) {
    if (unit.empty() && !units.empty()) unit = units[0].name;
  };
  if (has_demand) offer(stated_units(tables.first(1), {kCapacity}));
  if (has_demand && (document.amount_unit.empty() || !(*tables[0])[kCapacity])) offer(of_links);
  if (unit.empty()) unit = document.amount_unit;
  if (!has_demand) offer(of_nodes);
  if (!options.for_outages) offer(of_links);
  if (const auto own = amount_unit_named(options.link_capacity_unit); own && !has_capacities)
    offer({*own});
  const bool is_guessed = unit.empty() && has_demand && are_mixed(of_nodes);
  offer(of_nodes);
  if (options.for_outages) warn_of_unknown_units(tables.last(2), reading);
  if (!has_demand) return;
  warn_of_unknown_units(tables, reading);
  const Demand demand = parse_demand(options.demand, unit);
  reading.network.demand = demand;
  if (is_guessed) {
    reading.warnings.push_back(
        fmt::format("the loads and supplies are in several units, and the capacities state none, "
                    "so they are taken "
                    "as {0}; if that is wrong, state theirs, as in the name \"capacity ({0})\"",
                    printable(unit)));
  }
  if (are_mixed(of_links) && !demand.is_share &&
      split_unit(trimmed(options.demand)).second.empty()) {
    reading.warnings.push_back(
        fmt::format("the capacities are in several units, and --demand is taken as {:g} {}; if "
                    "that is wrong, write its unit after it",
                    demand.amount, printable(unit)));
  }
}

std::optional<double> default_capacity(const ModelOptions& options, const Network& network) {
  if (!options.link_capacity) return std::nullopt;
  return option_in_unit("--link-capacity", *options.link_capacity, options.link_capacity_unit,
                        network.unit);
}

}  // namespace rarenet
