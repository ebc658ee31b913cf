#include "host/methods/cuts/survey.hpp"

#include "host/base/fingerprint.hpp"
#include "host/criteria/criterion.hpp"
#include "host/criteria/list_bound.hpp"
#include "host/methods/exact/upper_bound.hpp"

namespace rarenet {
namespace {

constexpr double kMostSearchWork = 1e9;
/// The first goal for unlisted cuts, over the total of the listed ones.
constexpr double kFirstDepth = 1e-3;

double first_work(const Model& model) { return 4e6 + 400.0 * model.link_count(); }

Bounds of_whole(const Reduction& rest, const Bounds& bounds) {
  return bounds.within(to_scaled(rest.offset), to_scaled(rest.factor));
}

/// Sweeps of narrow subgraphs bound only connectivity.
void tighten(const Model& model, const LikelyCuts& search, Cancellation& cancellation,
             Bounds& bounds) {
  if (model.is_of_flow()) {
    bounds.high = bound_from_list(model, search);
  } else {
    lower_upper_bound(model, bounds.low, cancellation, bounds.high);
  }
}

}  // namespace

Survey::Survey(std::shared_ptr<const Reduction> rest, Cancellation& cancellation,
               double most_work_for_likeliest)
    : rest_(std::move(rest)),
      cancellation_(cancellation),
      search_(search_for_cuts(model(), cancellation)) {
  search_->find_likeliest(most_work_for_likeliest);
  search_->deepen(to_scaled(search_->total()) * kFirstDepth, search_->work() + first_work(model()));
  events_ = std::make_shared<CutEvents>(model(), search_->events());
}

void Survey::catch_up() {
  if (events_->size() < count_of(search_->events()))
    events_ = std::make_shared<CutEvents>(model(), search_->events());
}

void Survey::deepen(double depth, double steps) {
  search_->deepen(to_scaled(search_->total()) * depth, search_->work() + steps);
  catch_up();
}

void Survey::deepen_while(const std::function<bool()>& is_worthwhile) {
  search_->deepen_while([&] {
    catch_up();
    return search_->work() < kMostSearchWork && is_worthwhile();
  });
  catch_up();
}

Scaled Survey::lower_bound() const {
  return of_whole(*rest_, {to_scaled(events_->union_at_least(model()))}).low;
}

Bounds Survey::bounds() const {
  Bounds bounds{to_scaled(events_->union_at_least(model()))};
  tighten(model(), *search_, cancellation_, bounds);
  return of_whole(*rest_, bounds);
}

PlanBasis Survey::basis() const {
  Fingerprint hash;
  for (const CutEvent& event : search_->events()) {
    for (const ShockId shock : event.clauses.items) hash.add(shock);
  }
  return {rest_, hash.value(), search_->was_cut_short()};
}

Plan PlanBasis::begin_plan(const char* method) const {
  return {.offset = to_scaled(rest->offset),
          .factor = to_scaled(rest->factor),
          .weighted = true,
          .method = method,
          .search_was_cut_short = search_was_cut_short,
          .identity = identity,
          .reduction = rest};
}

Survey survey_of(std::shared_ptr<const Reduction> rest, Cancellation& cancellation) {
  const double most_work =
      rest->model.is_of_flow() ? 2.5 * first_work(rest->model) : LikelyCuts::kMostWorkForLikeliest;
  return {std::move(rest), cancellation, most_work};
}

std::shared_ptr<const Reduction> as_given(const Model& model) {
  const auto rest = std::make_shared<Reduction>(Reduction{0, 1, model});
  rest->lineage.begin_with(rest->model);
  return rest;
}

Bounds bounds_in_time(const Model& given, Cancellation& cancellation) {
  if (given.certain) return Bounds{{}, {}}.within(Scaled::of(*given.certain), {});
  const Reduction rest =
      with_criterion(given, [&](auto criterion) { return criterion.without_fatal(given); });
  const Model& model = rest.model;
  if (model.certain) return of_whole(rest, {{}, {}});
  Bounds bounds;
  // Each bound gets half of the time.
  Cancellation first_half(cancellation, cancellation.seconds_left() / 2);
  const std::unique_ptr<LikelyCuts> search = search_for_cuts(model, first_half);
  until_cancelled([&] {
    search->find_likeliest(10 * first_work(model));
    search->deepen(to_scaled(search->total()) * kFirstDepth, search->work() + first_work(model));
  });
  bounds.low = to_scaled(CutEvents(model, search->events()).union_at_least(model));
  until_cancelled([&] { tighten(model, *search, cancellation, bounds); });
  return of_whole(rest, bounds);
}

}  // namespace rarenet
