// Splits delimited text into rows of fields, with RFC 4180 quoting.
#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace rarenet {

class RowSplitter {
 public:
  /// A space as the delimiter stands for any run of spaces and tabs.
  RowSplitter(std::string_view text, char delimiter, size_t start = 0)
      : text_(text), delimiter_(delimiter), position_(start) {}

  /// Moves to the next row that is not empty. False at the end of the text.
  bool next();

  /// If the row has more fields than this, splits it again with single quotes as quotes, if that
  /// helps.
  void fit_to(size_t width);

  /// Any more are left together, as one more.
  static constexpr size_t kMostFields = 1'000'000;

  /// Trimmed, without trailing empty fields or a comment's mark, and valid until next().
  const std::vector<std::string_view>& fields() const { return fields_; }
  size_t offset() const { return offset_; }
  size_t end_offset() const { return position_; }
  bool is_comment() const { return is_comment_; }
  bool has_open_quote() const { return has_open_quote_; }

 private:
  bool at_row_end() const { return position_ >= text_.size() || text_[position_] == '\n'; }
  bool at_delimiter() const {
    return text_[position_] == delimiter_ || (delimiter_ == ' ' && text_[position_] == '\t');
  }
  void skip_empty_rows();
  void skip_padding();
  void skip_to_closing_apostrophe();
  void split_row();
  std::string_view take_plain();
  std::string_view take_quoted();

  std::string_view text_;
  char delimiter_;
  size_t position_;
  size_t offset_ = 0;
  size_t width_ = 0;  // With trailing empty fields.
  bool has_apostrophes_ = false;
  bool is_unclosed_ = false;  // An apostrophe was taken as a quote, but has no partner.
  bool is_comment_ = false;
  bool has_open_quote_ = false;
  std::vector<std::string_view> fields_;
  std::deque<std::string> unquoted_;
};

}  // namespace rarenet
