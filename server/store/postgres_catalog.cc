// A row holds its entry whole, and beside it what statements look for. Of the version and the
// lease's end, which Take changes, the columns count. Each statement may be sent twice. What takes
// a lease or removes an entry also asks the database's own clock.

#include "server/store/postgres_catalog.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "server/store/record.h"

namespace linecover {
namespace {

constexpr const char* kEntryColumns = " id, version, lease_end_us::text, entry ";

constexpr const char* kEntryValues = R"sql(
  ($1::text, $2::text, $3::text, $4::text::bigint, $5::text::bigint, string_to_array($6::text, E'\n'),
   $7::text::boolean, $8::text::boolean, nullif($9::text::bigint, 0), $10::text::bigint,
   $11::text::bigint, $12::bytea)
)sql";

constexpr const char* kAllColumns = R"sql(
  (tenant, id, version, create_us, expire_us, terms, has_record, in_line, job_start_us, lease_end_us,
   memory_bytes, entry)
)sql";

constexpr const char* kLines = R"sql(
  SELECT tenant, count(*) FILTER (WHERE lease_end_us <= $1::text::bigint)::text, count(*)::text,
    coalesce(min(create_us) FILTER (WHERE lease_end_us <= $1::text::bigint), 0)::text,
    (SELECT coalesce(max(job_start_us), 0) FROM linecover_plans WHERE tenant = line.tenant)::text
  FROM linecover_plans AS line WHERE in_line GROUP BY tenant
)sql";

constexpr const char* kTake = R"sql(
  UPDATE linecover_plans SET lease_end_us = $4::text::bigint, version = $5::text
  WHERE tenant = $1::text AND id = (
    SELECT id FROM linecover_plans
    WHERE in_line AND tenant = $1::text
      AND lease_end_us <= least($2::text::bigint, (extract(epoch FROM now()) * 1e6)::bigint)
      AND memory_bytes <= $3::text::bigint
    ORDER BY create_us LIMIT 1 FOR UPDATE SKIP LOCKED)
  RETURNING
)sql";

constexpr const char* kSweepEntries = R"sql(
  DELETE FROM linecover_plans WHERE (tenant, id) IN (
    SELECT tenant, id FROM linecover_plans
    WHERE expire_us <= least($1::text::bigint, (extract(epoch FROM now()) * 1e6)::bigint)
    LIMIT 1000 FOR UPDATE SKIP LOCKED)
  RETURNING id
)sql";

class PostgresCatalog final : public Catalog {
 public:
  explicit PostgresCatalog(Postgres& database) : database_(database) {}

  absl::StatusOr<std::optional<PlanEntry>> Get(const std::string& tenant,
                                               const std::string& id) override {
    return First(absl::StrCat("SELECT", kEntryColumns,
                              "FROM linecover_plans WHERE tenant = $1::text AND id = $2::text"),
                 {tenant, id});
  }

  absl::StatusOr<bool> Swap(const PlanEntry& entry, const std::string& old_version) override {
    const v1::PlanStatus& status = entry.status();
    std::vector<std::string> values = {
        entry.tenant(),
        status.id(),
        entry.version(),
        absl::StrCat(UsOf(status.create_time())),
        absl::StrCat(ExpiryUsOf(entry)),
        absl::StrJoin(TermsOf(status), "\n"),
        absl::StrCat(HasRecord(entry)),
        absl::StrCat(IsInLine(entry)),
        absl::StrCat(entry.job_id().empty() ? 0 : UsOf(status.start_time())),
        absl::StrCat(entry.lease_end_us()),
        absl::StrCat(entry.memory_bytes()),
        entry.SerializeAsString()};
    if (old_version.empty()) {
      return Changes(
          absl::StrCat("INSERT INTO linecover_plans AS old", kAllColumns, "VALUES", kEntryValues,
                       "ON CONFLICT (tenant, id) DO UPDATE SET version = old.version "
                       "WHERE old.version = excluded.version"),
          values);
    }
    values.push_back(old_version);
    return Changes(
        absl::StrCat(
            "UPDATE linecover_plans SET", kAllColumns, "=", kEntryValues,
            "WHERE tenant = $1::text AND id = $2::text AND version IN ($3::text, $13::text)"),
        values);
  }

  absl::StatusOr<bool> Erase(const PlanEntry& entry) override {
    return Changes(
        "DELETE FROM linecover_plans WHERE tenant = $1::text AND id = $2::text AND version = "
        "$3::text",
        {entry.tenant(), entry.status().id(), entry.version()});
  }

  absl::StatusOr<std::vector<PlanEntry>> List(const Query& query, int64_t now_us) override {
    const std::string terms = absl::StrJoin(query.terms, "\n");
    std::vector<std::string_view> parameters = {query.tenant, query.before.id};
    if (!terms.empty()) parameters.emplace_back(terms);
    return Entries(
        absl::StrCat("SELECT", kEntryColumns,
                     "FROM linecover_plans WHERE tenant = $1::text AND (create_us, id) < (",
                     query.before.create_us, ", $2::text) AND create_us >= ", query.from_us,
                     " AND expire_us > ", now_us,
                     terms.empty() ? "" : " AND terms @> string_to_array($3::text, E'\\n')",
                     " ORDER BY create_us DESC, id DESC LIMIT ", query.count),
        parameters);
  }

  absl::StatusOr<std::vector<Line>> Lines(int64_t now_us) override {
    ASSIGN_OR_RETURN(const Postgres::Rows rows, database_.Run(kLines, {absl::StrCat(now_us)}));
    std::vector<Line> lines;
    lines.reserve(rows.size());
    for (const auto& row : rows) {
      const auto waiting = static_cast<int>(IntegerOf(row[1]));
      lines.push_back({row[0], waiting, static_cast<int>(IntegerOf(row[2])) - waiting,
                       IntegerOf(row[3]), IntegerOf(row[4])});
    }
    return lines;
  }

  // If it is sent twice, the first job waits until that lease has run out.
  absl::StatusOr<std::optional<PlanEntry>> Take(const Claim& claim, int64_t now_us) override {
    return First(absl::StrCat(kTake, kEntryColumns),
                 {claim.tenant, absl::StrCat(now_us), absl::StrCat(claim.most_bytes),
                  absl::StrCat(claim.lease_end_us), claim.version});
  }

  absl::Status Sweep(int64_t now_us) override {
    while (true) {
      ASSIGN_OR_RETURN(const Postgres::Rows rows,
                       database_.Run(kSweepEntries, {absl::StrCat(now_us)}));
      if (rows.empty()) return absl::OkStatus();
    }
  }

 private:
  absl::StatusOr<bool> Changes(const std::string& sql, const std::vector<std::string>& values) {
    ASSIGN_OR_RETURN(const Postgres::Rows rows,
                     database_.Run(sql + " RETURNING id", {values.begin(), values.end()}));
    return !rows.empty();
  }

  absl::StatusOr<std::vector<PlanEntry>> Entries(const std::string& sql,
                                                 const std::vector<std::string_view>& parameters) {
    ASSIGN_OR_RETURN(const Postgres::Rows rows, database_.Run(sql, parameters));
    std::vector<PlanEntry> entries;
    for (const auto& row : rows) {
      PlanEntry& entry = entries.emplace_back();
      if (!entry.ParseFromString(row[3]) || entry.status().id() != row[0])
        return Damaged(Kind::kPlan, row[0], "its row of linecover_plans holds no entry");
      entry.set_version(row[1]);
      entry.set_lease_end_us(IntegerOf(row[2]));
    }
    return entries;
  }

  absl::StatusOr<std::optional<PlanEntry>> First(const std::string& sql,
                                                 const std::vector<std::string_view>& parameters) {
    ASSIGN_OR_RETURN(std::vector<PlanEntry> entries, Entries(sql, parameters));
    return entries.empty() ? std::nullopt : std::optional(std::move(entries[0]));
  }

  Postgres& database_;
};

}  // namespace

std::unique_ptr<Catalog> MakePostgresCatalog(Postgres& database) {
  return std::make_unique<PostgresCatalog>(database);
}

}  // namespace linecover
