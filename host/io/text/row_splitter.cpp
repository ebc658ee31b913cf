#include "host/io/text/row_splitter.hpp"

#include "host/base/strings.hpp"

namespace rarenet {

bool RowSplitter::next() {
  while (position_ < text_.size()) {
    split_row();
    while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
    if (!fields_.empty() || has_open_quote_) return true;
  }
  return false;
}

void RowSplitter::skip_padding() {
  while (!at_row_end() && is_blank(text_[position_]) && (delimiter_ == ' ' || !at_delimiter()))
    ++position_;
}

void RowSplitter::split_row() {
  fields_.clear();
  unquoted_.clear();
  has_open_quote_ = false;
  offset_ = position_;
  skip_padding();
  const std::string_view start = text_.substr(position_, 2);
  is_comment_ = start.starts_with('#') || start.starts_with('%') || start == "//" || start == "``";
  if (is_comment_) position_ += start == "//" ? 2 : 1;
  for (skip_padding(); !at_row_end(); skip_padding()) {
    if (delimiter_ == ' ' && text_.substr(position_, 2) == "# ") {
      while (!at_row_end()) ++position_;
      break;
    }
    // In a comment, a quote is just a character, and must not swallow the next lines.
    fields_.push_back(
        trimmed(text_[position_] == '"' && !is_comment_ ? take_quoted() : take_plain()));
    if (!at_row_end()) ++position_;
  }
  ++position_;
}

std::string_view RowSplitter::take_plain() {
  const size_t start = position_;
  // Some tools put geometries, which are full of commas, in single quotes.
  if (!at_row_end() && text_[start] == '\'' &&
      is_among(text_.substr(start + 1, 5), "LINES MULTI POINT SRID=")) {
    position_ = std::min(text_.find_first_of("'\n", start + 1), text_.size());
  }
  while (!at_row_end() && !at_delimiter()) ++position_;
  return text_.substr(start, position_ - start);
}

std::string_view RowSplitter::take_quoted() {
  std::string& field = unquoted_.emplace_back();
  while (position_ < text_.size() && text_[position_] == '"') {
    const size_t close = text_.find('"', ++position_);
    if (close == std::string_view::npos) {
      has_open_quote_ = true;
      position_ = text_.size();
      return {};
    }
    field += text_.substr(position_, close - position_);
    position_ = close + 1;
    if (position_ < text_.size() && text_[position_] == '"') field += '"';
  }
  return field += take_plain();
}

}  // namespace rarenet
