// Records as rows. Each change is one statement, and a foreign key keeps networks alive. A tenant's
// name and a slash come before its rows' kinds and its networks' ids.

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/archive.h"
#include "server/store/postgres.h"
#include "server/store/postgres_catalog.h"
#include "server/store/postgres_schema.h"

namespace linecover {
namespace {

constexpr const char* kPutNetwork = R"sql(
  WITH network AS (
    INSERT INTO linecover_networks AS old VALUES ($3::text, $6::bytea)
    ON CONFLICT (id) DO UPDATE SET record = excluded.record WHERE old.record <> excluded.record)
)sql";

constexpr const char* kInsertRecord = R"sql(
  INSERT INTO linecover_records AS old (kind, id, network_id, expire_time, record)
  VALUES ($1::text, $2::text, nullif($3::text, ''), to_timestamp(nullif($4::text::bigint, 0)),
          $5::bytea)
  ON CONFLICT (kind, id) DO UPDATE
  SET network_id = excluded.network_id, expire_time = excluded.expire_time, record = excluded.record
)sql";

constexpr const char* kUpdateRecord = R"sql(
  UPDATE linecover_records SET network_id = nullif($3::text, ''), record = $5::bytea,
    expire_time = to_timestamp(nullif($4::text::bigint, 0))
  WHERE kind = $1::text AND id = $2::text
)sql";

constexpr const char* kMismatches = R"sql(
  SELECT tenant, id
  FROM (SELECT left(kind, -5) COLLATE "C" AS tenant, id, true AS stored FROM linecover_records
        WHERE kind = 'plan' OR kind LIKE '%/plan') AS records
  FULL JOIN linecover_plans USING (tenant, id)
  WHERE has_record IS NULL OR (has_record AND stored IS NULL)
  LIMIT $1::text::bigint
)sql";

// In batches, so that no statement runs long, and past the rows that another replica is at.
constexpr const char* kSweepRecords = R"sql(
  DELETE FROM linecover_records WHERE (kind, id) IN (
    SELECT kind, id FROM linecover_records
    WHERE expire_time <= least(to_timestamp($1::text::bigint), now())
    LIMIT 200 FOR UPDATE SKIP LOCKED)
  RETURNING id
)sql";

constexpr const char* kSweepNetworks = R"sql(
  DELETE FROM linecover_networks WHERE id IN (
    SELECT id FROM linecover_networks AS network
    WHERE NOT EXISTS (SELECT FROM linecover_records WHERE network_id = network.id)
    LIMIT 20 FOR UPDATE SKIP LOCKED)
  RETURNING id
)sql";

constexpr const char* kTenants = R"sql(
  SELECT DISTINCT regexp_replace(kind, '/?[a-z]+$', '')
  FROM (SELECT DISTINCT kind FROM linecover_records) AS kinds
)sql";

// $1 is what comes before the tenant's kinds. Lengths are known without reading the records.
constexpr const char* kMeasure = R"sql(
  WITH live AS (
    SELECT kind, network_id, octet_length(record) AS bytes FROM linecover_records
    WHERE kind IN ($1::text || 'graph', $1::text || 'plan', $1::text || 'job', $1::text || 'checkpoint')
      AND (expire_time IS NULL OR expire_time > to_timestamp($2::text::bigint)))
  SELECT (coalesce(sum(bytes), 0) +
          (SELECT coalesce(sum(octet_length(record)), 0) FROM linecover_networks
           WHERE id IN (SELECT network_id FROM live)))::text,
    count(*) FILTER (WHERE kind = $1::text || 'graph')::text
  FROM live
)sql";

// A standby refuses to lock rows, even none. So connections that lead to one are dropped.
constexpr const char* kPing = R"sql(
  SELECT FROM linecover_records, linecover_plans WHERE false FOR KEY SHARE;
  SELECT (extract(epoch FROM clock_timestamp()) * 1e6)::bigint::text
)sql";

constexpr const char* kOneRecord =
    " FROM linecover_records WHERE kind = $1::text AND id = $2::text";

std::string Scoped(const std::string& tenant, const std::string& name) {
  return tenant.empty() || name.empty() ? name : absl::StrCat(tenant, "/", name);
}

std::string KindOf(const Archive::Key& key) { return Scoped(key.tenant, NameOf(key.kind)); }

class PostgresArchive final : public Archive {
 public:
  explicit PostgresArchive(const std::string& url)
      : database_(url), catalog_(MakePostgresCatalog(database_)) {}

  Postgres& database() { return database_; }

  absl::StatusOr<Outcome> Put(const std::string& tenant, const Label& label,
                              const std::string& record, const std::string* network,
                              When when) override {
    const std::string kind = Scoped(tenant, NameOf(label.kind));
    const std::string network_id = Scoped(tenant, label.network_id);
    const std::string expire_s = absl::StrCat(label.expire_s);
    std::vector<std::string_view> parameters = {kind, label.id, network_id, expire_s, record};
    if (network != nullptr) parameters.emplace_back(*network);
    // The same record counts as absent, for the statement may have been sent before.
    const absl::StatusOr<bool> stored =
        AnyRow(absl::StrCat(network != nullptr ? kPutNetwork : "",
                            when == When::kPresent ? kUpdateRecord : kInsertRecord,
                            when == When::kAbsent ? " WHERE old.record = excluded.record" : "",
                            " RETURNING id"),
               parameters);
    if (absl::IsAborted(stored.status())) return Outcome::kNoNetwork;
    RETURN_IF_ERROR(stored.status());
    return *stored ? Outcome::kStored : Outcome::kNotNow;
  }

  absl::StatusOr<std::optional<std::string>> Get(const Key& key) override {
    return key.kind == Kind::kNetwork
               ? Value("SELECT record FROM linecover_networks WHERE id = $1::text",
                       {Scoped(key.tenant, key.id)})
               : Value(absl::StrCat("SELECT record", kOneRecord), {KindOf(key), key.id});
  }

  absl::StatusOr<std::optional<std::string>> Peek(const Key& key) override {
    return Value(absl::StrCat("SELECT substring(record FOR ", kHeadBytes, ")", kOneRecord),
                 {KindOf(key), key.id});
  }

  absl::StatusOr<std::vector<Record>> List(const Key& after, int count) override {
    ASSIGN_OR_RETURN(Postgres::Rows rows,
                     database_.Run("SELECT id, record FROM linecover_records WHERE kind = $1::text "
                                   "AND id > $2::text ORDER BY id LIMIT $3::text::bigint",
                                   {KindOf(after), after.id, absl::StrCat(count)}));
    std::vector<Record> page;
    page.reserve(rows.size());
    for (auto& row : rows) page.push_back({std::move(row[0]), std::move(row[1])});
    return page;
  }

  absl::StatusOr<bool> Delete(const Key& key, const std::string* only) override {
    const std::string kind = KindOf(key);
    std::vector<std::string_view> parameters = {kind, key.id};
    if (only != nullptr) parameters.emplace_back(*only);
    bool resent = false;
    ASSIGN_OR_RETURN(const Postgres::Rows rows,
                     database_.Run(absl::StrCat("DELETE", kOneRecord,
                                                only != nullptr ? " AND record = $3::bytea" : "",
                                                " RETURNING id"),
                                   parameters, Postgres::kPatience, &resent));
    // The first sending may have done it.
    return !rows.empty() || resent;
  }

  Catalog& catalog() override { return *catalog_; }

  absl::StatusOr<std::vector<PlanKey>> Mismatches(int count) override {
    ASSIGN_OR_RETURN(const Postgres::Rows rows, database_.Run(kMismatches, {absl::StrCat(count)}));
    std::vector<PlanKey> keys;
    keys.reserve(rows.size());
    for (const auto& row : rows) keys.emplace_back(row[0], row[1]);
    return keys;
  }

  absl::Status Sweep(int64_t now_s) override {
    RETURN_IF_ERROR(Exhaust(kSweepRecords, {absl::StrCat(now_s)}));
    const absl::Status status = Exhaust(kSweepNetworks, {});
    return absl::IsAborted(status) ? absl::OkStatus() : status;  // One has just found a use.
  }

  absl::StatusOr<std::vector<std::string>> Tenants() override {
    ASSIGN_OR_RETURN(Postgres::Rows rows, database_.Run(kTenants));
    std::vector<std::string> names;
    names.reserve(rows.size());
    for (auto& row : rows) names.push_back(std::move(row[0]));
    return names;
  }

  absl::StatusOr<Usage> Measure(const std::string& tenant, int64_t now_s) override {
    ASSIGN_OR_RETURN(
        const Postgres::Rows rows,
        database_.Run(kMeasure, {tenant.empty() ? "" : tenant + "/", absl::StrCat(now_s)}));
    return Usage{IntegerOf(rows[0][0]), IntegerOf(rows[0][1])};
  }

  absl::StatusOr<ClockReading> Ping() override {
    ASSIGN_OR_RETURN(const Postgres::Rows rows, database_.Run(kPing, {}, std::chrono::seconds(3)));
    return ClockReading{IntegerOf(rows[0][0])};
  }

 private:
  absl::StatusOr<bool> AnyRow(const std::string& sql,
                              const std::vector<std::string_view>& parameters) {
    ASSIGN_OR_RETURN(const Postgres::Rows rows, database_.Run(sql, parameters));
    return !rows.empty();
  }

  absl::Status Exhaust(const char* sql, const std::vector<std::string_view>& parameters) {
    for (bool more = true; more;) {
      ASSIGN_OR_RETURN(more, AnyRow(sql, parameters));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::optional<std::string>> Value(
      const std::string& sql, const std::vector<std::string_view>& parameters) {
    ASSIGN_OR_RETURN(Postgres::Rows rows, database_.Run(sql, parameters));
    return rows.empty() ? std::nullopt : std::optional(std::move(rows[0][0]));
  }

  Postgres database_;
  const std::unique_ptr<Catalog> catalog_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Archive>> OpenPostgresArchive(const std::string& url) {
  RETURN_IF_ERROR(Postgres::CheckUrl(url));
  auto archive = std::make_unique<PostgresArchive>(url);
  RETURN_IF_ERROR(Migrate(archive->database()));
  return archive;
}

}  // namespace linecover
