#include "host/io/text/row_splitter.hpp"

#include "host/base/strings.hpp"

namespace rarenet {

bool RowSplitter::next() {
  while (position_ < text_.size()) {
    skip_empty_rows();
    split_row();
    width_ = fields_.size();
    while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
    if (!fields_.empty() || has_open_quote_) return true;
  }
  return false;
}

void RowSplitter::fit_to(size_t width) {
  if (width_ <= width || is_comment_) return;
  const size_t start = offset_;
  for (const bool with_apostrophes : {true, false}) {
    position_ = start;
    has_apostrophes_ = with_apostrophes;
    next();
    if (width_ <= width && !is_unclosed_) break;
  }
  has_apostrophes_ = false;
}

/// A spreadsheet may write millions.
void RowSplitter::skip_empty_rows() {
  for (size_t at = position_; at < text_.size() && (text_[at] == delimiter_ || text_[at] == '\n');
       ++at) {
    if (text_[at] == '\n' || at + 1 == text_.size()) position_ = at + 1;
  }
}

void RowSplitter::skip_padding() {
  while (!at_row_end() && is_blank(text_[position_]) && (delimiter_ == ' ' || !at_delimiter()))
    ++position_;
}

void RowSplitter::split_row() {
  fields_.clear();
  unquoted_.clear();
  has_open_quote_ = is_unclosed_ = false;
  offset_ = position_;
  skip_padding();
  const std::string_view start = text_.substr(position_, 2);
  is_comment_ = start.starts_with('#') || start.starts_with('%') || start == "//" || start == "``";
  if (is_comment_) position_ += start == "//" ? 2 : 1;
  for (skip_padding(); !at_row_end(); skip_padding()) {
    const bool is_remark = delimiter_ == ' ' && text_.substr(position_, 2) == "# ";
    if (is_remark || fields_.size() == kMostFields) {
      std::string_view rest = text_.substr(position_);
      rest = take_line(rest);
      position_ += rest.size();
      if (!is_remark && rest.find_first_not_of(delimiter_) != std::string_view::npos)
        fields_.push_back(rest);
      break;
    }
    // In a comment, a quote is just a character, and must not swallow the next lines.
    fields_.push_back(
        trimmed(text_[position_] == '"' && !is_comment_ ? take_quoted() : take_plain()));
    if (!at_row_end()) ++position_;
  }
  ++position_;
}

/// The first that ends a field, or else the row's end.
void RowSplitter::skip_to_closing_apostrophe() {
  for (++position_; !at_row_end();) {
    const bool is_apostrophe = text_[position_++] == '\'';
    if (is_apostrophe && (at_row_end() || at_delimiter())) return;
  }

  is_unclosed_ = true;
}

std::string_view RowSplitter::take_plain() {
  const size_t start = position_;
  // Some tools put geometries and tags, which are full of commas, in single quotes. But a name may
  // start with one too, as 's-Hertogenbosch does.
  if (!at_row_end() && text_[start] == '\'' &&
      (has_apostrophes_ || is_among(text_.substr(start + 1, 5), "LINES MULTI POINT SRID=")))
    skip_to_closing_apostrophe();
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
