// What a 1 in a column stands for.
#pragma once

#include "host/io/schema/roles.hpp"

namespace rarenet {

/// The column with the unit that these words give it in the role. Nothing if they are a unit, but
/// not one that the role can have.
std::optional<Column> in_unit(int index, Role role, const Words& unit, std::string_view stem);

/// The column of an amount, with the units of its name, its cells and any column of units.
Column amount_column(const Records& records, const std::vector<Header>& headers, int index);

}  // namespace rarenet
