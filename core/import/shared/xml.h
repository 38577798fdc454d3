#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/import/reader.h"

namespace linecover {

// The reading's file as for DecodeText, but by its declared encoding unless it has a byte-order
// mark or the option is set. The result has no XML declaration, and keeps its line numbers.
absl::StatusOr<std::string> DecodeXml(const Reading& reading);

// The value of one of the attributes that XmlHandler::Start is given; empty if there is none.
absl::string_view FindAttribute(const char** attributes, absl::string_view name);

// Receives the elements of a document. An error ends the parse.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;

  // `attributes` has names and values in turn, and then null.
  virtual absl::Status Start(absl::string_view /*name*/, const char** /*attributes*/,
                             int64_t /*line*/) {
    return absl::OkStatus();
  }
  // `text` is what came since the last start tag.
  virtual absl::Status End(absl::string_view /*name*/, absl::string_view /*text*/) {
    return absl::OkStatus();
  }
};

// Parses UTF-8 `text`, refusing entities and deep nesting. Errors name their line. With a plain
// XmlHandler, this only checks the text.
absl::Status ParseXml(absl::string_view text, XmlHandler& handler, const Context& context);

}  // namespace linecover
