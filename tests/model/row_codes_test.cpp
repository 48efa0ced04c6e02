#include "model/row_codes.hpp"

#include <gtest/gtest.h>

#include "support/points.hpp"

namespace lowland {
namespace {

TEST(RowCodes, GiveBackEveryBitOfASensorsValuesAndRefuseDamage) {
  Matrix rows = testing::gaussian_rows(30'011, 37);
  EXPECT_FALSE(encode_rows(rows));
  for (std::size_t v = 0; v < rows.size(); ++v)  // from one level in a column to about 2,000
    rows.data()[v] = std::round(rows.data()[v] * static_cast<float>(v % 37 * 9)) * 0.37F + 1;
  RowCodes coded = encode_rows(rows).value_or(RowCodes{});
  EXPECT_LT(coded.codes.size() + coded.levels.size(), rows.size() / 2);
  ASSERT_TRUE(decode_rows(coded, rows.rows()) == rows);

  EXPECT_FALSE(decode_rows(coded, rows.rows() + 100));
  coded.codes[coded.codes.size() - 10] = UINT32_MAX;
  EXPECT_FALSE(decode_rows(coded, rows.rows()));
}

}  // namespace
}  // namespace lowland
