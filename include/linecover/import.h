#pragma once

// linecover::import: reads a network from the bytes of a map file.

#include "core/import/import.h"
