#include "server/load/admission.h"

#include <algorithm>
#include <random>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/rpc/wire_status.h"

namespace linecover {
namespace {

constexpr double kMinRetryS = 0.1;
constexpr double kMaxRetryS = 20;

size_t IndexOf(Lane lane) { return static_cast<size_t>(lane); }

}  // namespace

const char* NameOf(Lane lane) {
  return std::array{"lookup", "brief", "long", "job"}[IndexOf(lane)];
}

Admission::Ticket::~Ticket() {
  Leave();
  Declare(0);
}

absl::Status Admission::Ticket::Enter(const Estimate& estimate) {
  Leave();
  const std::lock_guard lock(admission_.mutex_);
  const LaneLimits limits = admission_.limits_.lanes[IndexOf(estimate.lane)];
  auto& claims = admission_.lanes_[IndexOf(estimate.lane)].claims;
  if (!admission_.HasPlace(estimate.lane, tenant_)) {
    ++admission_.refused_for_queue_;
    return admission_.Busy(
        absl::StrCat("its queue of ", limits.queue, " ", NameOf(estimate.lane), " calls is full"),
        estimate.lane);
  }
  auto& by_tenant = admission_.lanes_[IndexOf(estimate.lane)].by_tenant;
  const auto entry = claims.insert(estimate.bytes);
  ++by_tenant[tenant_];
  absl::Status status = estimate.bytes > 0
                            ? admission_.CheckMemory(held_ + estimate.bytes, estimate.lane)
                            : absl::OkStatus();
  if (status.ok()) {
    place_ = estimate;
  } else {
    claims.erase(entry);
    if (--by_tenant[tenant_] == 0) by_tenant.erase(tenant_);
  }
  return status;
}

void Admission::Ticket::Leave() {
  if (!place_) return;
  const std::lock_guard lock(admission_.mutex_);
  LaneState& lane = admission_.lanes_[IndexOf(place_->lane)];
  lane.claims.erase(lane.claims.find(place_->bytes));
  if (--lane.by_tenant[tenant_] == 0) lane.by_tenant.erase(tenant_);
  if (started_) lane.mean_s += (SecondsSince(*started_) - lane.mean_s) / 8;
  place_.reset();
  started_.reset();
}

absl::Status Admission::Ticket::Hold(size_t bytes) {
  const std::lock_guard lock(admission_.mutex_);
  admission_.held_ += bytes - held_;
  absl::Status status = admission_.CheckMemory(bytes, Lane::kBrief);
  if (status.ok()) {
    held_ = bytes;
  } else {
    admission_.held_ -= bytes - held_;
  }
  return status;
}

void Admission::Ticket::Declare(size_t bytes) {
  const std::lock_guard lock(admission_.mutex_);
  admission_.held_ += bytes - std::exchange(held_, bytes);
}

Admission::Usage Admission::usage() const {
  const std::lock_guard lock(mutex_);
  return {Reserved(), limits_.bytes, refused_for_queue_, refused_for_memory_, refused_for_size_};
}

bool Admission::HasRoomForJob() const {
  const std::lock_guard lock(mutex_);
  return std::ssize(lanes_[IndexOf(Lane::kLong)].claims) +
             std::ssize(lanes_[IndexOf(Lane::kJob)].claims) <
         limits_.lanes[IndexOf(Lane::kLong)].workers;
}

bool Admission::HasPlace(Lane lane, const std::string& tenant) const {
  const LaneState& state = lanes_[IndexOf(lane)];
  const int places = limits_.lanes[IndexOf(lane)].workers + limits_.lanes[IndexOf(lane)].queue;
  const auto own = state.by_tenant.find(tenant);
  return std::ssize(state.claims) < places || own == state.by_tenant.end() ||
         own->second < places / std::ssize(state.by_tenant);
}

size_t Admission::Reserved() const {
  size_t bytes = held_ + std::max<int64_t>(0, memory_.overrun);
  for (size_t lane = 0; lane < lanes_.size(); ++lane) {
    int workers = limits_.lanes[lane].workers;
    if (limits_.lanes[lane].guests)
      workers += std::min(workers, static_cast<int>(lanes_[lane].by_tenant.size()) - 1);
    for (const size_t claim : lanes_[lane].claims) {
      if (workers-- == 0) break;
      bytes += claim;
    }
  }
  return bytes;
}

absl::Status Admission::CheckMemory(size_t own_bytes, Lane lane) {
  if (Reserved() <= limits_.bytes) return absl::OkStatus();
  ++(own_bytes <= limits_.bytes ? refused_for_memory_ : refused_for_size_);
  const std::string need = absl::StrCat("this call needs about ", (own_bytes >> 20) + 1, " MiB");
  if (own_bytes <= limits_.bytes) return Busy(need + ", which other calls are using", lane);
  return absl::ResourceExhaustedError(absl::StrCat(need, ", and the server has only ",
                                                   limits_.bytes >> 20,
                                                   " MiB for calls; see its --memory-mib"));
}

absl::Status Admission::Busy(const std::string& cause, Lane lane) const {
  // The time for half of the lane's calls to end, spread so that the refused do not return as one.
  thread_local std::minstd_rand random(std::random_device{}());
  const LaneState& state = lanes_[IndexOf(lane)];
  const double rounds =
      static_cast<double>(state.claims.size()) / limits_.lanes[IndexOf(lane)].workers;
  const double seconds =
      std::clamp(state.mean_s * std::max(1.0, rounds) / 2, kMinRetryS, kMaxRetryS) *
      std::uniform_real_distribution(1.0, 1.5)(random);
  const std::chrono::milliseconds delay(std::lround(seconds * 1000));
  return BusyError(absl::StrCat("the server is busy: ", cause, ". Retry in ", delay.count(), " ms"),
                   delay);
}

}  // namespace linecover
