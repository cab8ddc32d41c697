#include "src/cli/table/lines.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <string_view>
#include <utility>

#include "src/cli/console.hpp"

namespace zinc::cli {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t chunk_bytes = std::size_t{1} << 16;
constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

/// Thrown for bytes that the encoding does not have.
struct BadEncoding : Error {
  using Error::Error;
};

bool is_utf8(const Source& source) {
  try {
    LineReader reader(source, "UTF-8");
    for (std::string line; reader.next(line);) continue;
    return true;
  } catch (const BadEncoding&) {
    return false;
  }
}

}  // namespace

Encoding detect_encoding(const Source& source, const std::string& given) {
  std::array<char, 1024> buffer{};
  const std::string_view head(buffer.data(), source.read(0, buffer));
  if (head.starts_with("PK\x03\x04") || head.starts_with("\xd0\xcf\x11\xe0")) {
    refuse("this is a spreadsheet's own format, or an archive; save the sheet as CSV");
  }
  if (head.starts_with("\x1f\x8b")) refuse("this is compressed with gzip; unpack it first");

  constexpr std::array<std::pair<std::string_view, const char*>, 5> marks{
      {{"\xff\xfe\0\0"sv, "UTF-32LE"},
       {"\0\0\xfe\xff"sv, "UTF-32BE"},
       {"\xff\xfe", "UTF-16LE"},
       {"\xfe\xff", "UTF-16BE"},
       {utf8_mark, "UTF-8"}}};
  for (const auto& [mark, name] : marks) {
    if (head.starts_with(mark)) return {name};
  }
  if (!given.empty()) return {given};

  // A table is mostly ASCII, so UTF-16 shows in every other byte being zero.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == 0 ? 1U : 0U;
  if (zeros[1] > head.size() / 8 && zeros[0] < zeros[1] / 4 + 1) return {"UTF-16LE"};
  if (zeros[0] > head.size() / 8 && zeros[1] < zeros[0] / 4 + 1) return {"UTF-16BE"};
  return is_utf8(source) ? Encoding{"UTF-8"} : Encoding{"ISO-8859-1", true};
}

LineReader::LineReader(const Source& source, const std::string& encoding)
    : source_(source), encoding_(encoding), converter_(iconv_open("UTF-8", encoding.c_str())) {
  if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
    refuse("the encoding {} is unknown; `iconv -l` lists the names for --encoding",
           in_quotes(encoding));
  }
}

LineReader::~LineReader() { iconv_close(converter_); }

bool LineReader::refill() {
  text_.clear();
  used_ = 0;
  while (text_.empty()) {
    const std::size_t kept = raw_.size();
    raw_.resize(kept + chunk_bytes);
    const std::size_t count = invalid_ ? 0 : source_.read(position_, std::span(raw_).subspan(kept));
    position_ += chunk_bytes;
    raw_.resize(kept + count);
    if (raw_.empty()) return false;
    // The text before a bad byte is handed out first, so that the line's number is right.
    if (count == 0) {
      throw BadEncoding(
          Error::Kind::invalid_argument,
          fmt::format("line {}: this is not valid {}; name the file's encoding with --encoding",
                      number_ + 1, encoding_));
    }
    text_.resize(4 * raw_.size());
    char* in = raw_.data();
    char* out = text_.data();
    std::size_t in_left = raw_.size();
    std::size_t out_left = text_.size();
    invalid_ = iconv(converter_, &in, &in_left, &out, &out_left) == SIZE_MAX && errno != EINVAL;
    raw_.erase(0, raw_.size() - in_left);
    text_.resize(text_.size() - out_left);
  }
  return true;
}

bool LineReader::next(std::string& line) {
  line.clear();
  bool ended = false;
  while (!ended && (used_ < text_.size() || refill())) {
    if (std::exchange(after_return_, false) && text_[used_] == '\n') ++used_;
    const std::string_view rest = std::string_view(text_).substr(used_);
    const auto* end = std::ranges::find_if(rest, [](char c) { return c == '\n' || c == '\r'; });
    line.append(rest.begin(), end);
    ended = end != rest.end();
    after_return_ = ended && *end == '\r';
    used_ += static_cast<std::size_t>(end - rest.begin()) + (ended ? 1 : 0);
    if (line.size() > max_line_bytes)
      refuse("line {} is longer than the limit of {} bytes", number_ + 1, max_line_bytes);
  }
  if (!ended && line.empty()) return false;
  ++number_;
  while (line.starts_with(utf8_mark)) line.erase(0, utf8_mark.size());
  if (!ended && line.ends_with('\x1a')) line.pop_back();  // DOS's end of file
  if (line.find('\0') != std::string::npos) {
    refuse(
        "line {} has a zero byte, so this is no text; if it is, name its encoding with --encoding",
        number_);
  }
  return true;
}

}  // namespace zinc::cli
