#pragma once

namespace linecover {

// The only argument of a linecoverd that is a search process.
inline constexpr const char* kSearchProcessArgument = "--search-process";

// The life of such a process: it runs the searches that arrive on standard input, which is a
// socket, and exits when the server has gone.
[[noreturn]] void ServeSearches();

}  // namespace linecover
