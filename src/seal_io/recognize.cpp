#include "src/seal_io/recognize.hpp"

#include <bit>
#include <cstring>

#include "src/seal_io/identity.hpp"
#include "src/seal_io/wire.hpp"

namespace zinc::seal_io {
namespace {

/// The first bytes of an object's members, read as far as they are asked for.
class Start {
 public:
  explicit Start(WireReader& in) : in_(in) {}

  template <class T>
  T at(size_t offset) {
    if (offset + sizeof(T) > size_) {
      in_.read(std::span(bytes_).subspan(size_, offset + sizeof(T) - size_));
      size_ = offset + sizeof(T);
    }
    T value{};
    std::memcpy(&value, &bytes_[offset], sizeof(T));
    return value;
  }

  /// The magic number, and the header's size.
  bool has_header_at(size_t offset) { return (at<std::uint32_t>(offset) & 0xffffff) == 0x10a15e; }

 private:
  WireReader& in_;
  std::array<std::byte, 80> bytes_{};
  size_t size_ = 0;
};

bool is_data_level(const ParmsId& id, const ObjectInfo& info) {
  const ParameterSpec& spec = info.parameters;
  for (size_t primes = 1; primes <= spec.primes.size() && !spec.special_primes.empty(); ++primes) {
    if (id == parms_id(info.scheme, spec, primes)) return true;
  }
  return false;
}

bool may_be_key(WireReader& in, const ObjectInfo* similar) {
  Start start(in);
  // Parameters: the scheme, N, the number of primes, and then the primes.
  if (start.has_header_at(17) && std::has_single_bit(start.at<Word>(1))) return false;
  // A secret key is a plaintext in NTT form, so with a level, and its scale is 1.
  const auto level = start.at<ParmsId>(0);
  if (start.has_header_at(48) && start.at<Word>(32) * 8 + header_bytes + 8 == start.at<Word>(56))
    return level != ParmsId{} && start.at<double>(40) == 1;
  // A public key is a ciphertext of two parts in NTT form, and its scale is 1.
  if (start.at<std::uint8_t>(32) > 1 || !start.has_header_at(in.stamp().major >= 4 ? 73 : 65))
    return true;
  return start.at<std::uint8_t>(32) == 1 && start.at<Word>(33) == 2 && start.at<double>(57) == 1 &&
         (similar == nullptr || !is_data_level(level, *similar));
}

}  // namespace

bool may_hold_key(std::istream& in, const ObjectInfo* similar) {
  while (in.peek() != std::istream::traits_type::eof()) {
    const std::istream::pos_type position = in.tellg();
    WireReader object(in, WireReader::small_allowance);
    if (may_be_key(object, similar)) return true;
    in.clear();
    in.seekg(position + static_cast<std::streamoff>(header_bytes + object.stored_bytes()));
  }
  return false;
}

}  // namespace zinc::seal_io
