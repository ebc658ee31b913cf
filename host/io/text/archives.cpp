#include "host/io/text/archives.hpp"

#include <zip.h>
#include <zlib.h>

#include <array>

#include "host/base/strings.hpp"
#include "rarenet/error.hpp"

namespace rarenet {

std::string gunzipped(std::string bytes, const std::string& name) {
  constexpr std::string_view kMark = "\x1F\x8B";
  if (!bytes.starts_with(kMark)) return bytes;
  if (bytes.size() > kMostBytes) fail_too_large(name);
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::string unpacked;
  std::array<char, 1 << 16> block{};
  for (;;) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    const size_t got = block.size() - stream.avail_out;
    if (unpacked.size() + got > kMostBytes) fail_too_large(name + " (unpacked)");
    unpacked.append(block.data(), got);
    if (status == Z_OK) continue;
    const std::string_view rest = std::string_view(bytes).substr(bytes.size() - stream.avail_in);
    if (status == Z_STREAM_END && rest.find_first_not_of('\0') == std::string_view::npos)
      return unpacked;
    // Files that were joined with cat are one after the other.
    if (status != Z_STREAM_END || !rest.starts_with(kMark) || inflateReset(&stream) != Z_OK)
      throw InputError(printable(name) +
                       ": the gzip data is damaged or cut short; copy or compress the file again");
  }
}

ZipArchive::ZipArchive(std::string_view bytes, std::string name) : name_(std::move(name)) {
  zip_source_t* const source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  zip_t* const opened =
      source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr);
  if (opened == nullptr) {
    zip_source_free(source);
    fail_damaged();
  }
  archive_.reset(opened, zip_discard);
}

void ZipArchive::fail_damaged() const {
  throw InputError(printable(name_) +
                   ": the workbook or ZIP archive is damaged or cut short; save or copy it again");
}

std::optional<std::string> ZipArchive::read(const std::string& member) {
  const zip_int64_t index = zip_name_locate(archive_.get(), member.c_str(), ZIP_FL_NOCASE);
  if (index < 0) return std::nullopt;
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive_.get(), index, 0), zip_fclose);
  if (!file) fail_damaged();
  std::string content;
  std::array<char, 1 << 16> block{};
  for (;;) {
    const zip_int64_t got = zip_fread(file.get(), block.data(), block.size());
    if (got < 0) fail_damaged();
    if (got == 0) return content;
    unpacked_ += got;
    if (unpacked_ > kMostBytes) fail_too_large(name_ + " (unpacked)");
    content.append(block.data(), got);
  }
}

bool ZipArchive::has_member_ending(std::string_view ending) const {
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive_.get(), 0); ++index) {
    const char* const member = zip_get_name(archive_.get(), index, ZIP_FL_ENC_RAW);
    if (member != nullptr && lowercase(member).ends_with(ending)) return true;
  }
  return false;
}

}  // namespace rarenet
