// Expecting a refusal.
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string_view>

#include <zinc/error.hpp>

namespace zinc::test {

using Kind = Error::Kind;

/// Whether the call throws an Error of this kind whose message has these words.
inline testing::AssertionResult refuses(const std::function<void()>& call, std::string_view words,
                                        Kind kind = Kind::invalid_argument) {
  try {
    call();
  } catch (const Error& error) {
    if (error.kind() == kind &&
        std::string_view(error.what()).find(words) != std::string_view::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure()
           << "kind " << static_cast<int>(error.kind()) << ": " << error.what();
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

}  // namespace zinc::test

#define EXPECT_REFUSED(expression, ...) \
  EXPECT_TRUE(zinc::test::refuses([&] { static_cast<void>(expression); }, __VA_ARGS__))
