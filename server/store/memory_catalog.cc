#include "server/store/memory_catalog.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"

namespace linecover {
namespace {

// The file is written anew once it has twice its entries, and so many more.
constexpr size_t kSpareItems = 1000;

PlanEntry Parsed(const std::string& bytes) {
  PlanEntry entry;
  entry.ParseFromString(bytes);
  return entry;
}

}  // namespace

absl::StatusOr<std::optional<PlanEntry>> MemoryCatalog::Get(const std::string& tenant,
                                                            const std::string& id) {
  ASSIGN_OR_RETURN(const Turn turn, Begin());
  return Find(tenant, id);
}

absl::StatusOr<bool> MemoryCatalog::Swap(const PlanEntry& entry, const std::string& old_version) {
  ASSIGN_OR_RETURN(const Turn turn, Begin());
  if (Find(entry.tenant(), entry.status().id()).value_or(PlanEntry()).version() != old_version)
    return false;
  RETURN_IF_ERROR(Commit(entry));
  return true;
}

absl::StatusOr<bool> MemoryCatalog::Erase(const PlanEntry& entry) {
  PlanEntry gone;
  gone.set_tenant(entry.tenant());
  gone.mutable_status()->set_id(entry.status().id());
  return Swap(gone, entry.version());
}

absl::StatusOr<std::vector<PlanEntry>> MemoryCatalog::List(const Query& query, int64_t now_us) {
  ASSIGN_OR_RETURN(const Turn turn, Begin());
  std::vector<PlanEntry> page;
  const auto tenant = tenants_.find(query.tenant);
  if (tenant == tenants_.end()) return page;
  std::vector<const Index*> indexes;
  for (size_t i = 0; i <= query.terms.size(); ++i) {
    const auto index = tenant->second.by_term.find(i < query.terms.size() ? query.terms[i] : "");
    if (index == tenant->second.by_term.end()) return page;
    indexes.push_back(&index->second);
  }
  const Index& shortest = *std::ranges::min(indexes, {}, &Index::size);
  for (auto next = shortest.upper_bound(query.before);
       next != shortest.end() && (*next)->position.create_us >= query.from_us &&
       std::ssize(page) < query.count;
       ++next) {
    const auto has = [&](const Index* index) {
      return index == &shortest || index->contains(*next);
    };
    if ((*next)->expiry_us > now_us && std::ranges::all_of(indexes, has))
      page.push_back(Parsed((*next)->bytes));
  }
  return page;
}

absl::StatusOr<std::vector<Catalog::Line>> MemoryCatalog::Lines(int64_t now_us) {
  ASSIGN_OR_RETURN(const Turn turn, Begin());
  std::vector<Line> lines;
  for (const auto& [name, tenant] : tenants_) {
    if (tenant.line.empty()) continue;
    Line& line = lines.emplace_back(Line{.tenant = name, .last_start_us = tenant.last_start_us});
    for (const Held* job : tenant.line) {
      const bool waits = job->lease_end_us <= now_us;
      ++(waits ? line.waiting : line.running);
      if (waits) line.oldest_us = job->position.create_us;
    }
  }
  return lines;
}

absl::StatusOr<std::optional<PlanEntry>> MemoryCatalog::Take(const Claim& claim, int64_t now_us) {
  ASSIGN_OR_RETURN(const Turn turn, Begin());
  const Index& line = tenants_[claim.tenant].line;
  for (auto job = line.rbegin(); job != line.rend(); ++job) {
    if ((*job)->lease_end_us > now_us) continue;
    PlanEntry entry = Parsed((*job)->bytes);
    if (entry.memory_bytes() > claim.most_bytes) continue;
    entry.set_lease_end_us(claim.lease_end_us);
    entry.set_version(claim.version);
    RETURN_IF_ERROR(Commit(entry));
    return entry;
  }
  return std::nullopt;
}

absl::Status MemoryCatalog::Sweep(int64_t now_us) {
  ASSIGN_OR_RETURN(const Turn turn, Begin());
  size_t count = 0;
  for (auto& [name, tenant] : tenants_) {
    std::vector<std::string> expired;
    for (const auto& [id, held] : tenant.plans) {
      if (held.expiry_us <= now_us) expired.push_back(id);
    }
    for (const std::string& id : expired) Remove(tenant, id);
    count += tenant.plans.size();
  }
  if (file_ == nullptr || file_->count() < 2 * count + kSpareItems) return absl::OkStatus();
  std::vector<std::string> items;
  for (const auto& [name, tenant] : tenants_) {
    for (const auto& [id, held] : tenant.plans) items.push_back(held.bytes);
  }
  return AsOutage(file_->Rewrite(items));
}

absl::StatusOr<std::vector<PlanKey>> MemoryCatalog::Mismatches(std::set<PlanKey> records,
                                                               int count) {
  ASSIGN_OR_RETURN(const Turn turn, Begin());
  for (const auto& [name, tenant] : tenants_) {
    for (const auto& [id, held] : tenant.plans) {
      if (records.erase({name, id}) == 0 && held.has_record) records.emplace(name, id);
    }
  }
  std::vector<PlanKey> keys(records.begin(), records.end());
  keys.resize(std::min<size_t>(keys.size(), count));
  return keys;
}

absl::StatusOr<MemoryCatalog::Turn> MemoryCatalog::Begin() {
  Turn turn = {std::unique_lock(mutex_)};
  if (file_ == nullptr) return turn;
  ASSIGN_OR_RETURN(Descriptor lock,
                   AsOutage(file_->Follow([&] { tenants_.clear(); },
                                          [&](const std::string& item) { Apply(Parsed(item)); })));
  turn.file_lock.emplace(std::move(lock));
  return turn;
}

std::optional<PlanEntry> MemoryCatalog::Find(const std::string& tenant,
                                             const std::string& id) const {
  const auto own = tenants_.find(tenant);
  if (own == tenants_.end()) return std::nullopt;
  const auto held = own->second.plans.find(id);
  if (held == own->second.plans.end()) return std::nullopt;
  return Parsed(held->second.bytes);
}

absl::Status MemoryCatalog::Commit(const PlanEntry& entry) {
  if (file_ != nullptr) return AsOutage(file_->Append(entry.SerializeAsString()));
  Apply(entry);
  return absl::OkStatus();
}

void MemoryCatalog::Apply(const PlanEntry& entry) {
  const v1::PlanStatus& status = entry.status();
  Tenant& tenant = tenants_[entry.tenant()];
  Remove(tenant, status.id());
  if (entry.version().empty()) return;
  const Held* const held = &(tenant.plans[status.id()] = {{UsOf(status.create_time()), status.id()},
                                                          entry.SerializeAsString(),
                                                          ExpiryUsOf(entry),
                                                          entry.lease_end_us(),
                                                          HasRecord(entry)});
  tenant.by_term[""].insert(held);
  for (const std::string& term : TermsOf(status)) tenant.by_term[term].insert(held);
  if (IsInLine(entry)) tenant.line.insert(held);
  if (!entry.job_id().empty())
    tenant.last_start_us = std::max(tenant.last_start_us, UsOf(status.start_time()));
}

void MemoryCatalog::Remove(Tenant& tenant, const std::string& id) {
  const auto found = tenant.plans.find(id);
  if (found == tenant.plans.end()) return;
  const Held* const held = &found->second;
  std::vector<std::string> terms = TermsOf(Parsed(held->bytes).status());
  terms.emplace_back();
  for (const std::string& term : terms) {
    Index& index = tenant.by_term[term];
    index.erase(held);
    if (index.empty()) tenant.by_term.erase(term);
  }
  tenant.line.erase(held);
  tenant.plans.erase(found);
}

}  // namespace linecover
