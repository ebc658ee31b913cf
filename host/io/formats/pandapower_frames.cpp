#include "host/io/formats/pandapower_frames.hpp"

#include "host/base/strings.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

/// Finds the tables, which older versions wrap in one more string.
class FrameFinder final : public JsonEvents {
 public:
  FrameFinder(const Text& file, std::string_view names, std::map<std::string, Frame>& frames,
              std::optional<size_t> wrapped_at)
      : file_(file), names_(names), frames_(frames), wrapped_at_(wrapped_at) {}

  void open(bool /*is_object*/, size_t /*offset*/) override { path_.emplace_back(); }
  void close(size_t /*offset*/) override { path_.pop_back(); }
  void key(std::string_view name) override { path_.back() = name; }

  void value(std::string_view text, size_t offset) override {
    if (path_.empty() || path_.back() != "_object" || !text.starts_with('{')) return;
    offset = wrapped_at_.value_or(offset);
    if (path_.size() == 1 && !wrapped_at_) {
      FrameFinder inner(file_, names_, frames_, offset);
      return parse_inner(text, offset, "the network", inner);
    }
    if (path_.size() < 2 || path_.size() > 3) return;
    const std::string& name = path_[path_.size() - 2];
    if (!is_among(name, names_)) return;
    Frame& frame = frames_[name] = {};
    frame.offset = offset;
    parse_inner(text, offset, "the table " + name, frame);
    if (frame.index.size() != frame.rows.size() || (frame.columns.empty() && name == "bus") ||
        frame.columns.size() > 1000)
      file_.fail(offset, "the table " + name +
                             " is not in pandas's split form; load the network and save it with a "
                             "current pandapower");
  }

 private:
  void parse_inner(std::string_view json, size_t offset, const std::string& what,
                   JsonEvents& events) const {
    try {
      parse_json(Text{"", std::string(json)}, events);
    } catch (const InputError&) {
      file_.fail(offset, what + " is not valid JSON; save the network again with to_json");
    }
  }

  const Text& file_;
  std::string_view names_;
  std::map<std::string, Frame>& frames_;
  std::optional<size_t> wrapped_at_;
  std::vector<std::string> path_;
};

}  // namespace

std::map<std::string, Frame> read_frames(const Text& text, std::string_view names) {
  std::map<std::string, Frame> frames;
  FrameFinder finder(text, names, frames, std::nullopt);
  parse_json(text, finder);
  return frames;
}

}  // namespace rarenet
