// Cheap ways of connecting the terminals.
#pragma once

#include <vector>

#include "host/base/cancellation.hpp"
#include "host/model/model.hpp"

namespace rarenet {

/// The links of the shortest paths from the first terminal to the others, nearest that terminal
/// first along each path. Links of infinite length are not used; empty if that leaves no way.
std::vector<LinkId> connecting_tree(const Model& model, const std::vector<double>& lengths);

/// The shocks that take down any of the links, each once.
std::vector<ShockId> shocks_on(const Model& model, const std::vector<LinkId>& links);

/// For two terminals, the path most likely to work; for more, a tree of such paths.
std::vector<LinkId> most_probable_tree(const Model& model);

/// Up to `most` connecting trees, as sets of shocks, no two of which share a shock. A cut must hit
/// each, so it has at least that many shocks.
Lists<ShockId> disjoint_trees(const Model& model, int most);

/// Up to `most` short trees that avoid each other: a shock costs more with each that has used it.
Lists<ShockId> varied_trees(const Model& model, int most, Cancellation& cancellation);

/// The shocks on each simple path between the two terminals of a small model. Nothing if there
/// are more than `most` paths, or if listing them takes too long.
std::optional<Lists<ShockId>> all_simple_paths(const Model& model, int most);

}  // namespace rarenet
