#pragma once

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/model/plan.h"

namespace linecover {

// The names of Violation::rule, which are part of the API.
namespace rule {
inline constexpr char kWalk[] = "walk";
inline constexpr char kAccess[] = "access";
inline constexpr char kTurn[] = "turn";
inline constexpr char kSpeed[] = "speed";
inline constexpr char kRange[] = "range";
inline constexpr char kPayload[] = "payload";
inline constexpr char kCover[] = "cover";
inline constexpr char kUncovered[] = "uncovered";
inline constexpr char kFleet[] = "fleet";
inline constexpr char kStop[] = "stop";
inline constexpr char kReturn[] = "return";
inline constexpr char kTiming[] = "timing";
inline constexpr char kRecharge[] = "recharge";
inline constexpr char kWait[] = "wait";
inline constexpr char kShift[] = "shift";
inline constexpr char kWindow[] = "window";
inline constexpr char kBreak[] = "break";
inline constexpr char kRefill[] = "refill";
inline constexpr char kZone[] = "zone";
inline constexpr char kRadius[] = "radius";
inline constexpr char kClearance[] = "clearance";
// A plan's figures contradict its steps. That is no fault of a caller's routes.
inline constexpr char kFigures[] = "figures";
}  // namespace rule

// What the validation finds, each with the place that it is looking at.
class Findings {
 public:
  // Names a place for as long as it lives.
  class [[nodiscard]] Place {
   public:
    Place(const Place&) = delete;
    Place& operator=(const Place&) = delete;
    ~Place() { findings_.here_ = std::move(outer_); }

   private:
    friend Findings;
    Place(Findings& findings, Violation inner)
        : findings_(findings), outer_(std::exchange(findings.here_, std::move(inner))) {}

    Findings& findings_;
    Violation outer_;
  };

  // A caller's times are rounded, and may be off by `leeway_s`.
  explicit Findings(double leeway_s = 0) : leeway_s_(leeway_s) {}
  double leeway_s() const { return leeway_s_; }
  // For the planner's own plans the first fault is enough, and later checks may rely on earlier.
  bool enough() const { return leeway_s_ == 0 && !all_.empty(); }

  Place InTeam(const Plan& plan, int itinerary);
  Place InRegion(const Plan& plan, int region);
  Place InTour(int position, const Tour& tour);
  Place InRobot(int number);
  Place InDrive(size_t position);

  template <typename... Parts>
  void Add(const char* name, const Parts&... parts) {
    AddOn(kNone, name, parts...);
  }
  // A rule that is broken again in one place only counts once more.
  template <typename... Parts>
  void AddOn(EdgeId edge, const char* name, const Parts&... parts) {
    if (!CountAgain(name)) Keep(edge, name, absl::StrCat(parts...));
  }

  const std::vector<Violation>& all() const { return all_; }

 private:
  Violation Inner(const char* noun, size_t position) const;
  bool CountAgain(const char* name);
  void Keep(EdgeId edge, const char* name, const std::string& text);

  double leeway_s_;
  Violation here_;
  std::vector<Violation> all_;
};

}  // namespace linecover
