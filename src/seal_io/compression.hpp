// zlib and zstd as streams, so that no object is ever held twice.
#pragma once

#include <memory>

#include <zinc/seal_io.hpp>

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

std::unique_ptr<Codec> compressor(Compression method);
std::unique_ptr<Codec> decompressor(Compression method);

}  // namespace zinc::seal_io
