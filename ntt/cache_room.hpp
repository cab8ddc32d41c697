// More room in the cache of freed buffers, for work that needs more than it holds.
#pragma once

#include <cstddef>

namespace zinc {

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
