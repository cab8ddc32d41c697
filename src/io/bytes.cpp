#include "src/io/bytes.hpp"

#include <algorithm>
#include <istream>
#include <ostream>

#include "ntt/access.hpp"
#include "ntt/checkpoint.hpp"

namespace zinc::io {
namespace {

/// A stream that was told to throw fails like any other: its state says what happened.
template <class Operation>
void without_stream_exceptions(const Operation& operation) {
  try {
    operation();
  } catch (const std::ios_base::failure&) {
    return;
  }
}

void check_written(const std::ostream& stream) {
  if (!stream)
    fail(Error::Kind::system, "cannot save: the stream failed; is it open, and has the disk room?");
}

/// GCC 12 makes std::ranges::copy of a span a loop, which is slower than the C library's.
void copy_bytes(ConstBytes from, Bytes to) { std::copy_n(from.data(), from.size(), to.data()); }

}  // namespace

ByteSource::ByteSource(const Input& input) {
  const auto& state = Access::state(input);
  if (const auto* bytes = std::get_if<ConstBytes>(&state)) {
    bytes_ = *bytes;
    return;
  }
  stream_ = std::get<std::istream*>(state);
  if (stream_->fail())
    fail(Error::Kind::system, "cannot load: the stream is not open, or has failed");
}

size_t ByteSource::read_some(Bytes out) {
  if (stream_ == nullptr) {
    const size_t count = std::min(out.size(), bytes_.size());
    copy_bytes(bytes_.first(count), out);
    bytes_ = bytes_.subspan(count);
    return count;
  }
  without_stream_exceptions(
      [&] { stream_->read(reinterpret_cast<char*>(out.data()), std::ssize(out)); });
  if (stream_->bad()) fail(Error::Kind::system, "cannot load: reading from the stream failed");
  return static_cast<size_t>(stream_->gcount());
}

void ByteSource::read(Bytes out) {
  if (read_some(out) != out.size()) damaged("it is cut short");
}

std::optional<Word> ByteSource::remaining() const {
  if (stream_ == nullptr) return bytes_.size();
  std::streambuf& buffer = *stream_->rdbuf();
  const std::streamoff here = buffer.pubseekoff(0, std::ios::cur, std::ios::in);
  if (here < 0) return std::nullopt;
  const std::streamoff end = buffer.pubseekoff(0, std::ios::end, std::ios::in);
  if (end < 0) return std::nullopt;
  buffer.pubseekpos(here, std::ios::in);
  return end < here ? std::nullopt : std::optional(static_cast<Word>(end - here));
}

void ByteSource::expect_rest(Word bytes) {
  const Word left = remaining().value_or(bytes);
  if (left < bytes) damaged("it is cut short by ", bytes - left, " bytes");
  if (stream_ == nullptr && left > bytes) damaged(left - bytes, " bytes follow the object");
}

void ByteSink::write(ConstBytes bytes) {
  checkpoint();
  if (stream_ != nullptr) {
    without_stream_exceptions(
        [&] { stream_->write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes)); });
    check_written(*stream_);
  } else if (!bytes_.empty()) {
    copy_bytes(bytes, bytes_.subspan(written_));
  }
  written_ += bytes.size();
}

void ByteSink::flush() {
  if (stream_ == nullptr) return;
  without_stream_exceptions([&] { stream_->flush(); });
  check_written(*stream_);
}

}  // namespace zinc::io
