#include "core/timeline/outlook.h"

#include <gtest/gtest.h>

#include "tests/support/networks.h"

namespace linecover {
namespace {

// One robot with a range of 1 km, and three stops with a tour of 600 m each, 120 m (10 s) apart.
class OutlookTest : public testing::Test {
 protected:
  Outlook Look(double recharge_s, double charge_time_s) {
    Request request = OneRobot();
    request.fleet.range_m = 1000;
    request.fleet.recharge_s = recharge_s;
    request.fleet.charge_time_s = charge_time_s;
    problem_ = MustPrepare(Star({400, 400, 400}), request);
    const DraftRegion region = {
        Site(1), {{{Visit(0)}, Cost::Level(Distance(600'000))}}, false, Distance(120'000)};
    itinerary_ = {{region, region, region}};
    return OutlookOf(*problem_, 0, itinerary_);
  }

  // What the timeline, and then the outlook, make of 10 m more at a stop and 12 m more before it.
  std::pair<double, double> Slopes(const Outlook& outlook, int stop) const {
    DraftItinerary changed = itinerary_;
    DraftRegion& region = changed.regions[stop];
    region.tours[0].cost += Cost::Level(Distance(10'000));
    region.drive += Distance(12'000);
    const TeamSpec& team = problem_->job.teams[0];
    const Outlook::AtStop& at = outlook.stops[stop];
    const Seconds work = at.pace.Of(WorkloadsOf(team, region)[0]) -
                         at.pace.Of(WorkloadsOf(team, itinerary_.regions[stop])[0]);
    return {(FinishOf(*problem_, 0, changed) - outlook.finish).count(),
            work.count() + (region.drive > at.hidden ? 1 : 0)};
  }

  std::unique_ptr<const Problem> problem_;
  DraftItinerary itinerary_;
};

TEST_F(OutlookTest, HasTheSlopesOfTheTimeline) {
  for (const auto& [recharge_s, charge_time_s] :
       {std::pair(0, 0), {5, 0}, {100, 0}, {0, 10}, {0, 2000}, {100, 2000}, {3000, 2000}}) {
    const Outlook outlook = Look(recharge_s, charge_time_s);
    for (int stop = 0; stop < 3; ++stop) {
      const auto [exact, foreseen] = Slopes(outlook, stop);
      EXPECT_NEAR(foreseen, exact, 1e-6) << recharge_s << " " << charge_time_s << " at " << stop;
    }
  }
}

TEST_F(OutlookTest, ForeseesTheChargingThatASecondTourNeeds) {
  Look(0, 2000);
  itinerary_.regions.resize(1);
  const Outlook outlook = OutlookOf(*problem_, 0, itinerary_);
  EXPECT_FALSE(outlook.charges);
  // Twice 600 m are 200 m more than it has, which take 400 s to charge.
  const Workload one = WorkloadsOf(problem_->job.teams[0], itinerary_.regions[0])[0];
  EXPECT_NEAR(outlook.stops[0].pace.Of(one).count(), 300, 1e-6);
  EXPECT_NEAR(outlook.stops[0].pace.Of(one + one).count(), 600 + 400, 1e-6);
}

TEST_F(OutlookTest, HidesADriveForAsLongAsTheRecharge) {
  const Outlook outlook = Look(100, 0);
  EXPECT_EQ(outlook.finish, Seconds(10 + 3 * 300 + 2 * 100));
  EXPECT_EQ(outlook.stops[0].hidden, Distance());
  EXPECT_EQ(outlook.stops[2].hidden, Distance(1'200'000));
  EXPECT_EQ(Rhythm(*problem_, 0).hidden(), Distance(1'200'000));
}

}  // namespace
}  // namespace linecover
