// zlib and zstd as streams, so that no large object is held twice.
#pragma once

#include <memory>

#include <zinc/seal_io.hpp>

#include "ntt/secret.hpp"
#include "src/io/bytes.hpp"

namespace zinc::seal_io {

using io::Bytes;
using io::ConstBytes;

/// One direction of one method.
class Codec {
 public:
  virtual ~Codec() = default;

  /// Moves bytes from the front of `in` to the front of `out`, and shortens both. `last` says that
  /// no input follows. Returns true once all output has been given.
  virtual bool step(ConstBytes& in, Bytes& out, bool last) = 0;
};

/// The step that changes nothing: copies as many bytes as fit.
void move_bytes(ConstBytes& in, Bytes& out);

[[noreturn]] void codec_out_of_memory();

/// With Secrecy::secret, no copy of the content is left in freed memory.
std::unique_ptr<Codec> compressor(Compression method, Secrecy secrecy);
/// The same. A secret may be refused if it has more than `secret_limit` bytes.
std::unique_ptr<Codec> decompressor(Compression method, Secrecy secrecy, size_t secret_limit);

}  // namespace zinc::seal_io
