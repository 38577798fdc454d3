#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/store/codec.h"
#include "server/store/store.h"

namespace linecover {
namespace {

using SharedPlan = std::shared_ptr<const StoredPlan>;

// Of a job's records. They are deleted when it is done, unless a crash comes between.
constexpr int64_t kJobLifetimeS = int64_t{30} * 24 * 3600;

Extent ExtentOf(const Plan& plan) {
  Extent extent = linecover::ExtentOf(*plan.network);
  for (const Region& region : plan.regions) {
    for (const Tour& tour : region.tours) extent.steps += std::ssize(tour.steps);
  }
  for (const Itinerary& team : plan.teams) {
    for (const Drive& drive : team.drives) extent.steps += std::ssize(drive.steps);
    // To print a robot's start, with its last step, takes as much memory as several steps.
    constexpr int kStepsPerRobotStart = 8;
    if (team.start) extent.steps += kStepsPerRobotStart * std::ssize(team.start->robots);
  }
  return extent;
}

absl::Status WithoutPlan(const v1::PlanStatus& status) {
  const std::string why = status.has_error() ? "has failed: " + status.error().message()
                          : status.done()    ? "was cancelled before it had a plan"
                                             : "has no plan yet; wait for it";
  return absl::FailedPreconditionError(absl::StrCat("the job \"", status.id(), "\" ", why));
}

// A record that cannot be read is listed too, so that it can be found and deleted.
PlanEntry EntryOf(const std::string& id, const absl::StatusOr<Opened>& opened,
                  int64_t usual_expiry_s) {
  const std::optional<PlanEntry> decoded =
      opened.ok() ? DecodeEntry(opened->content) : std::nullopt;
  PlanEntry entry = decoded.value_or(PlanEntry());
  v1::PlanStatus& status = *entry.mutable_status();
  status.set_state(decoded ? v1::PLAN_STATE_SUCCEEDED : v1::PLAN_STATE_FAILED);
  status.set_done(true);
  status.set_has_plan(true);
  status.mutable_expire_time()->set_seconds(opened.ok() ? opened->label.expire_s : usual_expiry_s);
  if (decoded) {
    status.mutable_best()->set_plan_id(id);
    return entry;
  }
  const absl::Status error =
      opened.ok() ? TooNew(Kind::kPlan, id, kNotUnderstood) : opened.status();
  status.mutable_error()->set_code(static_cast<int>(error.code()));
  status.mutable_error()->set_message(std::string(error.message()));
  *status.mutable_create_time() = TimestampOf(NowUs());
  return entry;
}

}  // namespace

Label Store::Prepare(StoredPlan& stored) const {
  Cache& cache = shared_->cache();
  std::shared_ptr<const Network>& network = stored.plan.network;
  stored.network_id =
      cache.Find(CacheKey(stored.graph_id)) == network ? stored.graph_id : GraphId(*network);
  Cache::Value shared = cache.Find(CacheKey(stored.network_id));
  if (shared == nullptr)
    shared = cache.Put(CacheKey(stored.network_id), {network, BytesOf(*network)});
  network = std::static_pointer_cast<const Network>(shared);
  stored.create_s = NowS();
  stored.expire_s = stored.create_s + shared_->plan_lifetime().count();
  stored.provisional = false;
  return {Kind::kPlan, stored.id, stored.network_id, stored.expire_s, ExtentOf(stored.plan)};
}

absl::StatusOr<SharedPlan> Store::PutPlan(StoredPlan plan, const Context& context) const {
  const Label label = Prepare(plan);
  const std::string content = EncodePlan(plan);
  const auto own = std::make_shared<const StoredPlan>(std::move(plan));
  SharedPlan result = own;
  RETURN_IF_ERROR(Persist(context, [&]() -> absl::Status {
    const Network* const network = own->plan.network.get();
    ASSIGN_OR_RETURN(const auto stored, Write(label, content, When::kAbsent, network));
    if (stored) {
      Keep(*stored, own);
      return absl::OkStatus();
    }
    const absl::StatusOr<RecordRef> ref = Peek(Kind::kPlan, label.id);
    // The one that is in the way has expired.
    if (absl::IsNotFound(ref.status()))
      return Write(label, content, When::kAlways, network).status();
    RETURN_IF_ERROR(ref.status());
    ASSIGN_OR_RETURN(result, FetchPlan(*ref));
    return absl::OkStatus();
  }));
  return result;
}

absl::StatusOr<RecordRef> Store::FindPlan(const std::string& id) const {
  if (!IsPlanId(id)) return Missing(Kind::kPlan, id);
  absl::StatusOr<RecordRef> ref = Peek(Kind::kPlan, id);
  if (!absl::IsNotFound(ref.status())) return ref;
  ASSIGN_OR_RETURN(const std::optional<PlanEntry> entry, FindEntry(id));
  if (!entry || entry->job_id().empty()) {
    shared_->cache().Erase(CacheKey(id));
    return ref;
  }
  if (!entry->status().has_plan()) return WithoutPlan(entry->status());
  if (!entry->status().done()) ref = Peek(Kind::kCheckpoint, entry->job_id());
  // The job may have ended since.
  if (absl::IsNotFound(ref.status())) ref = Peek(Kind::kPlan, id);
  if (ref.ok()) ref->id = id;
  return ref;
}

absl::StatusOr<SharedPlan> Store::FetchPlan(const RecordRef& ref) const {
  const absl::StatusOr<Cache::Value> value =
      shared_->Cached(Kind::kPlan, CacheKey(ref), [&] { return LoadPlan(ref); });
  if (absl::IsNotFound(value.status()) && ref.label.kind == Kind::kCheckpoint)
    return GetPlan(ref.id);
  RETURN_IF_ERROR(value.status());
  auto stored = std::static_pointer_cast<const StoredPlan>(*value);
  Keep(ref, stored);
  return stored;
}

// A cached plan keeps its network in memory, so the cache must count that network for at least as
// long: it is marked as used after the plan, and if it does not fit, the plan is not kept.
void Store::Keep(const RecordRef& ref, const SharedPlan& stored) const {
  Cache& cache = shared_->cache();
  if (cache.Find(CacheKey(ref)) == nullptr)
    cache.Put(CacheKey(ref), {stored, BytesOf(stored->plan)});
  cache.Find(CacheKey(stored->network_id));
  if (!cache.Counts(CacheKey(stored->network_id))) cache.Evict(CacheKey(ref));
}

absl::StatusOr<Cache::Item> Store::LoadPlan(const RecordRef& ref) const {
  ASSIGN_OR_RETURN(const Opened opened, Read(ref.label.kind, ref.label.id));
  const Label& label = opened.label;
  if (!IsGraphId(label.network_id)) return Damaged(Kind::kPlan, ref.id, "it names no network");
  ASSIGN_OR_RETURN(std::shared_ptr<const Network> network, GetNetwork(label.network_id));
  std::optional<StoredPlan> stored = DecodePlan(opened.content, std::move(network));
  if (!stored) return TooNew(Kind::kPlan, ref.id, kNotUnderstood);
  stored->id = ref.id;
  stored->network_id = label.network_id;
  stored->expire_s = label.expire_s;
  stored->provisional = label.kind == Kind::kCheckpoint;
  const size_t bytes = BytesOf(stored->plan);
  return Cache::Item{std::make_shared<const StoredPlan>(*std::move(stored)), bytes};
}

absl::StatusOr<SharedPlan> Store::GetPlan(const std::string& id) const {
  ASSIGN_OR_RETURN(const RecordRef ref, FindPlan(id));
  return FetchPlan(ref);
}

absl::StatusOr<PlanEntry> Store::DescribePlan(const std::string& id) const {
  ASSIGN_OR_RETURN(std::optional<PlanEntry> entry, FindEntry(id));
  if (!entry && IsPlanId(id)) {
    RETURN_IF_ERROR(Reconcile(id).status());
    ASSIGN_OR_RETURN(entry, FindEntry(id));
  }
  if (!entry) return Missing(Kind::kPlan, id);
  return *std::move(entry);
}

absl::StatusOr<PlanEntry> Store::ExtendPlan(const std::string& id, int64_t expire_s) const {
  ASSIGN_OR_RETURN(const PlanEntry before, DescribePlan(id));
  if (!before.status().done()) {
    return absl::FailedPreconditionError(
        absl::StrCat("the plan \"", id, "\" is not done, and does not expire until it is"));
  }
  if (before.status().has_plan()) {
    ASSIGN_OR_RETURN(Opened opened, Read(Kind::kPlan, id));
    opened.label.expire_s = expire_s = std::max(expire_s, opened.label.expire_s);
    ASSIGN_OR_RETURN(const auto stored, Write(opened.label, opened.content, When::kPresent));
    if (!stored) return Missing(Kind::kPlan, id);
    shared_->cache().Erase(CacheKey(id));
  }
  return ChangeEntry(id, [&](PlanEntry& entry) -> absl::StatusOr<Verdict> {
    if (!Exists(entry)) return Missing(Kind::kPlan, id);
    google::protobuf::Timestamp& time = *entry.mutable_status()->mutable_expire_time();
    time.set_seconds(entry.status().has_plan() ? expire_s : std::max(expire_s, time.seconds()));
    return Verdict::kWrite;
  });
}

absl::Status Store::DeletePlan(const std::string& id) const {
  if (!IsPlanId(id)) return Missing(Kind::kPlan, id);
  shared_->cache().Erase(CacheKey(id));
  // The record goes first, which makes room on a full disk.
  ASSIGN_OR_RETURN(bool found, Remove(Kind::kPlan, id));
  const absl::StatusOr<PlanEntry> entry =
      ChangeEntry(id, [](PlanEntry&) { return Verdict::kErase; });
  if (!entry.ok()) return found ? absl::OkStatus() : entry.status();
  if (!found && HasRecord(*entry)) {
    // Its job has ended in between.
    ASSIGN_OR_RETURN(found, Remove(Kind::kPlan, id));
  } else if (IsInLine(*entry)) {
    DeleteJob(entry->job_id());
  }
  return found || Exists(*entry) ? absl::OkStatus() : Missing(Kind::kPlan, id);
}

absl::StatusOr<bool> Store::Reconcile(const std::string& id) const {
  Verdict verdict = Verdict::kLeave;
  // The entry is read first: a plan's record is stored before its entry says so.
  RETURN_IF_ERROR(ChangeEntry(id, [&](PlanEntry& entry) -> absl::StatusOr<Verdict> {
                    if (Exists(entry) && !HasRecord(entry)) return verdict = Verdict::kLeave;
                    const absl::Status found = Peek(Kind::kPlan, id).status();
                    if (absl::IsUnavailable(found)) return found;
                    if (absl::IsNotFound(found))
                      return verdict = Exists(entry) ? Verdict::kErase : Verdict::kLeave;
                    if (Exists(entry)) return verdict = Verdict::kLeave;
                    const absl::StatusOr<Opened> opened = Read(Kind::kPlan, id);
                    if (absl::IsUnavailable(opened.status())) return opened.status();
                    if (absl::IsNotFound(opened.status())) return verdict = Verdict::kLeave;
                    entry = EntryOf(id, opened, NewExpiryS());
                    return verdict = Verdict::kWrite;
                  }).status());
  return verdict != Verdict::kLeave;
}

absl::Status Store::PutJob(const std::string& job_id, const std::string& request,
                           const StoredGraph* graph) const {
  return Write({Kind::kJob, job_id, graph != nullptr ? graph->id : "", NowS() + kJobLifetimeS},
               request, When::kAlways, graph != nullptr ? graph->network.get() : nullptr)
      .status();
}

absl::StatusOr<std::string> Store::GetJob(const std::string& job_id) const {
  absl::StatusOr<Opened> opened = Read(Kind::kJob, job_id);
  if (absl::IsNotFound(opened.status()))
    return absl::DeadlineExceededError("the job's request is gone, as it is after 30 days");
  RETURN_IF_ERROR(opened.status());
  return std::move(opened->content);
}

absl::Status Store::PutCheckpoint(const std::string& job_id, StoredPlan plan) const {
  Label label = Prepare(plan);
  label.kind = Kind::kCheckpoint;
  label.id = job_id;
  label.expire_s = plan.create_s + kJobLifetimeS;
  return Write(label, EncodePlan(plan), When::kAlways, plan.plan.network.get()).status();
}

void Store::DeleteJob(const std::string& job_id) const {
  for (const Kind kind : {Kind::kCheckpoint, Kind::kJob}) Remove(kind, job_id).IgnoreError();
}

}  // namespace linecover
