// Spreads chunks over the cores.
#pragma once

#include "host/engine/sampler.hpp"

namespace rarenet {

/// Runs a range of replications. It belongs to one thread, and may keep scratch space and caches.
using Worker = std::function<Tally(ReplicationRange)>;

/// `make_worker` is called at most once for each thread, on that thread. It lives as long as the
/// sampler, so workers may refer to what it owns. One worker gets all chunks of each `block_size`
/// replications, which is a multiple of the chunk size.
std::unique_ptr<Sampler> make_cpu_sampler(const Context& context, uint64_t chunk_size,
                                          std::function<Worker()> make_worker,
                                          uint64_t block_size = 0);

/// Within a worker: throws Cancelled if its sampler's run has been. Elsewhere it does nothing.
void check_worker_cancelled();

/// A worker for an estimator with `Scaled replicate(uint64_t number)`.
template <class Estimator, class... Arguments>
Worker worker_of(Arguments&&... arguments) {
  return [estimator = std::make_shared<Estimator>(std::forward<Arguments>(arguments)...)](
             ReplicationRange range) {
    Tally tally;
    for (uint64_t number = range.first; number < range.end(); ++number)
      tally.add(estimator->replicate(number));
    return tally;
  };
}

/// The processor's model and the vector instructions in use.
std::string cpu_name();

}  // namespace rarenet
