#pragma once

// linecover::export: writes networks and plans as files.

#include "core/export/export.h"
