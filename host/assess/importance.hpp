// Which components the unreliability is due to.
#pragma once

#include "host/driver/context.hpp"
#include "host/model/model.hpp"

namespace rarenet {

/// Fills in the result's importance and cuts. The shares are exact if `try_exact` and a sweep can
/// keep its states; otherwise they all come from one run of `cuts`.
void add_importance(const Network& network, const Model& model, bool try_exact,
                    const Context& context, Result& result);

/// The likeliest cut that a quick look finds. Nothing if the terminals are joined or apart for
/// certain.
std::optional<Cut> likeliest_cut(const Network& network);

}  // namespace rarenet
