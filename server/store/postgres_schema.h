#pragma once

#include "absl/status/status.h"
#include "server/store/postgres.h"

namespace linecover {

// Makes the tables, or brings them up to this release. Replicas may do so at the same time.
absl::Status Migrate(Postgres& database);

}  // namespace linecover
