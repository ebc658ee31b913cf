// Shared-risk groups, from a model file or from a table with one row for each member.
#pragma once

#include "host/io/schema/links.hpp"
#include "host/io/schema/opposite_arcs.hpp"
#include "host/io/schema/roles.hpp"

namespace rarenet {

/// `roles` are those of `document.groups`.
void add_groups(const Document& document, const Roles& roles, const ModelOptions& options,
                NodeNames& node_names, const LinkAliases& aliases,
                const std::vector<DroppedLink>& dropped, Reading& reading);

}  // namespace rarenet
