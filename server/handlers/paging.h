#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/base/fault.h"

namespace linecover {

Fault BadPageToken();

// How many items to put on a page: `usual` if `requested` is zero, and ten times that at most.
int PageSize(int requested, int usual, std::vector<Fault>& faults);

// A token that holds `position`, and is good only for the same `query`.
std::string PageToken(const std::string& query, const std::string& position);

// The position in `token`. Empty for no token, or for a bad one, which also adds a fault.
std::string PagePosition(const std::string& query, const std::string& token,
                         std::vector<Fault>& faults);

// As PagePosition, for lists that are read by offset. No token is offset 0.
uint64_t PageOffset(const std::string& query, const std::string& token, std::vector<Fault>& faults);

}  // namespace linecover
