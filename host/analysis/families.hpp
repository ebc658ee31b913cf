// Puts the failures that no list of cuts can hold into a user's words.
#pragma once

#include "host/methods/tilts/families.hpp"
#include "host/model/reduction.hpp"

namespace rarenet {

/// The few with the largest shares. `rest` is what the sampler ran on.
std::vector<Family> name_families(const Network& network, const Reduction& rest,
                                  const ShortfallFamilies& found);

}  // namespace rarenet
