#include <gtest/gtest.h>

#include "loader/records/format.hpp"
#include "tests/support/bytes.hpp"

namespace s370::test {
namespace {

TEST(RecordFormats, RecfmIsAKindAndThenOptions) {
  EXPECT_EQ(loader::recfm::parse(""), 0x00);
  EXPECT_EQ(loader::recfm::parse("FBA"), 0x94);
  EXPECT_EQ(loader::recfm::parse("VSBM"), 0x5A);
  EXPECT_EQ(loader::recfm::parse("UT"), 0xE0);
  for (const char* wrong : {"B", "BF", "FV", "FF", "FX", "f"})
    EXPECT_FALSE(loader::recfm::parse(wrong)) << wrong;
}

TEST(RecordFormats, ADescriptorWordCountsItself) {
  const Bytes data = from_hex("C1C2");
  EXPECT_EQ(loader::with_descriptor(data), from_hex("00060000 C1C2"));
  EXPECT_EQ(loader::with_descriptor(data, loader::Descriptor::not_last), from_hex("00060100 C1C2"));
  EXPECT_EQ(loader::described_length(from_hex("01060000 C1")), 0x106U);
  for (const char* other : {"00060200 C1C2", "00060001 C1C2", "00040000 C1", "00060000", "00"})
    EXPECT_EQ(loader::described_length(from_hex(other)), 0U) << other;
}

}  // namespace
}  // namespace s370::test
