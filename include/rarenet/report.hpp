#pragma once

#include <string>

#include "rarenet/network.hpp"
#include "rarenet/result.hpp"

#pragma GCC visibility push(default)
namespace rarenet {

/// One self-contained page, with no script. It shows the importance, cuts and curve if the result
/// has them.
std::string to_html(const Network& network, const Result& result, const std::string& title);

/// Writes that page atomically. Throws std::runtime_error if it cannot.
void write_report(const std::string& path, const Network& network, const Result& result,
                  const std::string& title);

}  // namespace rarenet
#pragma GCC visibility pop
