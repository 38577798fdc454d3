// Records as rows. Each change is one statement, and a foreign key keeps networks alive. A tenant's
// name and a slash come before its rows' kinds and its networks' ids.

#include <array>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/archive.h"
#include "server/store/postgres.h"
#include "server/store/postgres_catalog.h"

namespace linecover {
namespace {

struct Migration {
  // The least schema version that a server must know to use the result. So that replicas can be
  // upgraded in turn and rolled back, it should be that of the release before.
  int oldest_reader = 0;
  const char* sql = nullptr;
};

// Schema version N is what the first N of these make. One that has been released never changes.
constexpr std::array kMigrations = {Migration{1, R"sql(
  CREATE TABLE linecover_networks (
    id text COLLATE "C" PRIMARY KEY,
    record bytea NOT NULL);
  CREATE TABLE linecover_records (
    kind text NOT NULL,
    id text COLLATE "C" NOT NULL,
    network_id text COLLATE "C" REFERENCES linecover_networks,
    expire_time timestamptz,
    record bytea NOT NULL,
    PRIMARY KEY (kind, id));
  CREATE INDEX ON linecover_records (network_id);
  CREATE INDEX ON linecover_records (expire_time);
  -- Records come compressed.
  ALTER TABLE linecover_networks ALTER record SET STORAGE EXTERNAL;
  ALTER TABLE linecover_records ALTER record SET STORAGE EXTERNAL;
)sql"},
                                    Migration{1, R"sql(
  CREATE TABLE linecover_plans (
    tenant text COLLATE "C" NOT NULL,
    id text COLLATE "C" NOT NULL,
    version text NOT NULL,
    create_us bigint NOT NULL,
    expire_us bigint NOT NULL,
    terms text[] NOT NULL,
    has_record boolean NOT NULL,
    in_line boolean NOT NULL,
    job_start_us bigint,
    lease_end_us bigint NOT NULL,
    memory_bytes bigint NOT NULL,
    entry bytea NOT NULL,
    PRIMARY KEY (tenant, id));
  CREATE INDEX ON linecover_plans (tenant, create_us, id);
  CREATE INDEX ON linecover_plans USING gin (terms);
  CREATE INDEX ON linecover_plans (expire_us);
  CREATE INDEX ON linecover_plans (tenant, create_us) WHERE in_line;
  CREATE INDEX ON linecover_plans (tenant, job_start_us) WHERE job_start_us IS NOT NULL;
)sql"}};

constexpr const char* kBeginMigration = R"sql(
  SELECT pg_advisory_xact_lock(hashtext('linecover_migrations'));
  CREATE TABLE IF NOT EXISTS linecover_migrations (
    version integer PRIMARY KEY,
    oldest_reader integer NOT NULL,
    apply_time timestamptz NOT NULL DEFAULT now());
)sql";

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
    SELECT kind, id FROM linecover_records WHERE expire_time <= to_timestamp($1::text::bigint)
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

  absl::Status Migrate() {
    while (true) {
      ASSIGN_OR_RETURN(const size_t version, Greatest("version"));
      if (version >= kMigrations.size()) break;
      // Of replicas that start together, all but one fail at the INSERT, and look again.
      const Migration& next = kMigrations[version];
      absl::Status status =
          database_
              .Run(absl::StrCat(kBeginMigration, "INSERT INTO linecover_migrations VALUES (",
                                version + 1, ", ", next.oldest_reader, ");", next.sql))
              .status();
      if (!status.ok() && Greatest("version").value_or(version) == version) return status;
    }
    ASSIGN_OR_RETURN(const size_t oldest_reader, Greatest("oldest_reader"));
    if (oldest_reader <= kMigrations.size()) return absl::OkStatus();
    return absl::FailedPreconditionError(absl::StrCat(
        "the store needs a later linecoverd, one that knows schema version ", oldest_reader));
  }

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

  absl::StatusOr<std::vector<Entry>> List(const Key& after, int count) override {
    ASSIGN_OR_RETURN(Postgres::Rows rows,
                     database_.Run("SELECT id, record FROM linecover_records WHERE kind = $1::text "
                                   "AND id > $2::text ORDER BY id LIMIT $3::text::bigint",
                                   {KindOf(after), after.id, absl::StrCat(count)}));
    std::vector<Entry> page;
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

  absl::Status Ping() override {
    // A standby refuses to lock rows, even none. So connections that lead to one are dropped.
    return database_
        .Run("SELECT FROM linecover_records, linecover_plans WHERE false FOR KEY SHARE", {},
             std::chrono::seconds(3))
        .status();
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

  // The greatest value in a column of linecover_migrations, or zero.
  absl::StatusOr<size_t> Greatest(const char* column) {
    ASSIGN_OR_RETURN(const bool begun,
                     AnyRow("SELECT 1 WHERE to_regclass('linecover_migrations') IS NOT NULL", {}));
    if (!begun) return 0;
    ASSIGN_OR_RETURN(const std::optional<std::string> text,
                     Value(absl::StrCat("SELECT max(", column, ") FROM linecover_migrations"), {}));
    size_t number = 0;
    return absl::SimpleAtoi(text.value_or(""), &number) ? number : 0;
  }

  Postgres database_;
  const std::unique_ptr<Catalog> catalog_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Archive>> OpenPostgresArchive(const std::string& url) {
  RETURN_IF_ERROR(Postgres::CheckUrl(url));
  auto archive = std::make_unique<PostgresArchive>(url);
  RETURN_IF_ERROR(archive->Migrate());
  return archive;
}

}  // namespace linecover
