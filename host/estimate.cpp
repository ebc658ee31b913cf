// The library's main call.
#include "rarenet/estimate.hpp"

#include "host/assess/verdict.hpp"
#include "host/driver/fingerprint.hpp"
#include "host/methods/table.hpp"

namespace rarenet {
namespace {

uint64_t fingerprint_of(const Model& model) {
  Fingerprint hash;
  hash.add(model.nodes).add(model.terminals).add_real(model.certain.value_or(-1));
  for (const LinkEnds link : model.ends) hash.add(link.a).add(link.b);
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    hash.add_real(static_cast<double>(model.shocks[shock].q)).add(model.links_of[shock].size());
    for (const LinkId link : model.links_of[shock]) hash.add(link);
  }
  return hash.value();
}

}  // namespace

Result estimate(const Network& network, const Options& options) {
  const Method& method = find_method(options.method);
  const Model model = build_model(network);
  Session session(options, [&](Device device) { check_device(method, device); });
  session.run(std::string(method.name), options.checkpoint.empty() ? 0 : fingerprint_of(model),
              [&] { return make_plan(method, model, session.context()); });

  Result result;
  result.nodes = network.nodes.size();
  result.links = network.links.size();
  result.shocks = count_shocks(network);
  if (session.has_estimate()) result.unreliability = to_magnitude(session.estimate().mean);
  session.summarize_into(result, {});
  judge(session, {}, {}, result);
  return result;
}

}  // namespace rarenet
