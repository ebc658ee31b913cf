// The library's main call, as other calls use it.
#pragma once

#include "rarenet/estimate.hpp"

namespace rarenet {

/// As estimate(), but `auto` does not wait for splitting to confirm a flow, which is then not
/// trusted.
Result estimate_unconfirmed(const Network& network, const Options& options);

}  // namespace rarenet
