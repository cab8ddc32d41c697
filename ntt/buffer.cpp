// Faulting in the pages of a new ciphertext costs about as much as encrypting into them. So freed
// buffers wait in a small cache, and large ones ask for huge pages.
#include <zinc/ntt/detail.hpp>

#include <malloc.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <new>
#include <optional>
#include <utility>

#include <zinc/ntt/runtime.hpp>

#include "ntt/cache_room.hpp"
#include "ntt/checkpoint.hpp"
#include "ntt/fail.hpp"
#include "ntt/process.hpp"
#include "ntt/secret.hpp"
#include "ntt/word.hpp"

#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size)
#define ASAN_UNPOISON_MEMORY_REGION(address, size)
#endif

namespace zinc {
namespace {

constexpr size_t huge_page = size_t{2} << 20;
constexpr size_t largest_base_page = size_t{64} << 10;
constexpr std::align_val_t cache_line{64};

size_t mapped_size(size_t bytes) {
  return (bytes + largest_base_page - 1) & ~(largest_base_page - 1);
}

Word* allocate(size_t bytes) {
  if (bytes < huge_page) return static_cast<Word*>(operator new(bytes, cache_line, std::nothrow));

  // Map a huge page too much and trim both ends. The tail keeps small pages, so nothing is wasted.
  const size_t size = mapped_size(bytes);
  void* mapping =
      mmap(nullptr, size + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) return nullptr;
  const size_t head = (0 - reinterpret_cast<std::uintptr_t>(mapping)) % huge_page;
  char* start = static_cast<char*>(mapping) + head;
  if (head != 0) munmap(mapping, head);
  munmap(start + size, huge_page - head);
#ifdef MADV_HUGEPAGE
  madvise(start, size, MADV_HUGEPAGE);
#endif
#ifdef MADV_POPULATE_WRITE
  madvise(start + size / huge_page * huge_page, size % huge_page, MADV_POPULATE_WRITE);
#endif
  return reinterpret_cast<Word*>(start);
}

void deallocate(Row block) {
  ASAN_UNPOISON_MEMORY_REGION(block.data(), block.size_bytes());
  if (block.size_bytes() < huge_page) {
    operator delete(block.data(), cache_line);
  } else {
    munmap(block.data(), mapped_size(block.size_bytes()));
  }
}

/// Freed blocks, oldest first. It has no destructor, so static objects may free into it at exit.
class Cache {
 public:
  /// The newest block of this size, which is the likeliest to be in the CPU's cache.
  Word* take(size_t size) {
    const std::lock_guard lock(process_mutex());
    for (size_t i = count_; i-- > 0;) {
      if (blocks_[i].size() == size) return remove(i).data();
    }
    return nullptr;
  }

  /// A computation that goes down many levels asks for ever smaller blocks, while the cache fills
  /// with larger ones. So once it is half full, the least of those serves. It is lent whole, and
  /// can then serve its own size again. If too much is out on loan, it is cut to size.
  Row take_larger(size_t size) {
    const size_t bytes = size * sizeof(Word);
    const std::optional<Row> block = bytes < huge_page ? std::nullopt : least_above(size);
    if (!block) return {};
    if (lend(block->size_bytes() - bytes)) return *block;
    const Row tail = Row(block->data(), mapped_size(block->size_bytes()) / sizeof(Word))
                         .subspan(mapped_size(bytes) / sizeof(Word));
    ASAN_UNPOISON_MEMORY_REGION(block->data(), block->size_bytes());
    if (!tail.empty()) munmap(tail.data(), tail.size_bytes());
    return block->first(size);
  }

  /// Its last `spare` words were on loan.
  void give(Row block, size_t spare) {
    if (block.size_bytes() > settle(spare * sizeof(Word)) / 4) return deallocate(block);
    ASAN_POISON_MEMORY_REGION(block.data(), block.size_bytes());
    while (const std::optional<Row> oldest = store_or_evict(block)) deallocate(*oldest);
  }

  void clear() {
    while (const std::optional<Row> oldest = evict(Keep::nothing)) deallocate(*oldest);
  }

  void widen(size_t bytes) {
    const std::lock_guard lock(process_mutex());
    max_bytes_ += bytes;
  }

  void narrow(size_t bytes) {
    {
      const std::lock_guard lock(process_mutex());
      max_bytes_ -= bytes;
    }
    while (const std::optional<Row> oldest = evict(Keep::what_fits)) deallocate(*oldest);
  }

 private:
  enum class Keep { nothing, what_fits };

  /// The words on loan count as the cache's own.
  [[nodiscard]] bool has_room(size_t bytes) const { return bytes_ + lent_ + bytes <= max_bytes_; }

  bool lend(size_t bytes) {
    const std::lock_guard lock(process_mutex());
    if (lent_ + bytes > usual_cache_bytes / 2) return false;
    lent_ += bytes;
    return true;
  }

  /// Ends a loan, and returns the cache's limit.
  size_t settle(size_t bytes) {
    const std::lock_guard lock(process_mutex());
    lent_ -= bytes;
    return max_bytes_;
  }

  std::optional<Row> store_or_evict(Row block) {
    const std::lock_guard lock(process_mutex());
    if (count_ == blocks_.size() || (count_ != 0 && !has_room(block.size_bytes())))
      return remove(0);
    blocks_[count_++] = block;
    bytes_ += block.size_bytes();
    return std::nullopt;
  }

  std::optional<Row> least_above(size_t size) {
    const std::lock_guard lock(process_mutex());
    if (bytes_ + lent_ < usual_cache_bytes / 2) return std::nullopt;
    std::optional<size_t> best;
    for (size_t i = 0; i < count_; ++i) {
      const size_t limit = best ? blocks_[*best].size() : 2 * size;
      if (blocks_[i].size() > size && blocks_[i].size() < limit) best = i;
    }
    return best ? std::optional(remove(*best)) : std::nullopt;
  }

  std::optional<Row> evict(Keep keep) {
    const std::lock_guard lock(process_mutex());
    if (count_ == 0 || (keep == Keep::what_fits && has_room(0))) return std::nullopt;
    return remove(0);
  }

  Row remove(size_t index) {
    const Row block = blocks_[index];
    std::shift_left(blocks_.data() + index, blocks_.data() + count_--, 1);
    bytes_ -= block.size_bytes();
    return block;
  }

  std::array<Row, most_cached_blocks> blocks_{};
  size_t count_ = 0;
  size_t bytes_ = 0;
  size_t lent_ = 0;
  size_t max_bytes_ = usual_cache_bytes;
};

constinit Cache cache;

}  // namespace

void release_cached_memory() noexcept {
  cache.clear();
#ifdef __GLIBC__
  // Small buffers come from the heap, which glibc does not give back while a block above them
  // lives.
  malloc_trim(0);
#endif
}

CacheRoom::CacheRoom(size_t bytes) : bytes_(bytes) { cache.widen(bytes); }

CacheRoom::~CacheRoom() { cache.narrow(bytes_); }

namespace detail {

Buffer::Buffer(size_t size, Secrecy secrecy) : size_(size), secrecy_(secrecy) {
  if (size == 0) return;
  checkpoint();
  const size_t bytes = size * sizeof(Word);
  words_ = cache.take(size);
  if (const Row larger = words_ == nullptr ? cache.take_larger(size) : Row(); !larger.empty()) {
    words_ = larger.data();
    spare_ = larger.size() - size;
  }
  if (words_ == nullptr) words_ = allocate(bytes);
  if (words_ == nullptr) {
    cache.clear();
    words_ = allocate(bytes);
  }
  if (words_ == nullptr) {
    fail(Error::Kind::system, "out of memory: cannot get ", bytes,
         " more bytes; free memory, or use smaller parameters or fewer keys");
  }
  ASAN_UNPOISON_MEMORY_REGION(words_, bytes);
}

Buffer::Buffer(const Buffer& other) : Buffer(other.size_, other.secrecy_) {
  std::ranges::copy(other.words(), words_);
}

Buffer::Buffer(Buffer&& other) noexcept
    : words_(std::exchange(other.words_, nullptr)),
      size_(std::exchange(other.size_, 0)),
      spare_(std::exchange(other.spare_, 0)),
      secrecy_(other.secrecy_) {}

Buffer& Buffer::operator=(const Buffer& other) {
  if (this != &other) *this = Buffer(other);
  return *this;
}

Buffer& Buffer::operator=(Buffer&& other) noexcept {
  Buffer taken(std::move(other));
  std::swap(words_, taken.words_);
  std::swap(size_, taken.size_);
  std::swap(spare_, taken.spare_);
  std::swap(secrecy_, taken.secrecy_);
  return *this;
}

Buffer::~Buffer() {
  if (words_ == nullptr) return;
  if (secrecy_ == Secrecy::secret) wipe(words());
  cache.give({words_, size_ + spare_}, spare_);
}

}  // namespace detail
}  // namespace zinc
