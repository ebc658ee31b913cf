// The units of capacities, loads and supplies: power, data rates and flows.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "host/io/schema/units.hpp"

namespace rarenet {

struct AmountUnit {
  std::string name;     ///< As it is printed.
  std::string measure;  ///< Such as "power". Only units of one measure can be compared.
  double size = 1;      ///< In watts, or in bits, litres or things an hour.

  bool is_same_as(const AmountUnit& other) const {
    return measure == other.measure && size == other.size;
  }
};

/// Such as "kW", "MVA", "Gb/s", "G", "m3/h", "GPM" or "veh/h". MVA count as MW, since a transport
/// model has no reactive power.
std::optional<AmountUnit> parse_amount_unit(std::string_view text);

/// The same, but an unknown name is a measure of its own. Nothing for an empty name.
std::optional<AmountUnit> amount_unit_named(std::string_view name);

/// "4500 Mbps" as "4500" and "Mbps". A carrier such as "STM-16" or "OC-48" gives its line rate.
std::pair<std::string, std::string_view> split_unit(std::string_view cell);

/// A column's name, parted into the unit of an amount and the other words, wherever the unit
/// stands: "MW Load", "capacity_mw", "Peak demand (m3/h)".
struct AmountHeader {
  explicit AmountHeader(std::string_view written);

  Words words;       ///< Outside brackets.
  Words qualifiers;  ///< Inside them, as in "Rating (winter)".
  std::optional<AmountUnit> unit;
};

}  // namespace rarenet
