#include "core/import/shared/xml.h"

#include <expat.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "core/import/limits.h"
#include "core/import/shared/encoding.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

struct Parse {
  XML_Parser parser;
  XmlHandler& handler;
  absl::Status status;
  int depth = 0;
  std::string text;

  int64_t line() const { return static_cast<int64_t>(XML_GetCurrentLineNumber(parser)); }

  // Runs `step` unless an earlier one failed, since expat may call again after it is stopped.
  static void Run(void* data, absl::FunctionRef<absl::Status(Parse&)> step) {
    Parse& parse = *static_cast<Parse*>(data);
    if (!parse.status.ok()) return;
    parse.status = step(parse);
    if (!parse.status.ok()) XML_StopParser(parse.parser, XML_FALSE);
  }
};

void OnStart(void* data, const char* name, const char** attributes) {
  Parse::Run(data, [&](Parse& parse) {
    if (++parse.depth > kMaxNesting) {
      return Invalid("elements are nested over ", kMaxNesting, " deep");
    }
    parse.text.clear();
    return parse.handler.Start(name, attributes, parse.line());
  });
}

void OnEnd(void* data, const char* name) {
  Parse::Run(data, [&](Parse& parse) {
    --parse.depth;
    return parse.handler.End(name, parse.text);
  });
}

void OnText(void* data, const char* text, int size) {
  static_cast<Parse*>(data)->text.append(text, size);
}

void OnEntity(void* data, const char*, int, const char*, int, const char*, const char*, const char*,
              const char*) {
  Parse::Run(data, [](Parse&) { return Invalid("XML entities are refused"); });
}

}  // namespace

absl::StatusOr<std::string> DecodeXml(const Reading& reading) {
  ImportOptions options = reading.options;
  const absl::string_view head = Trim(reading.file.bytes.substr(0, 200));
  const absl::string_view declaration = head.substr(0, head.find("?>"));
  if (const size_t at = declaration.find("encoding");
      absl::StartsWith(head, "<?xml") && at != absl::string_view::npos) {
    const std::vector<std::string> parts =
        absl::StrSplit(declaration.substr(at), absl::ByAnyChar("\"'"));
    // Editors convert a file and leave its declaration, so only a legacy encoding is believed.
    if (options.encoding.empty() && parts.size() > 2 &&
        !absl::StartsWithIgnoreCase(parts[1], "UTF")) {
      options.encoding = parts[1];
    }
  }
  ASSIGN_OR_RETURN(std::string text,
                   DecodeText(reading.file, {{}, {}, options, reading.context, reading.report}));
  const size_t end = absl::string_view(text).substr(0, 400).find("?>");
  if (absl::StartsWith(Trim(text), "<?xml ") && end != absl::string_view::npos) {
    std::replace_if(
        text.begin(), text.begin() + end + 2, [](char c) { return c != '\n'; }, ' ');
  }
  return text;
}

absl::string_view FindAttribute(const char** attributes, absl::string_view name) {
  for (const char** at = attributes; *at != nullptr; at += 2) {
    if (name == *at) return at[1];
  }
  return {};
}

absl::Status ParseXml(absl::string_view text, XmlHandler& handler, const Context& context) {
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate("UTF-8"),
                                                                       XML_ParserFree);
  if (parser == nullptr) return absl::ResourceExhaustedError("there is no memory to parse XML");
  Parse parse = {parser.get(), handler, absl::OkStatus(), 0, ""};
  XML_SetUserData(parser.get(), &parse);
  XML_SetElementHandler(parser.get(), OnStart, OnEnd);
  XML_SetCharacterDataHandler(parser.get(), OnText);
  XML_SetEntityDeclHandler(parser.get(), OnEntity);
  while (!text.empty()) {
    RETURN_IF_ERROR(context.Check());
    const absl::string_view chunk = text.substr(0, size_t{4} << 20);
    text.remove_prefix(chunk.size());
    if (XML_Parse(parser.get(), chunk.data(), static_cast<int>(chunk.size()), text.empty()) ==
        XML_STATUS_OK) {
      continue;
    }
    if (parse.status.ok()) parse.status = Invalid(XML_ErrorString(XML_GetErrorCode(parser.get())));
    return At(absl::StrCat("line ", parse.line()), parse.status);
  }
  return absl::OkStatus();
}

}  // namespace linecover
