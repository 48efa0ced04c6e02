#pragma once

#include "methods/method.hpp"

namespace lowland {

Method lamp_method();

}  // namespace lowland
