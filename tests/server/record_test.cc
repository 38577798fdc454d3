#include "server/store/record.h"

#include <gtest/gtest.h>

#include "server/store/archive.h"
#include "server/store/codec.h"

namespace linecover {
namespace {

const std::string kNetworkId = "g-" + std::string(32, 'a');

TEST(Record, NoChangedBitOrShortenedEndGoesUnnoticed) {
  const std::string record =
      Seal({Kind::kPlan, "p", kNetworkId, 1234, {5, 6, 7}}, "content").value();
  const Opened opened = Unseal(Kind::kPlan, "p", record).value();
  EXPECT_EQ(opened.content, "content");
  EXPECT_EQ(opened.label.network_id, kNetworkId);
  EXPECT_EQ(opened.label.expire_s, 1234);
  EXPECT_EQ(opened.label.extent.steps, 7);
  for (size_t bit = 0; bit < 8 * record.size(); ++bit) {
    std::string changed = record;
    changed[bit / 8] = static_cast<char>(changed[bit / 8] ^ (1 << bit % 8));
    EXPECT_TRUE(absl::IsDataLoss(Unseal(Kind::kPlan, "p", changed).status())) << bit;
    EXPECT_TRUE(absl::IsDataLoss(Unseal(Kind::kPlan, "p", record.substr(0, bit / 8)).status()));
  }
  EXPECT_TRUE(absl::IsDataLoss(Unseal(Kind::kPlan, "another", record).status()));
}

TEST(Record, ContentThatIsNoNetworkIsRefused) {
  for (const char* content : {"", "\xFF", "\x08\x01\x22\x01x"}) {
    EXPECT_FALSE(DecodeNetwork(content).has_value());
  }
}

TEST(MemoryArchive, KeepsANetworkForAsLongAsARecordNeedsIt) {
  const std::unique_ptr<Archive> archive = MakeMemoryArchive();
  const Label plan = {Kind::kPlan, "p", kNetworkId, 100};
  const std::string network = "network";
  EXPECT_EQ(*archive->Put("", plan, "plan", nullptr, Archive::When::kAlways),
            Archive::Outcome::kNoNetwork);
  EXPECT_EQ(*archive->Put("", plan, "plan", &network, Archive::When::kAlways),
            Archive::Outcome::kStored);
  ASSERT_TRUE(archive->Sweep(99).ok());
  EXPECT_EQ(*archive->Get({"", Kind::kNetwork, kNetworkId}), network);
  ASSERT_TRUE(archive->Sweep(100).ok());
  EXPECT_EQ(*archive->Peek({"", Kind::kPlan, "p"}), std::nullopt);
  EXPECT_EQ(*archive->Get({"", Kind::kNetwork, kNetworkId}), std::nullopt);
}

}  // namespace
}  // namespace linecover
