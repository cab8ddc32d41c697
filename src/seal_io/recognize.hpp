// Tells SEAL's keys from its other objects. Its bytes do not name their kind, but each kind has its
// first member object at another place.
#pragma once

#include <istream>

#include <zinc/io/storage.hpp>

namespace zinc::seal_io {

/// Whether any of the objects in a seekable stream may be a key. A BGV ciphertext may be a public
/// key, unless it has the parameters of `similar`. Throws if an object is damaged.
bool may_hold_key(std::istream& in, const ObjectInfo* similar);

}  // namespace zinc::seal_io
