// The sources and terminals: from the options, else from the file, else from its supplies and
// loads.
#pragma once

#include "host/io/schema/nodes.hpp"

namespace rarenet {

void choose_terminals(const Text& text, const Document& document, const ModelOptions& options,
                      NodeTable& nodes, Reading& reading);

}  // namespace rarenet
