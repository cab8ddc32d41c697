// The layout of a frame is in RFC 8878, section 3.1.1.
#include "src/seal_io/zstd.hpp"

#include <zstd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

namespace zinc::seal_io {
namespace {

constexpr size_t max_block = size_t{128} << 10;
constexpr size_t block_header_bytes = 3;

/// The magic number, no flags, and a window of one block: 2^(10 + 7) bytes.
constexpr std::array<std::uint8_t, 6> frame_header{0x28, 0xb5, 0x2f, 0xfd, 0, 7 << 3};
constexpr size_t magic_bytes = 4;

using Compressor = std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)>;
using Decompressor = std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)>;

Decompressor new_decompressor() {
  Decompressor context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) codec_out_of_memory();
  return context;
}

/// The result of a call of zstd's, unless it is an error. The codes of errors are not part of the
/// stable interface, so malloc's errno tells a lack of memory from bad data.
template <class Call>
size_t checked(const Call& call) {
  errno = 0;
  const size_t result = call();
  if (ZSTD_isError(result) == 0) return result;
  if (errno == ENOMEM) codec_out_of_memory();
  io::damaged("zstd says: ", ZSTD_getErrorName(result));
}

/// Bytes that are wiped when they are freed, and when they move as they grow.
class SecretBytes {
 public:
  [[nodiscard]] size_t size() const { return size_; }
  Bytes bytes() { return std::as_writable_bytes(buffer_.words()).first(size_); }

  void resize(size_t size) {
    if (size > buffer_.words().size_bytes()) {
      Buffer larger(std::max(size / sizeof(Word) + 1, 2 * buffer_.size()), Secrecy::secret);
      std::ranges::copy(bytes(), std::as_writable_bytes(larger.words()).begin());
      buffer_ = std::move(larger);
    }
    size_ = size;
  }

  void append(ConstBytes more) {
    resize(size_ + more.size());
    std::ranges::copy(more, bytes().last(more.size()).begin());
  }

  /// Takes from the front of `in` until it has `size` bytes. False if `in` runs out first.
  bool fill(size_t size, ConstBytes& in) {
    const size_t count = std::min(size - std::min(size, size_), in.size());
    append(in.first(count));
    in = in.subspan(count);
    return size_ >= size;
  }

 private:
  Buffer buffer_;
  size_t size_ = 0;
};

/// Unpacks whole frames into at most `limit` bytes. In one call zstd needs no window of its own,
/// and all that it keeps of the content is the last block's literals. A second frame overwrites
/// those.
SecretBytes unpack(ConstBytes frames, size_t limit) {
  // One compressed block whose literals are 2^17 zeros. Its checksum resets the hash's state too.
  static constexpr std::array<std::uint8_t, 18> zeros{
      0x28, 0xb5, 0x2f, 0xfd, 4, 7 << 3,  // a frame with a checksum
      0x2d, 0,    0,                      // the last block: compressed, 5 bytes
      0x0d, 0,    0x20, 0,    0,          // 2^17 times the byte 0, and no sequences
      0x73, 0x50, 0x95, 0x7a};            // the low half of the content's XXH64
  SecretBytes content;
  content.resize(limit);
  Buffer spare(max_block / sizeof(Word));
  const Decompressor context = new_decompressor();
  content.resize(checked([&] {
    const size_t result = ZSTD_decompressDCtx(context.get(), content.bytes().data(), limit,
                                              frames.data(), frames.size());
    // With room for more than the block, zstd would put the literals there instead.
    ZSTD_decompressDCtx(context.get(), spare.words().data(), max_block, zeros.data(), zeros.size());
    return result;
  }));
  return content;
}

class RawWriter : public Codec {
 public:
  bool step(ConstBytes& in, Bytes& out, bool last) override {
    if (ready_.empty() && !ended_) gather(in, last);
    move_bytes(ready_, out);
    return ended_ && ready_.empty();
  }

 private:
  void gather(ConstBytes& in, bool last) {
    if (!gathering_) block_.resize(block_header_bytes);
    gathering_ = !block_.fill(block_header_bytes + max_block, in) && !last;
    if (gathering_) return;
    ended_ = last && in.empty();
    // From the lowest bit: whether it is the last block, two zeros for "raw", and its size.
    const size_t header = (ended_ ? 1 : 0) | (block_.size() - block_header_bytes) << 3;
    std::memcpy(block_.bytes().data(), &header, block_header_bytes);
    ready_ = block_.bytes();
  }

  SecretBytes block_;
  ConstBytes ready_ = std::as_bytes(std::span(frame_header));
  bool gathering_ = false;
  bool ended_ = false;
};

class StreamWriter : public Codec {
 public:
  StreamWriter() {
    if (!context_) codec_out_of_memory();
  }

  bool step(ConstBytes& in, Bytes& out, bool last) override {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const size_t left = checked([&] {
      return ZSTD_compressStream2(context_.get(), &to, &from, last ? ZSTD_e_end : ZSTD_e_continue);
    });
    in = in.subspan(from.pos);
    out = out.subspan(to.pos);
    return left == 0 && last && in.empty();
  }

 private:
  Compressor context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
};

/// Any input may be a secret key, given in place of another kind of object. So the first block is
/// unpacked alone, as a secret. It has the fields that tell the kind, and a caller that reads past
/// it has accepted them. Then the frame is read again from its start: a secret whole, and anything
/// else as a stream.
class Reader : public Codec {
 public:
  Reader(Secrecy secrecy, size_t secret_limit) : secrecy_(secrecy), secret_limit_(secret_limit) {}

  bool step(ConstBytes& in, Bytes& out, bool last) override {
    if (stage_ == Stage::start && !unpack_first_block(in)) return false;
    if (stage_ == Stage::first_block && ready_.empty()) {
      if (secrecy_ == Secrecy::open) start_stream();
      if (secrecy_ == Secrecy::secret && !unpack_whole(in, last)) return false;
    }
    if (stage_ == Stage::stream) return stream(in, out) && last && in.empty();
    move_bytes(ready_, out);
    return stage_ == Stage::whole && ready_.empty();
  }

 private:
  enum class Stage { start, first_block, whole, stream };

  /// False if it needs more input.
  bool unpack_first_block(ConstBytes& in) {
    if (!held_.fill(magic_bytes + 1, in)) return false;
    // A skippable frame has no block. zstd will skip it, or refuse what is no frame at all.
    if (std::memcmp(held_.bytes().data(), frame_header.data(), magic_bytes) == 0) {
      // The flags give the lengths of the window's size, a dictionary's id and the content's size.
      const auto flags = static_cast<size_t>(held_.bytes()[magic_bytes]);
      const size_t one_segment = (flags >> 5) & 1;
      const size_t start = magic_bytes + 1 + (1 - one_segment) + (size_t{1} << (flags & 3)) / 2 +
                           (flags >> 6 == 0 ? one_segment : size_t{1} << (flags >> 6));
      if (!held_.fill(start + block_header_bytes, in)) return false;
      size_t header = 0;
      std::memcpy(&header, &held_.bytes()[start], block_header_bytes);
      // A block of type 1 repeats one byte. Any block stores less than 2^21.
      const size_t stored = ((header >> 1) & 3) == 1 ? 1 : header >> 3;
      if (!held_.fill(start + block_header_bytes + stored, in)) return false;

      SecretBytes frame;
      frame.append(std::as_bytes(std::span(frame_header)));
      frame.append(held_.bytes().subspan(start));
      frame.bytes()[frame_header.size()] |= std::byte{1};  // now the last block
      content_ = unpack(frame.bytes(), max_block);
      ready_ = content_.bytes();
    }
    stage_ = Stage::first_block;
    return true;
  }

  /// False if it needs more input.
  bool unpack_whole(ConstBytes& in, bool last) {
    if (held_.fill(secret_limit_ + 1, in)) io::damaged("it is far too long for its kind");
    if (!last) return false;
    const size_t given = content_.size();
    content_ = unpack(held_.bytes(), secret_limit_);
    ready_ = content_.bytes().subspan(std::min(given, content_.size()));
    stage_ = Stage::whole;
    return true;
  }

  void start_stream() {
    context_ = new_decompressor();
    // SEAL's own limit: a window of 8 MiB.
    ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, 23);
    // The first block comes out a second time, over its first copy.
    ConstBytes again = held_.bytes();
    Bytes room = content_.bytes();
    for (size_t before = SIZE_MAX; again.size() + room.size() < before && !between_frames_;) {
      before = again.size() + room.size();
      stream(again, room);
    }
    if (!again.empty() || !room.empty()) io::damaged("its first block does not fit its frame");
    stage_ = Stage::stream;
  }

  /// Whether all frames so far are complete.
  bool stream(ConstBytes& in, Bytes& out) {
    if (between_frames_ && in.empty()) return true;
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    between_frames_ =
        checked([&] { return ZSTD_decompressStream(context_.get(), &to, &from); }) == 0;
    in = in.subspan(from.pos);
    out = out.subspan(to.pos);
    return between_frames_;
  }

  Secrecy secrecy_;
  size_t secret_limit_;
  Stage stage_ = Stage::start;
  SecretBytes held_;  ///< The input, from its start.
  SecretBytes content_;
  ConstBytes ready_;  ///< What the caller has yet to get of content_.
  Decompressor context_{nullptr, ZSTD_freeDCtx};
  bool between_frames_ = false;
};

}  // namespace

std::unique_ptr<Codec> zstd_compressor(Secrecy secrecy) {
  if (secrecy == Secrecy::secret) return std::make_unique<RawWriter>();
  return std::make_unique<StreamWriter>();
}

std::unique_ptr<Codec> zstd_decompressor(Secrecy secrecy, size_t secret_limit) {
  return std::make_unique<Reader>(secrecy, secret_limit);
}

}  // namespace zinc::seal_io
