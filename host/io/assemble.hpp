// The last step of every reader: from records and model options to a Network.
#pragma once

#include "host/io/schema/records.hpp"
#include "rarenet/read.hpp"

namespace rarenet {

Reading assemble(const Text& text, const Document& document, const ModelOptions& options);

}  // namespace rarenet
