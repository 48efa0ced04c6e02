#pragma once

#include <stdexcept>

namespace lowland {

/// Base of everything that Lowland throws. The message names the cause and, where there is one, the way out.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The call or the data is at fault: a bad option, an unreadable file, too few rows.
class InputError : public Error {
 public:
  using Error::Error;
};

/// The caller asked to stop through `Control::cancel`.
class Cancelled : public Error {
 public:
  Cancelled() : Error("interrupted") {}
};

}  // namespace lowland
