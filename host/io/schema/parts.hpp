// Terminals that are apart with everything up nearly always mean that a file was misread.
#pragma once

#include "host/io/schema/links.hpp"

namespace rarenet {

/// If so, adds a warning that names the separated parts and the rows that made them.
void warn_if_parted(const Records& links, const LinkRows& rows, const NodeTable& nodes,
                    Reading& reading);

}  // namespace rarenet
