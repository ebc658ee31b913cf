// Corrects the pockets' odds by cross-entropy.
//
// They were worked out as if losses added up. But two pockets may be two ways to lose the same
// load, and then only one of them should be drawn at a time.
#pragma once

#include "host/methods/tilts/trial.hpp"

namespace rarenet {

/// Moves the odds toward how often each pocket was drawn in the failures of a trial, which drew
/// from these pockets alone, on the streams of `key`. None falls far below what it was in `first`,
/// or the draws would soon keep to the first failures that they happened on.
void refit_pockets(const Shocks& model, const Trial& trial, const StreamKey& key,
                   const PocketOdds& first, PocketOdds& pockets);

}  // namespace rarenet
