#include "core/timeline/time_piece.h"

#include <gtest/gtest.h>

#include <span>
#include <vector>

#include "core/base/random.h"

namespace linecover {
namespace {

constexpr double kAny = TimePiece::kUnbounded;

TEST(TimePiece, ADueTimeIsALatestStart) {
  const TimePiece tour = TimePiece{30}.Then(TimePiece::Within(20, -kAny, 100)).Then(500);
  EXPECT_EQ(tour.duration, 550);
  EXPECT_EQ(tour.latest, 50);
  EXPECT_EQ(tour.LatenessFrom(80), 30);
  EXPECT_EQ(tour.LatenessFrom(10), -40);
}

TEST(TimePiece, WindowsFarApartForceAWaitAndInTheWrongOrderLateness) {
  const TimePiece morning = TimePiece::Within(10, 0, 30);
  const TimePiece noon = TimePiece::Within(10, 100, 130);
  EXPECT_EQ(morning.Then(noon).duration, 90);
  EXPECT_EQ(morning.Then(noon).lateness, 0);
  EXPECT_EQ(noon.Then(morning).lateness, 90);
}

struct Work {
  double duration;
  double opens;
  double closes;
};

TimePiece JoinInAnyOrder(std::span<const Work> works, Random& random) {
  if (works.size() == 1)
    return TimePiece::Within(works[0].duration, works[0].opens, works[0].closes);
  const size_t cut = 1 + random.Below(works.size() - 1);
  return JoinInAnyOrder(works.first(cut), random).Then(JoinInAnyOrder(works.subspan(cut), random));
}

TEST(TimePiece, JoinedIsAsLateAsAWalkThroughItsWindows) {
  Random random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<Work> works(random.Between(1, 6));
    for (Work& work : works) {
      work.duration = random.Below(20);
      work.opens = random.Chance(0.5) ? -kAny : random.Below(100);
      work.closes =
          random.Chance(0.3) ? kAny : std::max(0.0, work.opens) + work.duration + random.Below(40);
    }
    const double start = random.Below(100);
    double clock = start;
    double late = 0;
    for (const Work& work : works) {
      clock = std::max(clock, work.opens) + work.duration;
      late += std::max(0.0, clock - work.closes);
      clock = std::min(clock, work.closes);
    }
    ASSERT_EQ(std::max(0.0, JoinInAnyOrder(works, random).LatenessFrom(start)), late) << trial;
  }
}

}  // namespace
}  // namespace linecover
