#include "server/store/ledger.h"

#include "server/store/ids.h"

namespace linecover {

absl::StatusOr<std::optional<PlanEntry>> Ledger::Read(const std::string& id) const {
  if (!IsPlanId(id)) return std::nullopt;
  return storage_.Run("entry",
                      [&](Archive& archive) { return archive.catalog().Get(tenant_, id); });
}

absl::StatusOr<std::optional<PlanEntry>> Ledger::Find(const std::string& id) const {
  ASSIGN_OR_RETURN(std::optional<PlanEntry> entry, Read(id));
  if (entry && ExpiryUsOf(*entry) <= NowUs()) entry.reset();
  return entry;
}

absl::StatusOr<PlanEntry> Ledger::Change(const std::string& id, Editor edit) const {
  while (true) {
    ASSIGN_OR_RETURN(const std::optional<PlanEntry> old, Read(id));
    PlanEntry entry = old && ExpiryUsOf(*old) > NowUs() ? *old : PlanEntry();
    ASSIGN_OR_RETURN(const Verdict verdict, edit(entry));
    if (verdict == Verdict::kLeave || (verdict == Verdict::kErase && !old)) return entry;
    if (verdict == Verdict::kWrite) {
      entry.set_tenant(tenant_);
      entry.mutable_status()->set_id(id);
      entry.set_version(RandomHex());
    }
    const PlanEntry before = old.value_or(PlanEntry());
    ASSIGN_OR_RETURN(const bool done, storage_.Run("entry", [&](Archive& archive) {
      return verdict == Verdict::kErase ? archive.catalog().Erase(before)
                                        : archive.catalog().Swap(entry, before.version());
    }));
    if (done) return entry;
  }
}

absl::StatusOr<std::vector<PlanEntry>> Ledger::List(Catalog::Query query) const {
  query.tenant = tenant_;
  return storage_.Run("list",
                      [&](Archive& archive) { return archive.catalog().List(query, NowUs()); });
}

absl::StatusOr<int> Ledger::CountJobs() const {
  ASSIGN_OR_RETURN(
      const std::vector<Catalog::Line> lines,
      storage_.Run("queue", [](Archive& archive) { return archive.catalog().Lines(NowUs()); }));
  for (const Catalog::Line& line : lines) {
    if (line.tenant == tenant_) return line.waiting + line.running;
  }
  return 0;
}

}  // namespace linecover
