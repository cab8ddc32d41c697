// Recognizes the files that no output may replace.
#pragma once

#include <filesystem>

#include <zinc/io/storage.hpp>

namespace zinc::cli {

/// Whether a file holds a key of Zinc's or SEAL's, or cannot be told from one that does.
/// In SEAL's format only the parameters tell a BGV ciphertext from a public key, so the object that
/// is being `exported`, if there is one, lends its own.
bool may_hold_key(const std::filesystem::path& path, const ObjectInfo* exported);

}  // namespace zinc::cli
