// The two columns that hold a link's ends. They are chosen together, by their names and their
// values.
#pragma once

#include "host/io/schema/roles.hpp"

namespace rarenet {

struct EndColumns {
  int source = -1;
  int target = -1;
};

/// Whether the name is one for that end, and is not as likely the name of a node.
bool names_end(std::string_view header, Role end);

/// Fills in whichever of the two is not `given`, from the columns that are `free`. Both stay as
/// they are if no choice fits the values.
EndColumns find_ends(const Records& records, const std::vector<Header>& headers,
                     const std::vector<int>& free, EndColumns given);

}  // namespace rarenet
