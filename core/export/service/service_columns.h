#pragma once

// What the table, the layer and the page of an audit say of each pass.

#include <nlohmann/json.hpp>

#include "core/model/audit.h"

namespace linecover {

// By the names of the table's columns, in their order. What is not known is null.
nlohmann::ordered_json FieldsOf(const Network& network, const ServiceRecord& record);

}  // namespace linecover
