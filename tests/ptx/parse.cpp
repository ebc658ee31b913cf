// From the text of a module to a Kernel.
#include <algorithm>
#include <cstring>
#include <set>

#include "tests/ptx/memory.hpp"

namespace ptx {
namespace {

using Tokens = std::vector<std::string_view>;

bool is_word_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || std::strchr("_$%.-", c) != nullptr;
}

Tokens tokenize(std::string_view text) {
  Tokens tokens;
  for (size_t at = 0; at < text.size();) {
    size_t end = at + 1;
    if (text.substr(at, 2) == "//" || text.substr(at, 5) == ".loc\t" ||
        text.substr(at, 5) == ".file") {
      end = std::min(text.find('\n', at), text.size());
    } else if (std::isspace(static_cast<unsigned char>(text[at])) == 0) {
      // "::" is part of a qualifier such as .shared::cta.
      while (is_word_character(text[at]) && end < text.size() &&
             (is_word_character(text[end]) || text.substr(end, 2) == "::")) {
        end += text[end] == ':' ? 2 : 1;
      }
      tokens.push_back(text.substr(at, end - at));
    }
    at = end;
  }
  return tokens;
}

uint64_t parse_literal(std::string_view token) {
  const bool is_float_bits =
      token.size() > 2 && token[0] == '0' && std::strchr("fFdD", token[1]) != nullptr;
  return std::strtoull(std::string(token.substr(is_float_bits ? 2 : 0)).c_str(), nullptr,
                       is_float_bits ? 16 : 0);
}

size_t align_up(size_t offset, size_t alignment) {
  return (offset + alignment - 1) / alignment * alignment;
}

struct Variable {
  std::string_view space;
  std::string_view name;
  size_t alignment = 0;
  size_t item_bytes = 1;
  size_t items = 1;  ///< 0 for dynamic shared memory.
  std::vector<uint64_t> values;
};

/// As ".shared .align 8 .b8 name[64]" or ".const .u32 name[2] = {1, 2}".
Variable parse_variable(const Tokens& tokens) {
  Variable variable;
  size_t at = 0;
  for (; tokens.at(at)[0] == '.'; ++at) {
    const std::string_view word = tokens[at];
    if (word == ".align") {
      variable.alignment = parse_literal(tokens[++at]);
    } else if (word.size() > 2 && std::isdigit(word[2]) != 0) {
      variable.item_bytes = parse_literal(word.substr(2)) / 8;
    } else if (word != ".ptr" && variable.space != ".param") {
      variable.space = word;
    }
  }
  variable.name = tokens[at++];
  variable.alignment = std::max(variable.alignment, variable.item_bytes);
  if (at < tokens.size() && tokens[at] == "[")
    variable.items = tokens[at + 1] == "]" ? 0 : parse_literal(tokens[at + 1]);
  for (auto value = std::ranges::find(tokens, "="); value != tokens.end(); ++value) {
    if (is_word_character((*value)[0])) variable.values.push_back(parse_literal(*value));
  }
  return variable;
}

class Parser {
 public:
  Parser(std::string_view module, const std::string& name) : module_(module) {
    kernel_.name = name;
  }

  Kernel parse() {
    const size_t entry = module_.find(".entry " + kernel_.name + "(");
    if (entry == std::string_view::npos) throw Fault("the module has no kernel " + kernel_.name);
    const size_t open = module_.find('(', entry);
    const size_t close = module_.find(')', open);
    const size_t body = module_.find('{', close);
    size_t end = body;
    for (int depth = 0; end == body || depth > 0; ++end)
      depth += module_.at(end) == '{' ? 1 : module_[end] == '}' ? -1 : 0;
    parse_parameters(tokenize(module_.substr(open + 1, close - open - 1)));
    parse_body(tokenize(module_.substr(body, end - body)));
    for (const auto& [index, label] : branches_) kernel_.code[index].offset = labels_.at(label);
    kernel_.dynamic_shared_offset = align_up(shared_end_, 1024);
    for (const int slot : dynamic_shared_slots_)
      kernel_.constants[slot] = kernel_.dynamic_shared_offset;
    return std::move(kernel_);
  }

 private:
  void parse_parameters(const Tokens& tokens) {
    size_t offset = 0;
    for (auto first = tokens.begin(); first < tokens.end();) {
      const auto last = std::find(first, tokens.end(), ",");
      const Variable parameter = parse_variable({first, last});
      offset = align_up(offset, parameter.alignment);
      kernel_.parameters.push_back({offset, parameter.item_bytes * parameter.items});
      define(parameter.name, offset);
      offset += kernel_.parameters.back().size;
      first = last == tokens.end() ? last : last + 1;
    }
  }

  void parse_body(const Tokens& tokens) {
    for (auto first = tokens.begin(); first != tokens.end(); ++first) {
      if (*first == "{" || *first == "}") continue;
      if (first[1] == ":") {
        labels_[*first++] = std::ssize(kernel_.code);
        continue;
      }
      const Tokens statement(first, std::find(first, tokens.end(), ";"));
      first += std::ssize(statement);
      if (statement.empty() || statement[0] == ".pragma") continue;
      if (statement[0].starts_with(".reg")) {
        register_families_.insert(statement.begin() + 1, statement.end());
      } else if (statement[0][0] == '.') {
        place(parse_variable(statement));
      } else {
        kernel_.code.push_back(parse_instruction(statement));
      }
    }
    kernel_.code.push_back(parse_instruction({"exit"}));
  }

  int define(std::string_view name, uint64_t value) {
    kernel_.constants[kernel_.registers] = value;
    return slots_[name] = kernel_.registers++;
  }

  /// Gives a variable its address, and returns the register that holds it.
  int place(const Variable& variable) {
    constexpr size_t kGap = 256;
    const size_t bytes = variable.item_bytes * variable.items;
    if (variable.space == ".local") {
      const size_t offset = align_up(kernel_.local_bytes, variable.alignment);
      kernel_.local_bytes = offset + bytes;
      return define(variable.name, offset);
    }
    if (variable.space == ".shared") {
      if (bytes == 0) return dynamic_shared_slots_.emplace_back(define(variable.name, 0));
      kernel_.shared.push_back({align_up(shared_end_, variable.alignment), bytes});
      shared_end_ = kernel_.shared.back().offset + bytes + kGap;
      return define(variable.name, kernel_.shared.back().offset);
    }
    const uint64_t address = global_memory().allocate(bytes, kAnyDevice);
    std::byte* const data = global_memory().access(address, bytes, kAnyDevice);
    std::memset(data, 0, bytes);
    for (size_t i = 0; i < variable.values.size(); ++i)
      std::memcpy(data + i * variable.item_bytes, &variable.values[i], variable.item_bytes);
    return define(variable.name, address);
  }

  int slot_of(std::string_view name) {
    if (const auto known = slots_.find(name); known != slots_.end()) return known->second;
    if (std::isdigit(name[0]) != 0 || name[0] == '-') return define(name, parse_literal(name));
    if (name == "WARP_SZ") return define(name, kLanes);
    const std::string_view family = name.substr(0, name.find_last_not_of("0123456789") + 1);
    if (name != "_" && !register_families_.contains(name) && !register_families_.contains(family)) {
      if (name[0] != '%') return place(find_in_module(name));
      kernel_.specials[kernel_.registers] = name;
    }
    return slots_[name] = kernel_.registers++;
  }

  Variable find_in_module(std::string_view name) const {
    const size_t start = module_.rfind('\n', module_.find(" " + std::string(name))) + 1;
    const Tokens declaration = tokenize(module_.substr(start, module_.find(';', start) - start));
    if (declaration.empty() || declaration[0][0] != '.')
      throw Fault("unknown symbol " + std::string(name));
    return parse_variable(declaration);
  }

  Instruction parse_instruction(const Tokens& tokens) {
    Instruction instruction;
    for (const std::string_view token : tokens) (instruction.text += token) += ' ';
    size_t at = 0;
    if (tokens[at] == "@") {
      instruction.guard_negated = tokens[++at] == "!";
      at += instruction.guard_negated ? 1 : 0;
      instruction.guard = slot_of(tokens[at++]);
    }
    const std::string_view opcode = tokens[at++];
    decode_opcode(opcode, instruction);
    if (instruction.action == Action::kBranch) {
      branches_.emplace_back(kernel_.code.size(), tokens[at]);
      return instruction;
    }
    // The first operand is the result, unless it is an address or there is no result.
    bool in_outputs =
        at < tokens.size() && tokens[at] != "[" && instruction.action != Action::kWarpBarrier &&
        instruction.action != Action::kBlockBarrier && instruction.action != Action::kNothing;
    for (int depth = 0; at < tokens.size(); ++at) {
      const std::string_view token = tokens[at];
      depth += token == "{" ? 1 : token == "}" ? -1 : 0;
      if (token == "," && depth == 0) in_outputs = false;
      if (token == "+") instruction.offset = static_cast<int64_t>(parse_literal(tokens[++at]));
      if (token == "!") instruction.input_negated = true;
      if (is_word_character(token[0]))
        (in_outputs ? instruction.outputs : instruction.inputs).push_back(slot_of(token));
    }
    if (opcode.starts_with("mov") && instruction.inputs.size() > 1)
      instruction.action = Action::kPack;
    if (opcode.starts_with("mov") && instruction.outputs.size() > 1)
      instruction.action = Action::kUnpack;
    if (instruction.action == Action::kCompute &&
        (instruction.outputs.size() != 1 || instruction.input_negated || instruction.offset != 0)) {
      throw Fault("unknown instruction form: " + instruction.text);
    }
    return instruction;
  }

  std::string_view module_;
  Kernel kernel_;
  std::map<std::string_view, int> slots_;
  std::set<std::string_view> register_families_;
  std::map<std::string_view, int64_t> labels_;
  std::vector<std::pair<size_t, std::string_view>> branches_;
  std::vector<int> dynamic_shared_slots_;
  size_t shared_end_ = 0;
};

}  // namespace

Kernel parse_kernel(std::string_view module, const std::string& name) {
  return Parser(module, name).parse();
}

}  // namespace ptx
