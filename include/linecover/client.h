#pragma once

// linecover::client: calls a linecoverd.

#include "clients/cpp/client.h"
