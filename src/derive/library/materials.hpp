// What the name of a reference spectrum says it is of.
#pragma once

#include <string>
#include <vector>

namespace lowland {

/// For each name, the words before its specimen's code, such as "Kaolinite" for "Kaolinite CM9 BECKb AREF". A name
/// without a code stays whole, and so does one that would be left with a word like "Sample".
std::vector<std::string> materials_in(const std::vector<std::string>& names);

}  // namespace lowland
