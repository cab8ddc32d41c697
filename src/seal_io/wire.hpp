// SEAL's framing. An object is a 16-byte header and its members, which may be compressed. A member
// that is an object has a header of its own, and is not compressed again.
#pragma once

#include <functional>

#include "ntt/secret.hpp"
#include "src/seal_io/compression.hpp"

namespace zinc::seal_io {

inline constexpr Word header_bytes = 16;

struct Stamp {
  int major;
  int minor;

  friend auto operator<=>(const Stamp&, const Stamp&) = default;
};

class WireWriter : public io::WritesFields<WireWriter> {
 public:
  WireWriter(Stamp stamp, Compression method, Secrecy secrecy,
             std::function<void(ConstBytes)> sink);

  [[nodiscard]] Stamp stamp() const { return stamp_; }
  void write(ConstBytes bytes) { feed(bytes, false); }
  /// The header of a member whose own members have this many bytes.
  void begin_nested(Word bytes);
  void finish() { feed({}, true); }

 private:
  void feed(ConstBytes bytes, bool last);

  Stamp stamp_;
  std::unique_ptr<Codec> codec_;
  std::function<void(ConstBytes)> sink_;
  Buffer chunk_;
};

/// The header comes first and holds the size, so this calls `members` twice.
void write_object(std::ostream& out, Stamp stamp, Compression method,
                  const std::function<void(WireWriter&)>& members, Secrecy secrecy = Secrecy::open);

class WireReader : public io::ReadsFields<WireReader> {
 public:
  /// Residues are random, so real objects hardly shrink. Past `allowance` bytes, one that expands
  /// to more than this many times its stored size is refused.
  static constexpr Word max_expansion = 16;
  /// Enough for parameters, and for the fields around any object's residues.
  static constexpr Word small_allowance = 1 << 16;

  /// A secret must fit in the allowance.
  WireReader(const Input& input, Word allowance, Secrecy secrecy = Secrecy::open);

  [[nodiscard]] Stamp stamp() const { return stamp_; }
  void read(Bytes out);
  /// Reads a member's header, and returns the bytes of its own members.
  Word begin_nested();
  /// The size of the members as they are stored.
  [[nodiscard]] Word stored_bytes() const { return stored_; }
  /// The bytes read so far, after decompression.
  [[nodiscard]] Word position() const { return position_; }
  /// Throws unless the object ends here.
  void finish();

 private:
  size_t read_some(Bytes out);

  io::ByteSource source_;
  Stamp stamp_{};
  std::unique_ptr<Codec> codec_;
  Word stored_ = 0;
  Word unread_ = 0;
  Word allowance_;
  Word position_ = 0;
  bool ended_ = false;
  Buffer chunk_;
  ConstBytes waiting_;
};

/// Nothing in SEAL's bytes names their kind, so a field that does not fit has two explanations.
template <class... Pieces>
[[noreturn]] void not_a(std::string_view kind, const Pieces&... pieces) {
  fail(Error::Kind::wrong_kind, "this is not ", kind, " of SEAL's, or it is damaged: ", pieces...);
}

}  // namespace zinc::seal_io
