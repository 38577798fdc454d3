#pragma once

#include <string>

#include "core/graph/network.h"

namespace linecover {

// "g-" and 128 bits of the SHA-256 of everything that a network holds, in its own order. Networks
// with one id give the same plans, whichever file they came from.
std::string GraphId(const Network& network);

// "p-" and RandomHex.
std::string NewPlanId();

// The id of the one plan that a tenant's request id gives.
std::string PlanIdFor(const std::string& tenant, const std::string& request_id);

// 128 random bits.
std::string RandomHex();

bool IsGraphId(const std::string& text);
bool IsPlanId(const std::string& text);

// 1 to 63 letters, digits, '.', '_' and '-' that start with a letter or digit, but not with "g-".
bool IsGraphName(const std::string& text);
// 1 to 63 small letters, digits and '-' that start with a letter or digit.
bool IsTenantName(const std::string& text);

}  // namespace linecover
