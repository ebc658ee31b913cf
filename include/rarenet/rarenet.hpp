// The whole public interface.
#pragma once

#include "rarenet/error.hpp"
#include "rarenet/estimate.hpp"
#include "rarenet/info.hpp"
#include "rarenet/markov.hpp"
#include "rarenet/network.hpp"
#include "rarenet/options.hpp"
#include "rarenet/outages.hpp"
#include "rarenet/plan.hpp"
#include "rarenet/read.hpp"
#include "rarenet/report.hpp"
#include "rarenet/result.hpp"
#include "rarenet/typed.hpp"
