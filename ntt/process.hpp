// What shared state needs in order to survive a fork.
#pragma once

#include <cstdint>
#include <mutex>

namespace zinc {

/// A mutex that is never locked in a new child. Hold it briefly, and do not take or free a Buffer
/// meanwhile: their cache uses it too.
std::mutex& process_mutex();

/// Differs between a process and each of its descendants.
std::uint64_t process_stamp();

}  // namespace zinc
