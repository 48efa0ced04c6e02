#pragma once

#include "methods/method.hpp"

namespace lowland {

Method lle_method();
Method modified_lle_method();
Method hessian_lle_method();
Method ltsa_method();
Method laplacian_method();
Method isomap_method();

}  // namespace lowland
