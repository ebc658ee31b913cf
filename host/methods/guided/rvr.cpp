// With a cut C and a path P, the estimate is P(C down) plus P(neither C down nor P up) times the
// estimate for one cell of that event. The bracket is the sum of the cells' probabilities, since
// subtracting from 1 would lose it.
#include "host/methods/guided/rvr.hpp"

#include <algorithm>

#include "host/criteria/connectivity/paths.hpp"
#include "host/criteria/connectivity/reduce.hpp"
#include "host/methods/guided/flow.hpp"
#include "host/methods/guided/recursion.hpp"

namespace rarenet {
namespace {

/// In a reduced model of independent links, each link has one shock.
std::vector<ShockId> path_of(const Model& model) {
  std::vector<ShockId> shocks;
  for (const LinkId link : most_probable_tree(model)) shocks.push_back(model.shocks_of[link][0]);
  return shocks;
}

/// Adds a cell for each shock of `run`, from position `first` on, being the first to differ from
/// `all_present`. Returns the probability that none differs.
Real add_cells(const Model& model, const std::vector<ShockId>& run, bool all_present, size_t first,
               Decomposition& parts) {
  Real so_far = 1;
  for (size_t i = 0; i < run.size(); ++i) {
    const Real q = model.shocks[run[i]].q;
    if (i >= first) {
      Cell& cell =
          parts.cells.emplace_back(Cell{so_far * (all_present ? 1 - q : q),
                                        0,
                                        {run.begin(), run.begin() + static_cast<ptrdiff_t>(i)},
                                        {run[i]}});
      if (all_present) cell.absent.swap(cell.present);
    }
    so_far *= all_present ? q : 1 - q;
  }
  return so_far;
}

/// In a graph this small most cells are series-parallel, and are cheaper to add up than to sample.
constexpr int kMostLinksToSumCells = 6;

void sum_reducible_cells(const Model& model, Decomposition& parts) {
  std::erase_if(parts.cells, [&](const Cell& cell) {
    const Reduction reduced = reduce(within(model, cell));
    if (reduced.model.certain) parts.known += cell.chance * reduced.offset;
    return reduced.model.certain.has_value();
  });
}

Decomposition decompose(const Model& model, bool with_cut, bool with_path) {
  std::vector<ShockId> cut = with_cut ? most_probable_cut(model) : std::vector<ShockId>();
  std::vector<ShockId> path = with_path ? path_of(model) : std::vector<ShockId>();
  const size_t shared = with_cut && with_path ? 1 : 0;
  if (shared == 1) {
    // A link of both goes first. If it works only the path is in doubt, and if not only the cut.
    const auto in_path = std::ranges::find_first_of(path, cut);
    const auto in_cut = std::ranges::find(cut, *in_path);
    std::rotate(path.begin(), in_path, in_path + 1);
    std::rotate(cut.begin(), in_cut, in_cut + 1);
  }
  Decomposition parts;
  if (with_cut) parts.known = add_cells(model, cut, true, shared, parts);
  if (with_path) add_cells(model, path, false, shared, parts);
  if (model.link_count() <= kMostLinksToSumCells) sum_reducible_cells(model, parts);
  Real bracket = 0;
  for (const Cell& cell : parts.cells) bracket += cell.chance;
  for (Cell& cell : parts.cells) cell.weight = bracket;
  return parts;
}

Plan plan_with(const Model& model, const Context& context, bool with_cut, bool with_path) {
  return plan_recursion(model, context, [=](const Model& reduced) {
    return decompose(reduced, with_cut, with_path);
  });
}

}  // namespace

Plan plan_rvr(const Model& model, const Context& context) {
  return plan_with(model, context, true, true);
}
Plan plan_rvr_cut(const Model& model, const Context& context) {
  return plan_with(model, context, true, false);
}
Plan plan_rvr_path(const Model& model, const Context& context) {
  return plan_with(model, context, false, true);
}

}  // namespace rarenet
