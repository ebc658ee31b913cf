#include "host/criteria/gates.hpp"

#include <limits>

#include "host/base/lists.hpp"

namespace rarenet {

GateWriter::Wire GateWriter::gate(Wire already, Wire a, Wire b) {
  if (already == yes() || a == no() || b == no() || a == already || b == already) return already;
  if (a == yes()) a = b;
  if (b == yes()) b = a;
  if (a == b && (already == no() || a == yes())) return a;
  written_.push_back({already, a, b});
  return first_gate() + count_of(written_) - 1;
}

void GateWriter::answer(Wire works, ShockId without) {
  answers_.push_back({count_of(written_), works, without});
}

/// By value: how often the answers, and the gates that they need, read it.
std::vector<int> GateWriter::count_readers() const {
  std::vector<int> readers(first_gate() + written_.size());
  for (const GateList::Answer& answer : answers_) ++readers[answer.works];
  for (int index = count_of(written_); index-- > 0;) {
    if (readers[first_gate() + index] == 0) continue;
    const auto [already, a, b] = written_[index];
    for (const Wire input : {already, a, b}) ++readers[input];
  }
  return readers;
}

std::optional<GateList> GateWriter::finish() const {
  std::vector<int> readers = count_readers();
  std::vector<int> slot_of = indices(count_of(readers));
  std::vector<int> free_slots;  // The latest is taken first, since it is still in the cache.
  const auto read = [&](Wire value) {
    if (value >= first_gate() && --readers[value] == 0) free_slots.push_back(slot_of[value]);
    return static_cast<uint16_t>(slot_of[value]);
  };
  GateList list{first_gate(), {}, {}};
  int index = 0;
  for (const GateList::Answer& answer : answers_) {
    for (; index < answer.end; ++index) {
      const Wire value = first_gate() + index;
      if (readers[value] == 0) continue;
      BitGate& added = list.gates.emplace_back();
      added.a = read(written_[index].a);
      added.b = read(written_[index].b);
      added.already = read(written_[index].already);
      if (free_slots.empty()) free_slots.push_back(list.slots++);
      slot_of[value] = free_slots.back();
      free_slots.pop_back();
      added.to = static_cast<uint16_t>(slot_of[value]);
    }
    list.answers.push_back({count_of(list.gates), read(answer.works), answer.without});
  }
  if (list.slots > std::numeric_limits<uint16_t>::max()) return std::nullopt;
  return list;
}

}  // namespace rarenet
