// Probabilities and errors for people to read.
#pragma once

#include <string>

#include "rarenet/result.hpp"

namespace rarenet {

/// As "2.0005e-08", also below the range of a double.
std::string scientific(const Magnitude& number, int decimals = 4);

/// As "0.95%".
std::string percent(double fraction);

}  // namespace rarenet
