#include "host/engine/hardware.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "host/engine/ranks.hpp"

namespace rarenet {

const char* effect_of_mixing(const Plan& plan) {
  return plan.draws_by_device ? "splitting draws differently on the two, so the digits will differ "
                                "from those of a run on either alone, within the error"
                              : "the two draw the same numbers, so the digits differ from those of "
                                "a run on either alone only by rounding";
}

Hardware hardware_of(const Plan& plan, Cluster* cluster) {
  const Sampler& sampler = *plan.sampler;
  Hardware hardware{sampler.device(), sampler.device_name()};
  for (const std::string& notice :
       gather_texts(cluster, fmt::format("{}", fmt::join(sampler.notices(), "; ")))) {
    if (!notice.empty() && std::ranges::count(hardware.notices, notice) == 0)
      hardware.notices.push_back(notice);
  }
  const std::vector<Device> devices = gather(cluster, std::vector{hardware.device});
  const auto on_gpus = std::ranges::count(devices, Device::kCuda);
  if (on_gpus > 0) hardware.device = Device::kCuda;
  std::map<std::string, int> ranks_by_name;
  for (const std::string& name : gather_texts(cluster, hardware.name)) ++ranks_by_name[name];
  if (ranks_by_name.size() == 1) return hardware;
  hardware.name.clear();
  for (const auto& [name, ranks] : ranks_by_name)
    hardware.name += fmt::format("{}{} x {}", hardware.name.empty() ? "" : ", ", ranks, name);
  std::string notice = fmt::format(
      "the ranks have different devices ({}), and got shares that fit their speed", hardware.name);
  if (on_gpus > 0 && on_gpus < std::ssize(devices))
    notice += fmt::format(". Some ran on the CPU and some on a GPU: {}", effect_of_mixing(plan));
  hardware.notices.push_back(notice);
  return hardware;
}

}  // namespace rarenet
