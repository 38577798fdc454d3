// A table as open-data portals give it in JSON: a list of records, alone or inside an answer, or
// Socrata's and CKAN's rows with their columns named apart.

#include <nlohmann/json.hpp>

#include "absl/container/flat_hash_map.h"
#include "core/import/limits.h"
#include "core/import/shared/json.h"
#include "core/import/shared/text.h"
#include "core/import/table/edge_list.h"
#include "core/import/table/point_columns.h"
#include "core/import/table/point_list.h"

namespace linecover {
namespace {

using nlohmann::json;

class JsonRecords {
 public:
  absl::Status Find(const json& file) {
    const json& answer = file.contains("result") ? file["result"] : file;
    if (answer.is_array()) rows_ = &answer;
    for (const char* key : {"data", "results", "records"}) {
      if (answer.contains(key) && answer[key].is_array()) rows_ = &answer[key];
    }
    if (rows_ == nullptr || rows_->empty()) return Invalid("the JSON holds no list of records");
    for (const char* key : {"total_count", "total", "nhits"}) {
      if (answer.contains(key) && answer[key].is_number()) total_ = answer[key];
    }
    if (rows_->front().is_array()) {
      const bool socrata = answer.contains("meta");
      for (const json& column :
           socrata ? answer["meta"].at("view").at("columns") : answer.at("fields"))
        header_.push_back(column.at(socrata ? "fieldName" : "id"));
    }
    for (const json& row : *rows_) {
      ForEachMember(row, [&](const std::string& name, const json&) {
        if (columns_.try_emplace(name, header_.size()).second) header_.push_back(name);
      });
      if (header_.size() > kMaxColumns) return Invalid("more than ", kMaxColumns, " columns");
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Table> ToTable(const Reading& reading) const {
    if (total_ > static_cast<double>(rows_->size())) {
      reading.Warn("the file says that it is incomplete: it holds ", rows_->size(), " of ", total_,
                   " records");
    }
    Table table(header_, "record");
    std::vector<std::string> cells;
    for (const json& row : *rows_) {
      RETURN_IF_ERROR(reading.Poll(table.row_count()));
      cells.assign(header_.size(), "");
      for (size_t i = 0; row.is_array() && i < std::min(row.size(), cells.size()); ++i)
        cells[i] = TextOfJson(row[i]);
      ForEachMember(row, [&](const std::string& name, const json& value) {
        cells[columns_.at(name)] = TextOfJson(value);
      });
      RETURN_IF_ERROR(table.AddRow({cells.begin(), cells.end()}, table.row_count()));
    }
    return table;
  }

 private:
  // With those that a record keeps one level down.
  template <typename Visit>
  static void ForEachMember(const json& row, Visit visit) {
    if (!row.is_object()) return;
    for (const auto& [name, value] : row.items()) {
      if (value.is_object() && IsOneOf(name, "fields properties attributes")) {
        for (const auto& [inner, inner_value] : value.items()) visit(inner, inner_value);
      } else if (name != "geometry" || !row.contains("fields")) {  // That one is only the middle.
        visit(name, value);
      }
    }
  }

  const json* rows_ = nullptr;
  double total_ = 0;
  std::vector<std::string> header_;
  absl::flat_hash_map<std::string, size_t> columns_;
};

absl::StatusOr<Table> ParseJsonTable(const Reading& reading) {
  ASSIGN_OR_RETURN(const json file, ParseJsonTree(reading));
  JsonRecords records;
  RETURN_IF_ERROR(CatchJsonErrors([&] { return records.Find(file); }));
  return records.ToTable(reading);
}

}  // namespace

absl::StatusOr<Network> ReadJsonTable(const Reading& reading) {
  ASSIGN_OR_RETURN(const Table table, ParseJsonTable(reading));
  // Socrata's API gives so many unless it is asked for more.
  if (table.row_count() == 1000)
    reading.Warn("the file has exactly 1000 records, so it may be one page of its portal's answer");
  if (IsEdgeTable(table, reading.options.fields)) return ReadEdgeTable(table, {}, reading);
  const bool points = FindAxes(table.keys(), "") != nullptr;
  if (points && ListsTowers(table, reading.options.fields)) return ReadTowerTable(table, reading);
  return Invalid("the records have neither lines nor a source and a target, but only ",
                 QuoteList(table.header()), points ? ToReadTowers() : "");
}

}  // namespace linecover
