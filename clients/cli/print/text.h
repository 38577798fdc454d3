#pragma once

// Words and figures for people.

#include <string>
#include <vector>

namespace linecover::cli {

bool IsUtf8(const std::string& text);

// `text` with its control characters escaped, so that a map cannot steer the terminal.
std::string Printable(const std::string& text);

// A whole line: a label, then `text` in the second column.
std::string Row(const std::string& label, const std::string& text);

// Each line of `message`, Printable and after the program's name.
std::string ErrorLines(const std::string& message);

std::string Count(int count, const char* noun);  // "1 edge", "2 edges"
std::string Distance(double metres);             // "840 m", "12.5 km"
std::string Duration(double seconds);            // "4 min 05 s", "2 h 30 min"
std::string Percent(double share);               // "4.2%"

// A bound this far off mostly shows the driving and the ways out that it knows nothing of.
bool IsLoose(double value, double bound);
// How far `value` is above `bound`, as a Percent, or "loose".
std::string Gap(double value, double bound);

// Those of `known` that `typed` is most likely a slip for, or the start of. None if none is near.
std::vector<std::string> Nearest(const std::string& typed, const std::vector<std::string>& known);

}  // namespace linecover::cli
