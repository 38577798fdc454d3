#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <mutex>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

#include "server/store/store.h"

namespace linecover {

// The right to make one plan, for as long as it is renewed. Should two attempts both think that
// they have it, the plan is still stored once. Safe to share between threads.
class Lease {
 public:
  // `entry` names its holder.
  Lease(Store store, PlanEntry entry, std::chrono::milliseconds length)
      : store_(std::move(store)), entry_(std::move(entry)), length_(length) {}

  const Store& store() const { return store_; }
  // As it was at the start.
  const PlanEntry& entry() const { return entry_; }
  const std::string& id() const { return entry_.status().id(); }
  double elapsed_s() const { return SecondsSince(start_); }

  // Another attempt has taken over, or the plan was deleted.
  std::stop_token lost() const { return lost_.get_token(); }
  // Its cancellation has been asked for.
  std::stop_token cancelled() const { return cancelled_.get_token(); }

  absl::Status Renew();
  // Stores a job's best plan so far, which this attempt found at `found_s`.
  absl::Status Save(StoredPlan plan, double found_s);

  // Each of these ends the lease. If it fails, the lease runs out.

  // Stores the plan. If another attempt was first, the result is that one's plan.
  absl::StatusOr<std::shared_ptr<const StoredPlan>> Finish(StoredPlan plan, const Context& context);
  // Ends a job with its checkpoint, if it has one: as cancelled if `error` is CANCELLED.
  absl::Status Fail(const absl::Status& error);
  // Lets another attempt go on after `delay`. The plan of a call is forgotten.
  absl::Status GiveBack(std::chrono::milliseconds delay = {});

 private:
  // Changes the entry, unless the lease is lost.
  absl::Status Edit(absl::FunctionRef<Verdict(PlanEntry&)> edit);
  double SpentS() const;

  const Store store_;
  const PlanEntry entry_;
  const std::chrono::milliseconds length_;
  const Clock::time_point start_ = Clock::now();
  std::atomic<double> saved_s_ = 0;
  std::stop_source lost_;
  std::stop_source cancelled_;
};

// A server's leases, which it renews for as long as someone holds them.
class Leases {
 public:
  explicit Leases(std::chrono::milliseconds length) : length_(length) {}

  // Of a job's lease.
  std::chrono::milliseconds length() const { return length_; }
  std::chrono::milliseconds renewal_period() const;

  // Makes this server the holder of `entry`, which must then be written.
  void Sign(PlanEntry& entry) const;
  // For an entry that was signed and written.
  std::shared_ptr<Lease> Hold(const Store& store, const PlanEntry& entry);
  absl::Status RenewAll();

 private:
  std::chrono::milliseconds LengthFor(const PlanEntry& entry) const;

  const std::chrono::milliseconds length_;
  std::mutex mutex_;
  std::vector<std::weak_ptr<Lease>> held_;
};

inline bool IsLeased(const PlanEntry& entry) {
  return !entry.holder().empty() && entry.lease_end_us() > NowUs();
}

// Gives a blank entry what is known of a plan at its start.
void Describe(const std::string& graph_id, const Origin& origin, PlanEntry& entry);
void MarkStarted(PlanEntry& entry);
// Makes an entry that of a plan which is stored.
void Conclude(const StoredPlan& plan, v1::PlanState state, PlanEntry& entry);

}  // namespace linecover
