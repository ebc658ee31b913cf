#include "host/io/formats/caveats.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/base/strings.hpp"

namespace rarenet {

void Caveats::add(Caveat::For question, const Text& text, size_t offset, const std::string& subject,
                  const std::string& message) {
  const auto kind = std::ranges::find(kinds_, message, &Kind::message);
  if (kind != kinds_.end()) return void(++kind->count);
  kinds_.push_back({question, text.place(offset) + ": " + printable(subject), message, 1});
}

void Caveats::add_shunt(const Text& text, size_t offset, const std::string& subject,
                        double megawatts) {
  if (!(std::abs(megawatts) > 0)) return;
  if (first_shunt_.empty()) first_shunt_ = text.place(offset) + ": " + printable(subject);
  shunt_megawatts_ += std::abs(megawatts);
}

void Caveats::write_to(Document& document) const {
  for (const Kind& kind : kinds_) {
    document.caveats.push_back(
        {kind.question,
         fmt::format("{}{}: {}", kind.first,
                     kind.count > 1 ? fmt::format(" and {} more", kind.count - 1) : "",
                     kind.message)});
  }
  if (first_shunt_.empty()) return;
  double load = 0;
  for (const Injection& each : document.injections)
    load += each.is_supply ? 0 : std::fmax(each.amount, 0);
  const std::string text = fmt::format(
      "{}: shunts take {:.4g} MW in all, which is not counted; to count it, add it to the loads",
      first_shunt_, shunt_megawatts_);
  // Less than this is far below the lines' own losses, which no transport model has.
  constexpr double kLeastShare = 1e-3;
  if (shunt_megawatts_ < kLeastShare * load) {
    document.notes.push_back(text);
  } else {
    document.caveats.push_back({Caveat::For::kDemand, text});
  }
}

Document power_document(const Text& text, std::string format) {
  Document document(text, std::move(format));
  document.opposites = Opposites::kParallel;
  document.unloaded = Unloaded::kAll;
  document.amount_unit = "MW";
  return document;
}

}  // namespace rarenet
