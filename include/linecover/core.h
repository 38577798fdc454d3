#pragma once

// linecover::core: builds networks, and plans missions on them.

#include "core/graph/network_builder.h"
#include "core/mission/planner.h"
