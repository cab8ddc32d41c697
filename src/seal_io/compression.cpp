#include "src/seal_io/compression.hpp"

#define ZLIB_CONST
#define ZSTD_STATIC_LINKING_ONLY  // for its allocator hooks
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>

#include <cstring>

#include "ntt/secret.hpp"

namespace zinc::seal_io {
namespace {

enum class Direction { compress, decompress };

[[noreturn]] void out_of_memory() {
  fail(Error::Kind::system, "out of memory: cannot start the compression library");
}

// Both libraries keep copies of what passes through them, and that may be a secret key. So their
// blocks start with their size, and are wiped when they are freed.
constexpr size_t size_field = alignof(std::max_align_t);

void* allocate(void* /*state*/, size_t size) {
  auto* block = static_cast<std::byte*>(operator new(size_field + size, std::nothrow));
  if (block == nullptr) return nullptr;
  std::memcpy(block, &size, sizeof size);
  return block + size_field;
}

void release(void* /*state*/, void* address) {
  if (address == nullptr) return;
  std::byte* block = static_cast<std::byte*>(address) - size_field;
  size_t size = 0;
  std::memcpy(&size, block, sizeof size);
  wipe(Bytes(block + size_field, size));
  operator delete(block);
}

class Copy : public Codec {
 public:
  bool step(ConstBytes& in, Bytes& out, bool last) override {
    const size_t count = std::min(in.size(), out.size());
    std::ranges::copy(in.first(count), out.begin());
    in = in.subspan(count);
    out = out.subspan(count);
    return last && in.empty();
  }
};

class Zlib : public Codec {
 public:
  explicit Zlib(Direction direction) : compress_(direction == Direction::compress) {
    stream_.zalloc = [](void* state, uInt count, uInt size) {
      return allocate(state, size_t{count} * size);
    };
    stream_.zfree = release;
    // Residues have no repeats to look for.
    const int status = compress_
                           ? deflateInit2(&stream_, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS, 8, Z_RLE)
                           : inflateInit(&stream_);
    if (status != Z_OK) out_of_memory();
  }
  Zlib(const Zlib&) = delete;
  Zlib& operator=(const Zlib&) = delete;
  ~Zlib() override { compress_ ? deflateEnd(&stream_) : inflateEnd(&stream_); }

  bool step(ConstBytes& in, Bytes& out, bool last) override {
    // A row is 1 MiB at most, so the lengths fit.
    stream_.next_in = reinterpret_cast<const Bytef*>(in.data());
    stream_.avail_in = static_cast<uInt>(in.size());
    stream_.next_out = reinterpret_cast<Bytef*>(out.data());
    stream_.avail_out = static_cast<uInt>(out.size());
    const int status =
        compress_ ? deflate(&stream_, last ? Z_FINISH : Z_NO_FLUSH) : inflate(&stream_, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) out_of_memory();
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
      io::damaged("zlib says: ", zError(status));
    in = in.last(stream_.avail_in);
    out = out.last(stream_.avail_out);
    return status == Z_STREAM_END;
  }

 private:
  bool compress_;
  z_stream stream_{};
};

class Zstd : public Codec {
 public:
  explicit Zstd(Direction direction)
      : compressor_(direction == Direction::compress
                        ? ZSTD_createCCtx_advanced({allocate, release, nullptr})
                        : nullptr,
                    ZSTD_freeCCtx),
        decompressor_(direction == Direction::decompress
                          ? ZSTD_createDCtx_advanced({allocate, release, nullptr})
                          : nullptr,
                      ZSTD_freeDCtx) {
    if (!compressor_ && !decompressor_) out_of_memory();
    // SEAL's own limit: a window of 8 MiB.
    if (decompressor_) ZSTD_DCtx_setParameter(decompressor_.get(), ZSTD_d_windowLogMax, 23);
  }

  bool step(ConstBytes& in, Bytes& out, bool last) override {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const size_t status = compressor_ ? ZSTD_compressStream2(compressor_.get(), &to, &from,
                                                             last ? ZSTD_e_end : ZSTD_e_continue)
                                      : ZSTD_decompressStream(decompressor_.get(), &to, &from);
    if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation) out_of_memory();
    if (ZSTD_isError(status) != 0) io::damaged("zstd says: ", ZSTD_getErrorName(status));
    in = in.subspan(from.pos);
    out = out.subspan(to.pos);
    return status == 0 && last && in.empty();
  }

 private:
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> compressor_;
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> decompressor_;
};

std::unique_ptr<Codec> codec(Compression method, Direction direction) {
  if (method == Compression::zlib) return std::make_unique<Zlib>(direction);
  if (method == Compression::zstd) return std::make_unique<Zstd>(direction);
  return std::make_unique<Copy>();
}

}  // namespace

std::unique_ptr<Codec> compressor(Compression method) { return codec(method, Direction::compress); }
std::unique_ptr<Codec> decompressor(Compression method) {
  return codec(method, Direction::decompress);
}

}  // namespace zinc::seal_io
