#pragma once

#include "host/cuts/cut_sampler.hpp"

namespace rarenet {

/// Enough for a good ladder and for most cuts, in a fraction of a second.
inline constexpr double kSurveyVisits = 1.2e6;

Plan plan_cuts(const Model& model, const Context& context);
Plan plan_surveyed_cuts(const std::shared_ptr<const Survey>& found, const Context& context);

std::shared_ptr<const Ladder> ladder_of(const Survey& found, const Context& context);

}  // namespace rarenet
