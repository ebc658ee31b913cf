#include "host/model/upgrade.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/model/names.hpp"
#include "host/model/transport.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

std::string problem_with(const Network& network, const Catalogue& catalogue,
                         const Purchase& purchase) {
  const auto is_probability = [](double q) { return q >= 0 && q <= 1; };
  if (!(purchase.cost >= 0 && std::isfinite(purchase.cost)))
    return "has a negative or endless cost; give one from 0 up";
  for (const Link& link : purchase.links) {
    if (std::max(link.source, link.target) >= network.nodes.size() + catalogue.sites.size())
      return "has a link to a node that is not there; add it to the sites";
    if (!is_probability(link.q))
      return "has a link whose q is no probability; give a value from 0 to 1";
    if (network.demand && !problem_with_capacity(link).empty())
      return "has a link that " + problem_with_capacity(link);
  }
  for (const Improvement& each : purchase.improvements) {
    const std::array counts{network.links.size(), network.nodes.size(), network.groups.size()};
    if (each.index >= counts[static_cast<size_t>(each.kind)])
      return "improves a component that is not there; indices start at 0";
    if (!is_probability(each.q.value_or(0)))
      return "has a q that is no probability; give a value from 0 to 1";
    if (each.capacity && !(*each.capacity >= 0 && each.kind == Component::Kind::kLink))
      return "has a capacity that is negative, or not for a link; correct it";
    if (each.reverse_capacity && !(*each.reverse_capacity >= 0 && each.capacity))
      return "has a reverse capacity that is negative, or without a capacity; correct it";
  }
  return "";
}

}  // namespace

void check_catalogue(const Network& network, const Catalogue& catalogue) {
  for (const Purchase& purchase : catalogue.purchases) {
    if (const std::string problem = problem_with(network, catalogue, purchase); !problem.empty())
      throw InputError(fmt::format("candidate {} {}", in_quotes(purchase.name), problem));
  }
}

Link widened(Link link, const Improvement& improvement) {
  if (improvement.reverse_capacity)
    link.reverse_capacity = std::max(capacity_back(link), improvement.reverse_capacity);
  link.capacity = std::max(link.capacity, improvement.capacity);
  return link;
}

Network upgraded(Network network, const Catalogue& catalogue, const Basket& choice) {
  for (const std::string& site : catalogue.sites) network.nodes.push_back({site});
  for (size_t index = 0; index < choice.size(); ++index) {
    if (choice[index] == 0) continue;
    const Purchase& purchase = catalogue.purchases[index];
    network.links.insert(network.links.end(), purchase.links.begin(), purchase.links.end());
    for (const Improvement& each : purchase.improvements) {
      visit_component(network, each.kind, each.index, [&](auto& part) {
        if (!each.q || *each.q >= part.q) return;
        part.q = *each.q;
        if (each.mttr) part.mttr = each.mttr;
      });
      if (each.capacity) network.links[each.index] = widened(network.links[each.index], each);
    }
  }
  return network;
}

void drop_unused_sites(Network& network, size_t first_site) {
  const std::vector<Node> sites(network.nodes.begin() + static_cast<ptrdiff_t>(first_site),
                                network.nodes.end());
  network.nodes.resize(first_site);
  std::vector<std::optional<size_t>> places(sites.size());
  for (Link& link : network.links) {
    for (size_t* end : {&link.source, &link.target}) {
      if (*end < first_site) continue;
      std::optional<size_t>& place = places[*end - first_site];
      if (!place) {
        place = network.nodes.size();
        network.nodes.push_back(sites[*end - first_site]);
      }
      *end = *place;
    }
  }
}

double target_limit(const Goal& goal) {
  // By its shortest digits, so that 0.9999 leaves just 1e-4.
  return is_availability(goal) ? parse_decimal(fmt::format("{}", *goal.target), '.')->complement()
                               : goal.target.value_or(0);
}

double cost_of(const Catalogue& catalogue, const Basket& choice) {
  Real cost = 0;
  for (size_t index = 0; index < choice.size(); ++index)
    cost += choice[index] != 0 ? catalogue.purchases[index].cost : 0;
  return static_cast<double>(cost);
}

}  // namespace rarenet
