#include "host/methods/tilts/trial.hpp"

#include "host/base/stream.hpp"

namespace rarenet {
namespace {

/// Of a state's density.
constexpr double kSeldom = 0.02;

double sum_of_parts(const TiltedState& state, int components) {
  return std::accumulate(state.parts.data, state.parts.data + components, 0.0);
}

void add_parts(const TiltedState& state, Real weight, std::vector<Real>& masses) {
  const int components = count_of(masses);
  const double sum = sum_of_parts(state, components);
  for (int i = 0; i < components; ++i) {
    if (state.parts[i] > 0) masses[i] += weight * (state.parts[i] / sum);
  }
}

}  // namespace

double Trial::share_of(size_t first, size_t last) const {
  if (tally.sum == 0) return 0;
  const std::span own = std::span(own_masses).subspan(first, last - first);
  return static_cast<double>(std::accumulate(own.begin(), own.end(), Real{}) / tally.count /
                             to_real(value()));
}

MixtureProbe::MixtureProbe(const TiltBasis& basis, const Mixture& mixture)
    : model_(basis.model),
      kernel_(mixture.bind(memory_, basis)),
      state_(kernel_),
      fixed_work_(500 + basis.model.link_count() + 15 * mixture.events->looks_per_draw()) {
  for (size_t tilt = 0; tilt < mixture.tilts.size(); ++tilt)
    fixed_work_ += 3 * mixture.shares[tilt] * count_of(mixture.tilts[tilt].members);
  // A part of the density is a share times a ratio. That ratio times the set's probability is about
  // the same for all sets that are short in the state, and the second factor tells them apart.
  const auto tilted = std::span(mixture.tilts).subspan(mixture.tilts[0].members.empty() ? 1 : 0);
  const double likeliest =
      tilted.empty() ? 0 : std::ranges::max(tilted, {}, &SetTilt::log_guess).log_guess;
  for (size_t tilt = 0; tilt < mixture.tilts.size(); ++tilt) {
    const double log_guess =
        mixture.tilts[tilt].members.empty() ? likeliest : mixture.tilts[tilt].log_guess;
    preferences_.push_back(2 * log_guess - std::log(mixture.shares[tilt]));
  }
}

/// A state belongs to the pockets only if the tilts would seldom reach it. Among the tilts, the
/// likelier set is preferred, since the others are often just parts of it.
int MixtureProbe::owner_of(const TiltedState& state) const {
  const int tilts = kernel_.mixture.tilts;
  const int components = kernel_.mixture.components();
  if (sum_of_parts(state, tilts) < kSeldom * sum_of_parts(state, components)) return tilts;
  std::pair<double, int> best{-std::numeric_limits<double>::infinity(), 0};
  for (int tilt = 0; tilt < tilts; ++tilt) {
    if (state.parts[tilt] > 0)
      best = std::max(best, {std::log(state.parts[tilt]) + preferences_[tilt], tilt});
  }
  return best.second;
}

Trial MixtureProbe::run(int draws, uint64_t first, const Context& context) const {
  constexpr int kBlock = 32;
  const int components = kernel_.mixture.components();
  std::vector<Trial> blocks((draws + kBlock - 1) / kBlock);
  parallel_for(context, blocks.size(), [&](size_t block, int) {
    HostScratch<TiltKernel::State> state(kernel_);
    TiltedState& shocks = state->shocks;
    Trial& own = blocks[block];
    own.masses.resize(components);
    own.own_masses.resize(components);
    Scaled largest;
    for (int draw = 0; draw < kBlock; ++draw) {
      context.cancellation.check();
      const uint64_t number = first + block * kBlock + draw;
      Stream stream(context.key().at(number));
      Stream other(context.aside(Purpose::kImportance).key().at(number));
      own.listed.add(kernel_.draw_listed(shocks, other));
      shocks.draw(kernel_.mixture, stream);
      const bool counts =
          !kernel_.is_listed(shocks) && kernel_.is_short(*state, CancelPoll(&context.cancellation));
      const Scaled weight = counts ? shocks.weigh(kernel_.mixture) : Scaled{};
      own.tally.add(weight);
      own.work += fixed_work_ + 60.0 * shocks.count;
      if (!counts) continue;
      own.hits.push_back({number, weight});
      own.work += 10.0 * components;
      for (int i = 0; i < shocks.count; ++i)
        own.work += kernel_.mixture.terms[shocks.listed[i]].size();
      own.shocks_present += to_real(weight) * shocks.count;
      add_parts(shocks, to_real(weight), own.masses);
      own.own_masses[owner_of(shocks)] += to_real(weight);
      if (!(largest < weight)) continue;
      largest = weight;
      own.heaviest = {ShockList(shocks.listed.data, shocks.listed.data + shocks.count)};
    }
    own.work += 8.0 * static_cast<double>(state->flow.looks());
  });
  Trial all{.masses = std::vector<Real>(components), .own_masses = std::vector<Real>(components)};
  std::ranges::stable_sort(
      blocks, [](const Trial& a, const Trial& b) { return b.tally.total() < a.tally.total(); });
  for (Trial& block : blocks) {
    all.tally.merge(block.tally);
    all.listed.merge(block.listed);
    std::ranges::transform(all.masses, block.masses, all.masses.begin(), std::plus<>());
    std::ranges::transform(all.own_masses, block.own_masses, all.own_masses.begin(), std::plus<>());
    std::ranges::move(block.heaviest, std::back_inserter(all.heaviest));
    all.shocks_present += block.shocks_present;
    std::ranges::copy(block.hits, std::back_inserter(all.hits));
    all.work += block.work;
  }
  return all;
}

void MixtureProbe::load(const ShockList& shocks) {
  state_->shocks.clear(kernel_.mixture);
  for (const ShockId shock : shocks) state_->shocks.add(shock);
}

bool MixtureProbe::is_listed(const ShockList& shocks) {
  load(shocks);
  return kernel_.is_listed(state_->shocks);
}

Scaled MixtureProbe::weight_of(const ShockList& shocks, std::vector<Real>& masses) {
  load(shocks);
  const Scaled weight = state_->shocks.weigh(kernel_.mixture);
  add_parts(state_->shocks, 1, masses);
  return weight;
}

Entrances MixtureProbe::short_set_of(const ShockList& shocks) {
  load(shocks);
  kernel_.is_short(*state_);
  return entrances_of(model_, [&](NodeId node) { return state_->flow.is_cut_off(node); });
}

}  // namespace rarenet
