// More room in the cache of freed buffers, for work that needs more than it holds.
#pragma once

#include <cstddef>

namespace zinc {

/// What the cache keeps at most, with no more room. It hands a block out again only for its own
/// size, until it is half full.
inline constexpr std::size_t usual_cache_bytes = std::size_t{256} << 20;
inline constexpr std::size_t most_cached_blocks = 128;

/// While it lives, the cache may keep this many bytes more.
class CacheRoom {
 public:
  explicit CacheRoom(std::size_t bytes);
  CacheRoom(const CacheRoom&) = delete;
  CacheRoom& operator=(const CacheRoom&) = delete;
  ~CacheRoom();

 private:
  std::size_t bytes_;
};

}  // namespace zinc
