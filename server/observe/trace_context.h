#pragma once

#include <string>
#include <string_view>

namespace linecover {

// The W3C traceparent of work that is done for `parent`: the same trace and sampling, with a new
// span. If `parent` is empty or not valid, it starts a new trace.
std::string ChildTraceparent(std::string_view parent);

}  // namespace linecover
