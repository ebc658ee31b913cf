// What a sampled result is held against.
#pragma once

#include "host/analysis/verdict.hpp"
#include "host/model/model.hpp"

namespace rarenet {

/// Bounds, and unless the options say otherwise a second opinion: the exact value where that is
/// cheap, or else a short run of `cuts` or `sweep`, or of `tilts` for a flow. The work is limited
/// by counts, to about a second on a network of a few thousand links. A cancellation ends it with
/// what is known.
Check check_independently(const Model& model, const Context& context);

}  // namespace rarenet
