// zstd, through its stable interface alone. That has no way to wipe the library's memory, so
// secrets are kept out of it.
#pragma once

#include "src/seal_io/compression.hpp"

namespace zinc::seal_io {

/// A secret is stored in raw blocks: a valid frame that saves no space.
std::unique_ptr<Codec> zstd_compressor(Secrecy secrecy);

/// A secret is unpacked whole, and refused if it has more than `secret_limit` bytes.
std::unique_ptr<Codec> zstd_decompressor(Secrecy secrecy, size_t secret_limit);

}  // namespace zinc::seal_io
