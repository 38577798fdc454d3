// A file for each record, in a folder for each kind. Writers share a lock on the file `lock`. What
// removes networks or drafts holds it alone, so that it never takes what a writer is counting on.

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
#include "server/store/disk.h"
#include "server/store/ids.h"

namespace linecover {
namespace {

constexpr std::string_view kFormat = "linecover store 1\n";
constexpr std::string_view kDraftPrefix = "draft-";

// A part of the store that has gone is an outage, not an unknown id.
absl::Status AsOutage(const absl::Status& status) {
  return absl::IsNotFound(status) ? absl::UnavailableError(status.message()) : status;
}

template <typename T>
absl::StatusOr<T> AsOutage(absl::StatusOr<T> result) {
  if (!result.ok()) return AsOutage(result.status());
  return result;
}

class DirectoryArchive final : public Archive {
 public:
  explicit DirectoryArchive(std::string root) : root_(std::move(root)) {}

  absl::Status Prepare() {
    const absl::StatusOr<std::string> format = ReadFile(root_ + "/format", 100);
    if (!format.ok() && !absl::IsNotFound(format.status())) return format.status();
    if (format.ok() && *format != kFormat) {
      return absl::FailedPreconditionError(absl::StrCat(
          root_, "/format is not that of store version 1: it needs a later linecoverd"));
    }
    for (const std::string& folder : {Folder(Kind::kNetwork), Folder(Kind::kGraph),
                                      Folder(Kind::kName), Folder(Kind::kPlan), Drafts()}) {
      std::error_code error;
      std::filesystem::create_directories(folder, error);
      if (error) {
        return absl::UnavailableError(absl::StrCat("cannot make ", folder, ": ", error.message()));
      }
    }
    if (!format.ok()) {
      ASSIGN_OR_RETURN(const Descriptor lock, LockShared());
      RETURN_IF_ERROR(Write(root_ + "/format", kFormat));
      SyncDirectory(root_ + "/..").IgnoreError();  // It may well be closed to us.
    }
    return Collect({}, {});
  }

  absl::StatusOr<bool> Put(const Label& label, const std::string& record,
                           const std::string* network) override {
    ASSIGN_OR_RETURN(const Descriptor lock, LockShared());
    if (network != nullptr) {
      RETURN_IF_ERROR(Write(Path(Kind::kNetwork, label.network_id), *network));
    } else if (!label.network_id.empty()) {
      ASSIGN_OR_RETURN(const std::optional<std::string> found,
                       Read(Kind::kNetwork, label.network_id, 0));
      if (!found) return false;
      // Its own writer may not have come this far.
      RETURN_IF_ERROR(AsOutage(SyncDirectory(Folder(Kind::kNetwork))));
    }
    RETURN_IF_ERROR(Write(Path(label.kind, label.id), record));
    return true;
  }

  absl::StatusOr<std::optional<std::string>> Get(Kind kind, const std::string& id) override {
    return Read(kind, id, SIZE_MAX);
  }

  absl::StatusOr<std::optional<std::string>> Peek(Kind kind, const std::string& id) override {
    return Read(kind, id, kLabelBytes);
  }

  absl::StatusOr<std::vector<Entry>> List(Kind kind, const std::string& after, int count) override {
    ASSIGN_OR_RETURN(std::vector<std::string> ids, Ids(kind));
    std::ranges::sort(ids);
    std::vector<Entry> page;
    for (auto id = std::ranges::upper_bound(ids, after);
         id != ids.end() && std::ssize(page) < count; ++id) {
      ASSIGN_OR_RETURN(std::optional<std::string> record, Get(kind, *id));
      if (record) page.push_back({*id, *std::move(record)});
    }
    return page;
  }

  absl::StatusOr<bool> Delete(Kind kind, const std::string& id) override {
    const std::string path = Path(kind, id);
    if (unlink(path.c_str()) != 0) {
      RETURN_IF_ERROR(ConfirmAbsent(FileError("delete", path)));
      return false;
    }
    RETURN_IF_ERROR(AsOutage(SyncDirectory(Folder(kind))));
    return true;
  }

  absl::Status Sweep(int64_t now_s) override {
    ASSIGN_OR_RETURN(const std::vector<std::string> networks, Ids(Kind::kNetwork));
    std::set<std::string> unused(networks.begin(), networks.end());
    std::set<std::string> seen;
    // A plan whose label cannot be read may need any network, so then none is removed.
    RETURN_IF_ERROR(Visit(now_s, seen, unused));
    return Collect(std::move(seen), std::move(unused));
  }

  absl::Status Ping() override {
    const std::string path = root_ + "/format";
    return access(path.c_str(), R_OK) == 0 ? absl::OkStatus() : AsOutage(FileError("read", path));
  }

 private:
  std::string Folder(Kind kind) const { return absl::StrCat(root_, "/", NameOf(kind), "s"); }
  std::string Drafts() const { return root_ + "/drafts"; }
  std::string Path(Kind kind, const std::string& id) const { return Folder(kind) + "/" + id; }

  absl::Status ConfirmAbsent(const absl::Status& error) {
    return absl::IsNotFound(error) ? Ping() : error;
  }

  absl::StatusOr<std::optional<std::string>> Read(Kind kind, const std::string& id,
                                                  size_t max_bytes) {
    absl::StatusOr<std::string> record = ReadFile(Path(kind, id), max_bytes);
    if (record.ok()) return std::optional(*std::move(record));
    RETURN_IF_ERROR(ConfirmAbsent(record.status()));
    return std::optional<std::string>();
  }

  // Other files are not the store's to read or to remove.
  absl::StatusOr<std::vector<std::string>> Ids(Kind kind) const {
    ASSIGN_OR_RETURN(std::vector<std::string> names, AsOutage(ListDirectory(Folder(kind))));
    const auto is_id = kind == Kind::kPlan   ? IsPlanId
                       : kind == Kind::kName ? IsGraphName
                                             : IsGraphId;
    std::erase_if(names, [&](const std::string& name) { return !is_id(name); });
    return names;
  }

  absl::Status Write(const std::string& path, std::string_view bytes) const {
    return AsOutage(ReplaceFile(path, (Drafts() + "/").append(kDraftPrefix) + RandomHex(), bytes));
  }

  absl::StatusOr<Descriptor> OpenLock() const {
    return AsOutage(Descriptor::Open(root_ + "/lock", O_RDWR | O_CREAT));
  }

  absl::StatusOr<Descriptor> LockShared() const {
    ASSIGN_OR_RETURN(Descriptor lock, OpenLock());
    while (flock(lock.number(), LOCK_SH) != 0) {
      if (errno != EINTR) return FileError("lock", root_);
    }
    return lock;
  }

  // Removes expired plans that are not yet `seen`, and takes the networks of the others, and of
  // all graphs, out of `unused`.
  absl::Status Visit(int64_t now_s, std::set<std::string>& seen, std::set<std::string>& unused) {
    ASSIGN_OR_RETURN(const std::vector<std::string> graphs, Ids(Kind::kGraph));
    for (const std::string& id : graphs) unused.erase(id);
    ASSIGN_OR_RETURN(const std::vector<std::string> plans, Ids(Kind::kPlan));
    absl::Status status;
    for (const std::string& id : plans) {
      if (!seen.insert(id).second) continue;
      const std::string path = Path(Kind::kPlan, id);
      const absl::StatusOr<std::string> start = ReadFile(path, kLabelBytes);
      if (absl::IsNotFound(start.status())) continue;
      const absl::StatusOr<Label> label =
          start.ok() ? ReadLabel(Kind::kPlan, id, *start) : start.status();
      if (!label.ok()) {
        status.Update({label.status().code(),
                       absl::StrCat("no graph's space is freed, as ", label.status().message())});
      } else if (!label->Expired(now_s) || unlink(path.c_str()) != 0) {
        unused.erase(label->network_id);
      }
    }
    return status;
  }

  // Removes the drafts of writers that died, and those of `unused` that no record but the `seen`
  // plans refers to. If writers leave it no gap, it leaves them for next time.
  absl::Status Collect(std::set<std::string> seen, std::set<std::string> unused) {
    constexpr int kTries = 200;
    ASSIGN_OR_RETURN(const std::vector<std::string> drafts, AsOutage(ListDirectory(Drafts())));
    if (drafts.empty() && unused.empty()) return absl::OkStatus();
    ASSIGN_OR_RETURN(const Descriptor lock, OpenLock());
    for (int tries = 1; flock(lock.number(), LOCK_EX | LOCK_NB) != 0; ++tries) {
      if (tries == kTries) return absl::OkStatus();
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    for (const std::string& draft : drafts) {
      if (draft.starts_with(kDraftPrefix)) unlink((Drafts() + "/" + draft).c_str());
    }
    if (!unused.empty()) RETURN_IF_ERROR(Visit(0, seen, unused));
    for (const std::string& id : unused) unlink(Path(Kind::kNetwork, id).c_str());
    return absl::OkStatus();
  }

  const std::string root_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Archive>> OpenDirectoryArchive(const std::string& path) {
  auto archive = std::make_unique<DirectoryArchive>(path);
  RETURN_IF_ERROR(archive->Prepare());
  return archive;
}

}  // namespace linecover
