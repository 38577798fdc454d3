#pragma once

#include <memory>

#include "server/store/catalog.h"
#include "server/store/postgres.h"

namespace linecover {

// On the table linecover_plans. `database` must outlive it.
std::unique_ptr<Catalog> MakePostgresCatalog(Postgres& database);

}  // namespace linecover
