// Records as rows. Each change is one statement, and a foreign key keeps networks alive.

#include <array>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/archive.h"
#include "server/store/postgres.h"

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

constexpr const char* kPutRecord = R"sql(
  INSERT INTO linecover_records (kind, id, network_id, expire_time, record)
  VALUES ($1::text, $2::text, nullif($3::text, ''), to_timestamp(nullif($4::text::bigint, 0)),
          $5::bytea)
  ON CONFLICT (kind, id) DO UPDATE
  SET network_id = excluded.network_id, expire_time = excluded.expire_time, record = excluded.record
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

class PostgresArchive final : public Archive {
 public:
  explicit PostgresArchive(const std::string& url) : database_(url) {}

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

  absl::StatusOr<bool> Put(const Label& label, const std::string& record,
                           const std::string* network) override {
    const std::string expire_s = absl::StrCat(label.expire_s);
    std::vector<std::string_view> parameters = {NameOf(label.kind), label.id, label.network_id,
                                                expire_s, record};
    if (network != nullptr) parameters.emplace_back(*network);
    const absl::Status status =
        database_.Run(absl::StrCat(network != nullptr ? kPutNetwork : "", kPutRecord), parameters)
            .status();
    if (absl::IsAborted(status)) return false;
    RETURN_IF_ERROR(status);
    return true;
  }

  absl::StatusOr<std::optional<std::string>> Get(Kind kind, const std::string& id) override {
    return kind == Kind::kNetwork
               ? Value("SELECT record FROM linecover_networks WHERE id = $1::text", {id})
               : Value(absl::StrCat("SELECT record", kOneRecord), {NameOf(kind), id});
  }

  absl::StatusOr<std::optional<std::string>> Peek(Kind kind, const std::string& id) override {
    return Value(absl::StrCat("SELECT substring(record FOR ", kLabelBytes, ")", kOneRecord),
                 {NameOf(kind), id});
  }

  absl::StatusOr<std::vector<Entry>> List(Kind kind, const std::string& after, int count) override {
    ASSIGN_OR_RETURN(Postgres::Rows rows,
                     database_.Run("SELECT id, record FROM linecover_records WHERE kind = $1::text "
                                   "AND id > $2::text ORDER BY id LIMIT $3::text::bigint",
                                   {NameOf(kind), after, absl::StrCat(count)}));
    std::vector<Entry> page;
    page.reserve(rows.size());
    for (auto& row : rows) page.push_back({std::move(row[0]), std::move(row[1])});
    return page;
  }

  absl::StatusOr<bool> Delete(Kind kind, const std::string& id) override {
    return AnyRow(absl::StrCat("DELETE", kOneRecord, " RETURNING id"), {NameOf(kind), id});
  }

  absl::Status Sweep(int64_t now_s) override {
    RETURN_IF_ERROR(Exhaust(kSweepRecords, {absl::StrCat(now_s)}));
    const absl::Status status = Exhaust(kSweepNetworks, {});
    return absl::IsAborted(status) ? absl::OkStatus() : status;  // One has just found a use.
  }

  absl::Status Ping() override {
    return database_.Run("SELECT FROM linecover_records LIMIT 0", {}, std::chrono::seconds(3))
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
};

}  // namespace

absl::StatusOr<std::unique_ptr<Archive>> OpenPostgresArchive(const std::string& url) {
  RETURN_IF_ERROR(Postgres::CheckUrl(url));
  auto archive = std::make_unique<PostgresArchive>(url);
  RETURN_IF_ERROR(archive->Migrate());
  return archive;
}

}  // namespace linecover
