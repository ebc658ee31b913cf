#include "host/methods/crude.hpp"

#include "host/methods/pmc.hpp"
#include "host/methods/thread_sampler.hpp"
#include "kernels/thread/crude.hpp"

namespace rarenet {

Plan plan_crude(const Model& model, const Context& context) {
  std::vector<uint64_t> thresholds;
  thresholds.reserve(model.shocks.size());
  for (const Shock& shock : model.shocks)
    thresholds.push_back(static_cast<uint64_t>(shock.q * 0x1p64L));
  return {make_thread_sampler(context, linear_chunk_size(model), [&](Memory& memory) {
    return CrudeKernel{memory.put(model), memory.put(thresholds)};
  })};
}

}  // namespace rarenet
