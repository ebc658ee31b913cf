#pragma once

#include <string>
#include <vector>

#include "rarenet/network.hpp"
#include "rarenet/outages.hpp"
#include "rarenet/plan.hpp"
#include "rarenet/result.hpp"

#pragma GCC visibility push(default)
namespace rarenet {

/// One self-contained page, with no script. It shows the importance, cuts and curve if the result
/// has them.
std::string to_html(const Network& network, const Result& result, const std::string& title);

/// Writes that page atomically. Throws std::runtime_error if it cannot.
void write_report(const std::string& path, const Network& network, const Result& result,
                  const std::string& title);

/// The same for outages, with the map coloured by each node's risk.
std::string to_html(const Network& network, const OutageResult& result, const std::string& title);

/// The same for a plan, with its purchases on the map, and the frontier.
std::string to_html(const PlanResult& result, const std::string& title);

/// Replaces a file atomically, and keeps its permissions. Throws std::runtime_error if it cannot.
void write_text(const std::string& path, const std::string& text);

/// Throws InputError if an output would replace an input, a table in an input folder, or another
/// output. Empty paths are skipped, and the input "-" is standard input.
void refuse_overwriting(const std::vector<std::string>& outputs,
                        const std::vector<std::string>& inputs);

}  // namespace rarenet
#pragma GCC visibility pop
