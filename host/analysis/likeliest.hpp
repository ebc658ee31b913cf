// The likeliest minimal cuts, in the user's own components.
#pragma once

#include "host/base/cancellation.hpp"
#include "host/model/model.hpp"

namespace rarenet {

struct LikeliestCuts {
  std::vector<Cut> cuts;  ///< Likeliest first. No cut that is left out is likelier than the last.
  bool was_cut_short = false;  ///< Then the one cut is only the likeliest that was found.
};

/// Up to `count`. There are none if the terminals are joined or apart for certain. A cancellation
/// ends the search with what is known.
LikeliestCuts likeliest_cuts(const Network& network, const Model& model, size_t count,
                             Cancellation& cancellation);

/// What to tell the user of a search that was cut short.
inline constexpr const char* kCutShortWarning =
    "the search for likely cuts was cut short, so a likelier cut than the one named may exist";

}  // namespace rarenet
