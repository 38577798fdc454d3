#pragma once

// Networks and plans as the content of records, exactly and back. storage.proto is the format.

#include <memory>
#include <optional>
#include <string>

#include "core/graph/network.h"
#include "server/store/plan_entry.h"
#include "server/store/stored.h"

namespace linecover {

std::string EncodeNetwork(const Network& network);
// Nothing if `content` is no whole network.
std::optional<Network> DecodeNetwork(const std::string& content);

// Without its id, expiry and network, which its record's label holds.
std::string EncodePlan(const StoredPlan& stored);
// Of a plan that has no graph, time or origin yet.
std::string EncodePlan(const Plan& plan);
// Nothing if `content` is no whole plan on `network`.
std::optional<StoredPlan> DecodePlan(const std::string& content,
                                     std::shared_ptr<const Network> network);
// What that content tells of the plan's entry.
std::optional<PlanEntry> DecodeEntry(const std::string& content);

}  // namespace linecover
