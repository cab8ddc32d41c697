#include "src/seal_io/wire.hpp"

#include <algorithm>

namespace zinc::seal_io {
namespace {

using io::damaged;

constexpr size_t chunk_words = 8192;
constexpr Stamp oldest{3, 6};
constexpr Stamp newest{4, 4};

struct Header {
  std::uint16_t magic = 0xa15e;
  std::uint8_t size = header_bytes;
  std::uint8_t major = 0;
  std::uint8_t minor = 0;
  std::uint8_t compression = 0;
  std::uint16_t reserved = 0;
  Word total_bytes = 0;
};
static_assert(sizeof(Header) == header_bytes);

Header header_for(Stamp stamp, Compression method, Word bytes) {
  return {.major = static_cast<std::uint8_t>(stamp.major),
          .minor = static_cast<std::uint8_t>(stamp.minor),
          .compression = static_cast<std::uint8_t>(method),
          .total_bytes = header_bytes + bytes};
}

void check(const Header& header) {
  const Stamp stamp{header.major, header.minor};
  if (header.size != header_bytes || stamp < oldest) {
    fail(Error::Kind::unsupported,
         "this is from a SEAL before 3.6; load and save it with a later SEAL first");
  }
  if (stamp > newest) {
    fail(Error::Kind::newer_version, "this is from SEAL ", stamp.major, ".", stamp.minor,
         ", and this release reads up to ", newest.major, ".", newest.minor, "; upgrade Zinc");
  }
  if (header.compression > static_cast<int>(Compression::zstd))
    damaged("its compression method is unknown");
  if (header.total_bytes < header_bytes) damaged("it claims to be shorter than its header");
}

}  // namespace

WireWriter::WireWriter(Stamp stamp, Compression method, Secrecy secrecy,
                       std::function<void(ConstBytes)> sink)
    : stamp_(stamp),
      codec_(compressor(method, secrecy)),
      sink_(std::move(sink)),
      chunk_(chunk_words, Secrecy::secret) {}

void WireWriter::feed(ConstBytes bytes, bool last) {
  const Bytes chunk = std::as_writable_bytes(chunk_.words());
  for (bool done = false; last ? !done : !bytes.empty();) {
    Bytes room = chunk;
    done = codec_->step(bytes, room, last);
    sink_(chunk.first(chunk.size() - room.size()));
  }
}

void WireWriter::begin_nested(Word bytes) {
  put<Header>(header_for(stamp_, Compression::none, bytes));
}

void write_object(std::ostream& out, Stamp stamp, Compression method,
                  const std::function<void(WireWriter&)>& members, Secrecy secrecy) {
  const auto write_members = [&](io::ByteSink& sink) {
    WireWriter writer(stamp, method, secrecy, [&](ConstBytes bytes) { sink.write(bytes); });
    members(writer);
    writer.finish();
  };
  io::ByteSink counter;
  write_members(counter);

  io::ByteSink sink(out);
  const Header header = header_for(stamp, method, counter.written());
  sink.write(std::as_bytes(std::span(&header, 1)));
  write_members(sink);
  sink.flush();
}

WireReader::WireReader(const Input& input, Word allowance, Secrecy secrecy)
    : source_(input), allowance_(allowance), chunk_(chunk_words, Secrecy::secret) {
  Header header{.magic = 0};
  const size_t count = source_.read_some(std::as_writable_bytes(std::span(&header, 1)));
  if (header.magic != Header().magic) {
    fail(Error::Kind::damaged,
         "this is not SEAL's binary format, which begins with the bytes 5E A1",
         header.magic == ('X' | 'q' << 8) ? "; it looks like base64, so decode it first" : "");
  }
  if (count < header_bytes) damaged("it is cut short");
  check(header);
  stamp_ = {header.major, header.minor};
  stored_ = unread_ = header.total_bytes - header_bytes;
  source_.expect_rest(stored_);
  codec_ = decompressor(static_cast<Compression>(header.compression), secrecy, allowance);
}

size_t WireReader::read_some(Bytes out) {
  Bytes room = out;
  while (!room.empty() && !ended_) {
    if (waiting_.empty()) {
      const Bytes chunk = std::as_writable_bytes(chunk_.words())
                              .first(std::min<Word>(unread_, chunk_words * sizeof(Word)));
      source_.read(chunk);
      unread_ -= chunk.size();
      waiting_ = chunk;
    }
    const size_t before = waiting_.size() + room.size();
    ended_ = codec_->step(waiting_, room, unread_ == 0);
    if (!ended_ && waiting_.size() + room.size() == before)
      damaged("its compressed data is cut short");
  }
  position_ += out.size() - room.size();
  if (position_ > allowance_ + max_expansion * (stored_ - unread_)) {
    damaged("it expands to more than ", max_expansion,
            " times its size, which no real object does");
  }
  return out.size() - room.size();
}

void WireReader::read(Bytes out) {
  if (read_some(out) != out.size()) damaged("it ends too early, or is another kind of object");
}

Word WireReader::begin_nested() {
  const auto header = get<Header>();
  if (header.magic != Header().magic || header.compression != 0)
    damaged("a member has no header, or this is another kind of object");
  check(header);
  return header.total_bytes - header_bytes;
}

void WireReader::finish() {
  std::byte extra{};
  if (read_some({&extra, 1}) != 0 || unread_ != 0 || !waiting_.empty())
    damaged("it goes on after its end, or is another kind of object");
}

}  // namespace zinc::seal_io
