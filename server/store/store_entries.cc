#include "server/store/store.h"

namespace linecover {

absl::StatusOr<std::optional<PlanEntry>> Store::ReadEntry(const std::string& id) const {
  if (!IsPlanId(id)) return std::nullopt;
  return shared_->Run("entry",
                      [&](Archive& archive) { return archive.catalog().Get(tenant_, id); });
}

absl::StatusOr<std::optional<PlanEntry>> Store::FindEntry(const std::string& id) const {
  ASSIGN_OR_RETURN(std::optional<PlanEntry> entry, ReadEntry(id));
  if (entry && ExpiryUsOf(*entry) <= NowUs()) entry.reset();
  return entry;
}

absl::StatusOr<PlanEntry> Store::ChangeEntry(const std::string& id, Editor edit) const {
  while (true) {
    ASSIGN_OR_RETURN(const std::optional<PlanEntry> old, ReadEntry(id));
    PlanEntry entry = old && ExpiryUsOf(*old) > NowUs() ? *old : PlanEntry();
    ASSIGN_OR_RETURN(const Verdict verdict, edit(entry));
    if (verdict == Verdict::kLeave || (verdict == Verdict::kErase && !old)) return entry;
    if (verdict == Verdict::kWrite) {
      entry.set_tenant(tenant_);
      entry.mutable_status()->set_id(id);
      entry.set_version(RandomHex());
    }
    const PlanEntry before = old.value_or(PlanEntry());
    ASSIGN_OR_RETURN(const bool done, shared_->Run("entry", [&](Archive& archive) {
      return verdict == Verdict::kErase ? archive.catalog().Erase(before)
                                        : archive.catalog().Swap(entry, before.version());
    }));
    if (done) return entry;
  }
}

absl::StatusOr<std::vector<PlanEntry>> Store::ListEntries(Catalog::Query query) const {
  query.tenant = tenant_;
  return shared_->Run("list",
                      [&](Archive& archive) { return archive.catalog().List(query, NowUs()); });
}

absl::StatusOr<int> Store::CountJobs() const {
  ASSIGN_OR_RETURN(
      const std::vector<Catalog::Line> lines,
      shared_->Run("queue", [](Archive& archive) { return archive.catalog().Lines(NowUs()); }));
  for (const Catalog::Line& line : lines) {
    if (line.tenant == tenant_) return line.waiting + line.running;
  }
  return 0;
}

}  // namespace linecover
