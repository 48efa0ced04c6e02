#pragma once

#include "methods/method.hpp"

namespace lowland {

Method sammon_method();
Method mds_method();
Method cca_method();

}  // namespace lowland
