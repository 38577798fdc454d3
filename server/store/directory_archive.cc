// A file for each record, in a folder for each kind; a tenant has such folders under `tenants`.
// Writers share a lock on the file `lock`. What removes networks or drafts holds it alone, so that
// it never takes what a writer is counting on. A change that depends on what is there holds `turn`.

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <filesystem>
#include <set>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/archive.h"
#include "server/store/directory_clock.h"
#include "server/store/disk.h"
#include "server/store/ids.h"
#include "server/store/memory_catalog.h"

namespace linecover {
namespace {

constexpr std::string_view kFormat = "linecover store 1\n";
constexpr std::string_view kDraftPrefix = "draft-";

absl::Status MakeFolder(const std::string& folder) {
  std::error_code error;
  const bool made = std::filesystem::create_directories(folder, error);
  if (error) {
    errno = error.value();
    return AsOutage(FileError("make", folder));
  }
  if (made) SyncDirectory(folder + "/..").IgnoreError();  // It may well be closed to us.
  return absl::OkStatus();
}

// What a sweep knows of one tenant.
struct Survey {
  std::string tenant;
  std::set<std::string> unused = {};  // Networks.
  std::set<std::string> seen = {};    // The paths of records that expire.
  absl::Status damage = {};
};

class DirectoryArchive final : public Archive {
 public:
  explicit DirectoryArchive(std::string root)
      : root_(std::move(root)),
        clock_(root_ + "/clock"),
        catalog_(std::make_unique<CatalogFile>(root_ + "/catalog")) {}

  absl::Status Prepare() {
    const absl::StatusOr<std::string> format = ReadFile(root_ + "/format", 100);
    if (!format.ok() && !absl::IsNotFound(format.status())) return format.status();
    if (format.ok() && *format != kFormat) {
      return absl::FailedPreconditionError(absl::StrCat(
          root_, "/format is not that of store version 1: it needs a later linecoverd"));
    }
    RETURN_IF_ERROR(MakeFolders(""));
    for (const char* name : {"/drafts", "/catalog", "/tenants"})
      RETURN_IF_ERROR(MakeFolder(root_ + name));
    if (!format.ok()) {
      ASSIGN_OR_RETURN(const Descriptor lock, LockShared());
      RETURN_IF_ERROR(Write(root_ + "/format", kFormat));
    }
    // Their files are made now, so that a disk which is full can still be read and cleared.
    RETURN_IF_ERROR(TakeTurn().status());
    RETURN_IF_ERROR(catalog_.Get("", "").status());
    Survey none;
    return Collect(none);
  }

  absl::StatusOr<Outcome> Put(const std::string& tenant, const Label& label,
                              const std::string& record, const std::string* network,
                              When when) override {
    ASSIGN_OR_RETURN(const Descriptor lock, LockShared());
    if (!tenant.empty()) RETURN_IF_ERROR(MakeFolders(tenant));
    const Key network_key = {tenant, Kind::kNetwork, label.network_id};
    if (network != nullptr) {
      RETURN_IF_ERROR(Write(Path(network_key), *network));
    } else if (!label.network_id.empty()) {
      ASSIGN_OR_RETURN(const std::optional<std::string> found, Read(network_key, 0));
      if (!found) return Outcome::kNoNetwork;
      // Its own writer may not have come this far.
      RETURN_IF_ERROR(AsOutage(SyncDirectory(Folder(tenant, Kind::kNetwork))));
    }
    const Key key = {tenant, label.kind, label.id};
    ASSIGN_OR_RETURN(const Descriptor turn, TakeTurn());
    ASSIGN_OR_RETURN(const std::optional<std::string> old, Read(key, 0));
    if (when != When::kAlways && old.has_value() != (when == When::kPresent))
      return Outcome::kNotNow;
    RETURN_IF_ERROR(Write(Path(key), record));
    return Outcome::kStored;
  }

  absl::StatusOr<std::optional<std::string>> Get(const Key& key) override {
    return Read(key, SIZE_MAX);
  }

  absl::StatusOr<std::optional<std::string>> Peek(const Key& key) override {
    return Read(key, kHeadBytes);
  }

  absl::StatusOr<std::vector<Record>> List(const Key& after, int count) override {
    ASSIGN_OR_RETURN(std::vector<std::string> ids, Ids(after.tenant, after.kind));
    std::ranges::sort(ids);
    std::vector<Record> page;
    for (auto id = std::ranges::upper_bound(ids, after.id);
         id != ids.end() && std::ssize(page) < count; ++id) {
      ASSIGN_OR_RETURN(std::optional<std::string> record, Get({after.tenant, after.kind, *id}));
      if (record) page.push_back({*id, *std::move(record)});
    }
    return page;
  }

  absl::StatusOr<bool> Delete(const Key& key, const std::string* only) override {
    ASSIGN_OR_RETURN(const Descriptor turn, TakeTurn());
    ASSIGN_OR_RETURN(const std::optional<std::string> old,
                     Read(key, only != nullptr ? SIZE_MAX : 0));
    if (!old || (only != nullptr && *old != *only)) return false;
    const std::string path = Path(key);
    if (unlink(path.c_str()) != 0) {
      RETURN_IF_ERROR(ConfirmAbsent(FileError("delete", path)));
      return false;
    }
    RETURN_IF_ERROR(AsOutage(SyncDirectory(Folder(key.tenant, key.kind))));
    return true;
  }

  Catalog& catalog() override { return catalog_; }

  absl::StatusOr<std::vector<PlanKey>> Mismatches(int count) override {
    ASSIGN_OR_RETURN(const std::vector<std::string> tenants, Tenants());
    std::set<PlanKey> plans;
    for (const std::string& tenant : tenants) {
      ASSIGN_OR_RETURN(const std::vector<std::string> ids, Ids(tenant, Kind::kPlan));
      for (const std::string& id : ids) plans.emplace(tenant, id);
    }
    return catalog_.Mismatches(std::move(plans), count);
  }

  absl::Status Sweep(int64_t now_s) override {
    ASSIGN_OR_RETURN(const std::vector<std::string> tenants, Tenants());
    absl::Status status;
    for (const std::string& tenant : tenants) status.Update(Sweep(tenant, now_s));
    return status;
  }

  absl::StatusOr<std::vector<std::string>> Tenants() override {
    ASSIGN_OR_RETURN(std::vector<std::string> names, AsOutage(ListDirectory(root_ + "/tenants")));
    std::erase_if(names, [](const std::string& name) { return !IsTenantName(name); });
    names.emplace_back();
    return names;
  }

  absl::StatusOr<Usage> Measure(const std::string& tenant, int64_t now_s) override {
    Usage usage;
    const auto count = [&](const Key& key) {
      std::error_code gone;
      const uintmax_t bytes = std::filesystem::file_size(Path(key), gone);
      if (!gone) usage.bytes += static_cast<int64_t>(bytes);
    };
    std::set<std::string> networks;
    for (const Kind kind : {Kind::kGraph, Kind::kPlan, Kind::kJob, Kind::kCheckpoint}) {
      ASSIGN_OR_RETURN(const std::vector<std::string> ids, Ids(tenant, kind));
      if (kind == Kind::kGraph) usage.graphs = std::ssize(ids);
      for (const std::string& id : ids) {
        ASSIGN_OR_RETURN(const std::optional<std::string> head, Peek({tenant, kind, id}));
        const Label label = ReadLabel(kind, id, head.value_or("")).value_or(Label());
        if (label.Expired(now_s)) continue;
        count({tenant, kind, id});
        if (IsGraphId(label.network_id)) networks.insert(label.network_id);
      }
    }
    for (const std::string& id : networks) count({tenant, Kind::kNetwork, id});
    return usage;
  }

  absl::StatusOr<ClockReading> Ping() override {
    RETURN_IF_ERROR(CheckPresent());
    return clock_.Read();
  }

 private:
  absl::Status CheckPresent() const {
    const std::string path = root_ + "/format";
    return access(path.c_str(), R_OK) == 0 ? absl::OkStatus() : AsOutage(FileError("read", path));
  }

  std::string Home(const std::string& tenant) const {
    return tenant.empty() ? root_ : absl::StrCat(root_, "/tenants/", tenant);
  }
  std::string Folder(const std::string& tenant, Kind kind) const {
    return absl::StrCat(Home(tenant), "/", NameOf(kind), "s");
  }
  std::string Drafts() const { return root_ + "/drafts"; }
  std::string Path(const Key& key) const { return Folder(key.tenant, key.kind) + "/" + key.id; }

  absl::Status MakeFolders(const std::string& tenant) const {
    RETURN_IF_ERROR(MakeFolder(Home(tenant)));
    for (const Kind kind : kKinds) RETURN_IF_ERROR(MakeFolder(Folder(tenant, kind)));
    return absl::OkStatus();
  }

  absl::Status ConfirmAbsent(const absl::Status& error) const {
    return absl::IsNotFound(error) ? CheckPresent() : error;
  }

  absl::StatusOr<std::optional<std::string>> Read(const Key& key, size_t max_bytes) {
    absl::StatusOr<std::string> record = ReadFile(Path(key), max_bytes);
    if (record.ok()) return std::optional(*std::move(record));
    RETURN_IF_ERROR(ConfirmAbsent(record.status()));
    return std::optional<std::string>();
  }

  // Other files are not the store's to read or to remove.
  absl::StatusOr<std::vector<std::string>> Ids(const std::string& tenant, Kind kind) {
    absl::StatusOr<std::vector<std::string>> names = ListDirectory(Folder(tenant, kind));
    if (!names.ok()) {
      RETURN_IF_ERROR(tenant.empty() ? AsOutage(names.status()) : ConfirmAbsent(names.status()));
      return std::vector<std::string>();
    }
    const auto is_id = kind == Kind::kName                              ? IsGraphName
                       : kind == Kind::kGraph || kind == Kind::kNetwork ? IsGraphId
                                                                        : IsPlanId;
    std::erase_if(*names, [&](const std::string& name) { return !is_id(name); });
    return names;
  }

  absl::Status Write(const std::string& path, std::string_view bytes) const {
    return AsOutage(ReplaceFile(path, (Drafts() + "/").append(kDraftPrefix) + RandomHex(), bytes));
  }

  absl::StatusOr<Descriptor> LockShared() const {
    return AsOutage(LockFile(root_ + "/lock", /*alone=*/false));
  }
  absl::StatusOr<Descriptor> TakeTurn() const {
    return AsOutage(LockFile(root_ + "/turn", /*alone=*/true));
  }

  absl::Status Sweep(const std::string& tenant, int64_t now_s) {
    ASSIGN_OR_RETURN(const std::vector<std::string> networks, Ids(tenant, Kind::kNetwork));
    Survey survey = {tenant, {networks.begin(), networks.end()}};
    RETURN_IF_ERROR(Visit(now_s, survey));
    RETURN_IF_ERROR(Collect(survey));
    return survey.damage;
  }

  // Removes expired records that have not been seen, and takes the networks of the others, and of
  // all graphs, out of the unused.
  absl::Status Visit(int64_t now_s, Survey& survey) {
    ASSIGN_OR_RETURN(const std::vector<std::string> graphs, Ids(survey.tenant, Kind::kGraph));
    for (const std::string& id : graphs) survey.unused.erase(id);
    absl::Status status;
    for (const Kind kind : {Kind::kJob, Kind::kCheckpoint, Kind::kPlan}) {
      ASSIGN_OR_RETURN(const std::vector<std::string> ids, Ids(survey.tenant, kind));
      for (const std::string& id : ids) {
        const Key key = {survey.tenant, kind, id};
        if (survey.seen.insert(Path(key)).second) status.Update(Visit(key, now_s, survey));
      }
    }
    if (status.ok()) return status;
    return {status.code(), absl::StrCat("no graph's space is freed, as ", status.message())};
  }

  // Fails if the record is sound, but may need any network.
  absl::Status Visit(const Key& key, int64_t now_s, Survey& survey) {
    ASSIGN_OR_RETURN(const std::optional<std::string> head, Peek(key));
    if (!head) return absl::OkStatus();
    const absl::StatusOr<Label> label = ReadLabel(key.kind, key.id, *head);
    if (absl::IsDataLoss(label.status())) {
      survey.damage.Update(label.status());
    } else if (!label.ok()) {
      return label.status();
    } else if (label->Expired(now_s)) {
      // Unless it has just been extended or replaced.
      ASSIGN_OR_RETURN(const Descriptor turn, TakeTurn());
      if (Peek(key).value_or(std::nullopt) == head && unlink(Path(key).c_str()) == 0)
        return absl::OkStatus();
    }
    survey.unused.erase(NetworkNamedIn(*head));
    return absl::OkStatus();
  }

  // Removes the drafts of writers that died, and those unused networks that no new record refers
  // to. If writers leave it no gap, it leaves them for next time.
  absl::Status Collect(Survey& survey) {
    constexpr int kTries = 200;
    ASSIGN_OR_RETURN(const std::vector<std::string> drafts, AsOutage(ListDirectory(Drafts())));
    if (drafts.empty() && survey.unused.empty()) return absl::OkStatus();
    ASSIGN_OR_RETURN(const Descriptor lock,
                     AsOutage(Descriptor::Open(root_ + "/lock", O_RDWR | O_CREAT)));
    for (int tries = 1; flock(lock.number(), LOCK_EX | LOCK_NB) != 0; ++tries) {
      if (tries == kTries) return absl::OkStatus();
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    for (const std::string& draft : drafts) {
      if (draft.starts_with(kDraftPrefix)) unlink((Drafts() + "/" + draft).c_str());
    }
    if (!survey.unused.empty()) RETURN_IF_ERROR(Visit(0, survey));
    for (const std::string& id : survey.unused)
      unlink(Path({survey.tenant, Kind::kNetwork, id}).c_str());
    return absl::OkStatus();
  }

  const std::string root_;
  DirectoryClock clock_;
  MemoryCatalog catalog_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Archive>> OpenDirectoryArchive(const std::string& path) {
  auto archive = std::make_unique<DirectoryArchive>(path);
  RETURN_IF_ERROR(archive->Prepare());
  return archive;
}

}  // namespace linecover
