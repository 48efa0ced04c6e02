#pragma once

#include <gtest/gtest.h>

#include <string>
#include <string_view>

#include "lowland/error.hpp"

namespace lowland::testing {

/// Succeeds if `call` throws an InputError whose message contains `words`.
template <class Call>
::testing::AssertionResult refuses(const Call& call, std::string_view words) {
  try {
    call();
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find(words) != std::string_view::npos) return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << "the message lacks \"" << words << "\": " << error.what();
  }
  return ::testing::AssertionFailure() << "nothing was refused";
}

}  // namespace lowland::testing
