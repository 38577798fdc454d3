#pragma once

// embed.cmake defines these at build time, from the files beside it and from Leaflet.

namespace linecover {

// page.html with its style and its script in place. @POLICY@ and @DATA@ are still to be filled in.
extern const char kPageHtml[];

// In hexadecimal.
extern const char kPageStyleSha256[];
extern const char kPageScriptSha256[];

}  // namespace linecover
