#include "server/store/postgres_schema.h"

#include <array>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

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

// The grant that this role lacks, if any. With no schema that it may use, it has no current one.
constexpr const char* kMissingGrant = R"sql(
  SELECT format('GRANT USAGE, CREATE ON SCHEMA %I TO %I', coalesce(current_schema(), 'public'),
                current_user)
  WHERE NOT coalesce(has_schema_privilege(current_schema(), 'CREATE'), false)
)sql";

// The greatest value in a column of linecover_migrations, or zero.
absl::StatusOr<size_t> Greatest(const char* column, Postgres& database) {
  ASSIGN_OR_RETURN(Postgres::Rows rows,
                   database.Run("SELECT 1 WHERE to_regclass('linecover_migrations') IS NOT NULL"));
  if (rows.empty()) return 0;
  ASSIGN_OR_RETURN(
      rows, database.Run(absl::StrCat("SELECT max(", column, ") FROM linecover_migrations")));
  return IntegerOf(rows[0][0]);
}

absl::Status Explained(const absl::Status& failure, Postgres& database) {
  const Postgres::Rows grant = database.Run(kMissingGrant).value_or(Postgres::Rows());
  if (grant.empty()) return failure;
  return absl::PermissionDeniedError(absl::StrCat(
      "the store's role may not make its tables. In that database, and as its owner, run: ",
      grant[0][0]));
}

}  // namespace

absl::Status Migrate(Postgres& database) {
  while (true) {
    ASSIGN_OR_RETURN(const size_t version, Greatest("version", database));
    if (version >= kMigrations.size()) break;
    // Of replicas that start together, all but one fail at the INSERT, and look again.
    const Migration& next = kMigrations[version];
    const absl::Status status =
        database
            .Run(absl::StrCat(kBeginMigration, "INSERT INTO linecover_migrations VALUES (",
                              version + 1, ", ", next.oldest_reader, ");", next.sql))
            .status();
    if (!status.ok() && Greatest("version", database).value_or(version) == version)
      return Explained(status, database);
  }
  ASSIGN_OR_RETURN(const size_t oldest_reader, Greatest("oldest_reader", database));
  if (oldest_reader <= kMigrations.size()) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "the store needs a later linecoverd, one that knows schema version ", oldest_reader));
}

}  // namespace linecover
