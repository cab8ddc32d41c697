// The descriptors that the command inherits.
#pragma once

#include <filesystem>
#include <optional>

namespace zinc::cli {

/// Fills each of stdin, stdout and stderr that is closed with a descriptor that fails as a closed
/// one does. Otherwise the next file would get its number, and with it the notes.
void fill_closed_descriptors();

/// The descriptor that a path such as /dev/stdout or /dev/fd/3 stands for.
std::optional<int> descriptor_named(std::filesystem::path path);

/// A copy that shares its position and its append mode. Returns -1, with errno, unless the
/// descriptor is inherited: the command's own all close on exec.
int copy_inherited(int descriptor);

}  // namespace zinc::cli
