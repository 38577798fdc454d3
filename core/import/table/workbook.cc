// XLSX and ODS. Each sheet is read as the CSV file that it would be saved as.

#include <deque>

#include "absl/strings/str_replace.h"
#include "core/import/limits.h"
#include "core/import/shared/text.h"
#include "core/import/table/edge_list.h"
#include "core/import/vector/layers.h"

namespace linecover {
namespace {

// Its lines are numbered as the sheet's rows are.
std::string CsvOf(const Layer& sheet) {
  constexpr int64_t kMaxSheetRows = 1 << 24;
  std::string text;
  int64_t line = 1;
  auto cell = sheet.cells.begin();
  for (const int64_t number : sheet.numbers) {
    for (; line < std::min(number, kMaxSheetRows); ++line) text += '\n';
    for (size_t i = 0; i < sheet.fields.size(); ++i) {
      absl::StrAppend(&text, i == 0 ? "\"" : ",\"",
                      absl::StrReplaceAll(Trim(*cell++), {{"\"", "\"\""}}), "\"");
    }
    text += '\n';
    ++line;
  }
  return text;
}

}  // namespace

absl::StatusOr<Network> ReadWorkbook(const Reading& reading) {
  std::deque<std::string> replies;
  ASSIGN_OR_RETURN(const std::vector<Layer> sheets,
                   ReadLayers(reading, gdal::Wanted::kRows, replies));
  ImportOptions options = reading.options;
  options.encoding.clear();
  Reading tables = {{}, {}, options, reading.context, reading.report};
  std::deque<std::string> texts;
  std::vector<std::string> with_edges;
  for (const Layer& sheet : sheets) {
    if (sheet.numbers.empty()) continue;
    const FileView file = {sheet.name, texts.emplace_back(CsvOf(sheet)), Format::kTable};
    if (!HasEdgeHeader(file, tables)) {
      tables.sidecars.push_back(file);
      continue;
    }
    with_edges.push_back(sheet.name);
    tables.file = file;
  }
  if (with_edges.size() > 1) {
    return Invalid("the sheets ", QuoteList(with_edges), " all have edges; choose one with ",
                   OptionName("layer"));
  }
  if (texts.empty()) return Invalid("the workbook is empty");
  if (with_edges.empty()) {
    tables.file = tables.sidecars[0];
    tables.sidecars.erase(tables.sidecars.begin());
  }
  tables.sidecars.insert(tables.sidecars.end(), reading.sidecars.begin(), reading.sidecars.end());
  absl::StatusOr<Network> network = ReadEdgeList(tables);
  if (network.ok()) return network;
  return At(absl::StrCat("sheet ", Quote(tables.file.name)), network.status());
}

}  // namespace linecover
