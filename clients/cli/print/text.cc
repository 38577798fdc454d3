#include "clients/cli/print/text.h"

#include <google/protobuf/stubs/common.h>

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"

namespace linecover::cli {
namespace {

// How many letters must be added, dropped, replaced or swapped with a neighbour.
size_t Slips(const std::string& a, const std::string& b) {
  std::vector slips(a.size() + 1, std::vector<size_t>(b.size() + 1));
  for (size_t i = 0; i <= a.size(); ++i) {
    for (size_t j = 0; j <= b.size(); ++j) {
      size_t& least = slips[i][j] = std::max(i, j);
      if (i == 0 || j == 0) continue;
      least = std::min({slips[i - 1][j] + 1, slips[i][j - 1] + 1,
                        slips[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        least = std::min(least, slips[i - 2][j - 2] + 1);
      }
    }
  }
  return slips.back().back();
}

std::string Letters(const std::string& word) {
  return absl::AsciiStrToLower(word.substr(std::min(word.find_first_not_of('-'), word.size())));
}

}  // namespace

bool IsUtf8(const std::string& text) {
  return google::protobuf::internal::IsStructurallyValidUTF8(text);
}

std::string Printable(const std::string& text) {
  std::string out;
  for (const char byte : text) {
    // UTF-8 has a second set of control characters, from C2 80 to C2 9F.
    const auto code = static_cast<unsigned char>(byte);
    const bool second_set = out.ends_with('\xC2') && code >= 0x80 && code <= 0x9F;
    if (second_set) out.pop_back();
    out += second_set || absl::ascii_iscntrl(code) ? absl::StrFormat("\\x%02x", code)
                                                   : std::string(1, byte);
  }
  return out;
}

std::string Row(const std::string& label, const std::string& text) {
  return absl::StrFormat("%-9s %s\n", label, text);
}

std::string ErrorLines(const std::string& message) {
  std::string lines;
  for (const absl::string_view line : absl::StrSplit(message, '\n')) {
    absl::StrAppend(&lines, "linecover: ", Printable(std::string(line)), "\n");
  }
  return lines;
}

std::string Count(int count, const char* noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

std::string Distance(double metres) {
  if (metres < 10'000) return absl::StrFormat("%.0f m", metres);
  return absl::StrFormat("%.1f km", metres / 1000);
}

std::string Duration(double seconds) {
  const double whole = std::round(seconds);
  if (whole < 60) return absl::StrFormat("%.3g s", seconds);
  if (whole < 3600) {
    return absl::StrFormat("%.0f min %02.0f s", std::floor(whole / 60), std::fmod(whole, 60));
  }
  const double minutes = std::round(seconds / 60);
  return absl::StrFormat("%.0f h %02.0f min", std::floor(minutes / 60), std::fmod(minutes, 60));
}

std::string Percent(double share) { return absl::StrFormat("%.1f%%", 100 * share); }

bool IsLoose(double value, double bound) { return value > 1.7 * bound; }

std::string Gap(double value, double bound) {
  if (IsLoose(value, bound)) return "loose";
  return Percent(bound > 0 ? std::max(0.0, value / bound - 1) : 0);
}

std::vector<std::string> Nearest(const std::string& typed, const std::vector<std::string>& known) {
  const std::string letters = Letters(typed);
  size_t least = letters.size() < 3 ? 0 : letters.size() < 7 ? 1 : 2;
  std::vector<std::string> nearest;
  for (const std::string& word : known) {
    const std::string own = Letters(word);
    size_t slips = Slips(letters, own);
    if (std::min(letters.size(), own.size()) >= 3 &&
        (own.starts_with(letters) || letters.starts_with(own))) {
      slips = std::min(slips, letters.size() < 7 ? size_t{1} : size_t{2});
    }
    if (slips < least) nearest.clear();
    least = std::min(least, slips);
    if (slips == least) nearest.push_back(word);
  }
  return nearest;
}

}  // namespace linecover::cli
