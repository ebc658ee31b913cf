#include "host/io/json_events.hpp"

#include <nlohmann/json.hpp>

#include "host/io/strings.hpp"

namespace rarenet {
namespace {

/// The parser gives positions only with errors, so its iterator reports how far it has read.
struct ReportingIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  const char* at;
  const char** reached;

  reference operator*() const { return *at; }
  ReportingIterator& operator++() {
    *reached = at++;
    return *this;
  }
  bool operator==(const ReportingIterator& other) const { return at == other.at; }
};

/// The members are those that nlohmann::json::sax_parse calls.
struct Relay {
  const Text& text;
  JsonEvents& events;
  const char* reached;
  size_t depth = 0;

  size_t offset() const { return reached - text.content.data(); }

  bool string(std::string_view value) {
    events.value(value, offset());
    return true;
  }
  bool null() { return string(""); }
  bool boolean(bool value) { return string(value ? "true" : "false"); }
  bool number_integer(int64_t value) { return string(std::to_string(value)); }
  bool number_unsigned(uint64_t value) { return string(std::to_string(value)); }
  bool number_float(double /*value*/, const std::string& written) { return string(written); }
  static bool binary(const nlohmann::json::binary_t& /*value*/) { return true; }
  bool key(const std::string& name) {
    events.key(name);
    return true;
  }

  bool open(bool is_object) {
    if (++depth > kMostNesting) text.fail_too_deep(offset());
    events.open(is_object, offset());
    return true;
  }
  bool start_object(size_t /*size*/) { return open(true); }
  bool start_array(size_t /*size*/) { return open(false); }
  bool end_object() {
    --depth;
    events.close(offset());
    return true;
  }
  bool end_array() { return end_object(); }

  bool parse_error(size_t /*position*/, const std::string& /*token*/,
                   const std::exception& error) const {
    std::string_view cause = error.what();
    const size_t dash = cause.find(" - ");
    cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find(']') + 2);
    text.fail(offset(),
              "not valid JSON (" +
                  printable(cause.substr(0, std::min<size_t>(cause.find("; last read"), 120))) +
                  "); repair it here, with null for any NaN, or export the file again");
  }
};

}  // namespace

void parse_json(const Text& text, JsonEvents& events) {
  const char* const first = text.content.data();
  Relay relay{text, events, first};
  nlohmann::json::sax_parse(ReportingIterator{first, &relay.reached},
                            ReportingIterator{first + text.content.size(), &relay.reached}, &relay,
                            nlohmann::json::input_format_t::json, true, true);
}

}  // namespace rarenet
