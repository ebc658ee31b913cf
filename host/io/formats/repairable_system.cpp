// The JSON file of a repairable system.
#include <fmt/core.h>

#include <array>
#include <map>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/text/json_events.hpp"
#include "host/model/repairable_system.hpp"

namespace rarenet {
namespace {

/// A JSON value that knows its place in the text.
struct Value {
  enum class Kind : uint8_t { kScalar, kArray, kObject };

  Kind kind;
  size_t offset;
  std::string key;
  std::string text{};
  std::vector<Value> items{};

  const Value* find(std::string_view name) const {
    const auto found = std::ranges::find_if(
        items, [&](const Value& item) { return equal_ignoring_case(item.key, name); });
    return found == items.end() ? nullptr : &*found;
  }
};

class TreeBuilder final : public JsonEvents {
 public:
  Value& root() { return open_[0].items[0]; }

  void key(std::string_view name) override { key_ = trimmed(name); }
  void open(bool is_object, size_t offset) override {
    open_.push_back(
        {is_object ? Value::Kind::kObject : Value::Kind::kArray, offset, std::exchange(key_, "")});
  }
  void close(size_t /*offset*/) override {
    open_[open_.size() - 2].items.push_back(std::move(open_.back()));
    open_.pop_back();
  }
  void value(std::string_view text, size_t offset) override {
    open_.back().items.push_back(
        {Value::Kind::kScalar, offset, std::exchange(key_, ""), std::string(trimmed(text))});
  }

 private:
  std::vector<Value> open_{{Value::Kind::kArray, 0, ""}};
  std::string key_;
};

class SystemReader {
 public:
  explicit SystemReader(const Text& text) : text_(text) {}

  RepairableSystem read() {
    TreeBuilder tree;
    parse_json(text_, tree);
    for (const Value& entry : list(tree.root(), "classes")) add_class(entry);
    const Value& up_when = field(tree.root(), "up_when");
    system_.up_when = condition(up_when);
    if (!holds_at_start(system_, system_.up_when)) {
      text_.fail(up_when.offset,
                 "the system is down at the start, with every component up; lower an at_least, or "
                 "raise a count");
    }
    return std::move(system_);
  }

 private:
  const Value& field(const Value& object, const char* name) const {
    const Value* const found = object.find(name);
    if (found == nullptr)
      text_.fail(object.offset, fmt::format("expected an object with \"{}\" here; add it", name));
    return *found;
  }

  const std::vector<Value>& list(const Value& object, const char* name) const {
    const Value& found = field(object, name);
    if (found.kind != Value::Kind::kArray || found.items.empty())
      text_.fail(
          found.offset,
          fmt::format("\"{}\" must be an array that is not empty; list its members in [ ]", name));
    return found.items;
  }

  double number(const Value& object, const char* name) const {
    const Value& found = field(object, name);
    const auto parsed =
        found.text.find(',') == std::string::npos ? parse_decimal(found.text, '.') : std::nullopt;
    if (!parsed)
      text_.fail(found.offset,
                 fmt::format("\"{}\" is {}; give a number", name, in_quotes(found.text)));
    return parsed->value();
  }

  int whole(const Value& object, const char* name) const {
    const double value = number(object, name);
    if (value < 0 || value > 1e9 || value != std::floor(value)) {
      text_.fail(
          field(object, name).offset,
          fmt::format("\"{}\" is {}; give a whole number that is not negative", name, value));
    }
    return static_cast<int>(value);
  }

  void add_class(const Value& entry) {
    const ComponentClass added{field(entry, "name").text, whole(entry, "count"),
                               number(entry, "failure_rate"), number(entry, "repair_rate")};
    if (const std::string problem = problem_with(added); !problem.empty())
      text_.fail(entry.offset, problem);
    if (!by_name_.emplace(added.name, system_.classes.size()).second) {
      text_.fail(entry.offset,
                 fmt::format("a second class is called {}; give each a name of its own",
                             in_quotes(added.name)));
    }
    system_.classes.push_back(added);
  }

  size_t class_named(const Value& name) const {
    if (name.kind != Value::Kind::kScalar)
      text_.fail(name.offset,
                 R"("of" lists names of classes; nest conditions with "all" or "any")");
    if (const auto found = by_name_.find(name.text); found != by_name_.end()) return found->second;
    std::vector<std::string_view> names;
    names.reserve(by_name_.size());
    for (const auto& known : by_name_) names.push_back(known.first);
    text_.fail(name.offset, fmt::format("unknown class {}.{}", in_quotes(name.text),
                                        suggestions(name.text, names)));
  }

  Condition condition(const Value& object) const {
    const auto kinds =
        std::ranges::count_if(std::array{"all", "any", "at_least"},
                              [&](const char* name) { return object.find(name) != nullptr; });
    if (kinds != 1)
      text_.fail(object.offset,
                 R"(a condition needs just one of "all", "any", or "at_least" with "of")");
    Condition read;
    if (object.find("at_least") != nullptr) {
      read.at_least = whole(object, "at_least");
      for (const Value& name : list(object, "of")) read.of.push_back(class_named(name));
      return read;
    }
    const bool is_all = object.find("all") != nullptr;
    read.kind = is_all ? Condition::Kind::kAll : Condition::Kind::kAny;
    for (const Value& part : list(object, is_all ? "all" : "any"))
      read.parts.push_back(condition(part));
    return read;
  }

  const Text& text_;
  RepairableSystem system_;
  std::map<std::string, size_t> by_name_;
};

}  // namespace

RepairableSystem parse_system(std::string bytes, const std::string& name) {
  const Text text =
      decode(std::move(bytes), name, "", "the classes of a repairable system, in JSON");
  return SystemReader(text).read();
}

RepairableSystem read_system(const std::string& path) {
  return parse_system(read_bytes(path), path == "-" ? "standard input" : path);
}

}  // namespace rarenet
