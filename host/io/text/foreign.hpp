// Well-known formats that are not read. Each is refused by its name, with a way to convert it.
#pragma once

#include "host/io/text/text.hpp"

namespace rarenet {

/// Throw InputError if the content is one of them.
void refuse_foreign_binary(const Text& text, std::string_view bytes);
void refuse_foreign_text(const Text& text);

/// For an XML file whose outer element has this name.
std::string advice_for_xml(std::string_view root);

}  // namespace rarenet
