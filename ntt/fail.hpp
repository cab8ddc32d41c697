// Builds and throws the library's errors.
#pragma once

#include <locale>
#include <sstream>
#include <string>

#include <zinc/error.hpp>

namespace zinc {

/// The pieces, printed one after another.
template <class... Pieces>
std::string join(const Pieces&... pieces) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  (text << ... << pieces);
  return text.str();
}

template <class... Pieces>
[[noreturn, gnu::cold]] void fail(Error::Kind kind, const Pieces&... pieces) {
  throw Error(kind, join(pieces...));
}

/// Refuses an argument.
template <class... Pieces>
[[noreturn, gnu::cold]] void reject(const Pieces&... pieces) {
  fail(Error::Kind::invalid_argument, pieces...);
}

}  // namespace zinc
