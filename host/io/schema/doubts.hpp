// Columns that look as if they matter, but play no role or only in part.
#pragma once

#include "host/io/schema/roles.hpp"

namespace rarenet {

/// Warnings, each with its place and with options that settle it.
std::vector<std::string> doubts_about(const Roles& roles, const ModelOptions& options);

/// The options that would make failure data of the likeliest unused column. Empty if there is none.
std::string advice_on_failure_data(const Roles& roles, const ModelOptions& options);

/// Whether the column seems to hold a status.
bool seems_a_status(const Header& header, Subject subject);

}  // namespace rarenet
