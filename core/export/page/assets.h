#pragma once

#include <string>

namespace linecover {

struct PageAssets {
  const char* html;  // With its style and its script in place.
  // In hexadecimal.
  const char* style_sha256;
  const char* script_sha256;
};

// embed.cmake defines these at build time, from their files and from Leaflet.
extern const PageAssets kPlanPage;
extern const PageAssets kServicePage;

// With `json` as its data. It may fetch nothing but images from `origin`, if that is not empty.
std::string FillPage(const PageAssets& page, const std::string& json,
                     const std::string& origin = "");

}  // namespace linecover
