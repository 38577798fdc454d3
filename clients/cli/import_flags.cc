#include "clients/cli/import_flags.h"

#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "clients/cli/files.h"

namespace linecover::cli {

Flags ImportFlags(ImportSettings& settings) {
  v1::ImportOptions& options = settings.options;
  return {
      {"--profile", "drive|cycle|walk", "Which OpenStreetMap ways to read (default: drive)",
       [&options](const std::string& value) {
         v1::OsmProfile profile{};
         if (!v1::OsmProfile_Parse("OSM_PROFILE_" + absl::AsciiStrToUpper(value), &profile)) {
           return absl::InvalidArgumentError(
               absl::StrCat("\"", value, "\" is not one of drive, cycle, walk"));
         }
         options.set_profile(profile);
         return absl::OkStatus();
       }},
      {"--highway", "CLASS,...", "OpenStreetMap highway classes to read, in place of a profile's",
       [&options](const std::string& value) {
         for (const absl::string_view name : absl::StrSplit(value, ',')) {
           options.add_highway_classes(std::string(name));
         }
         return absl::OkStatus();
       },
       /*repeatable=*/true},
  };
}

absl::StatusOr<std::vector<v1::File>> ReadMapFiles(const std::string& path,
                                                   const ImportSettings& /*settings*/) {
  absl::StatusOr<v1::File> map = ReadFile(path);
  if (!map.ok()) return map.status();
  std::vector<v1::File> files;
  files.push_back(*std::move(map));
  return files;
}

}  // namespace linecover::cli
