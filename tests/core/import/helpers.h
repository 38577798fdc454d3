#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <stdexcept>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/import/import.h"

namespace linecover {

// A map that must load.
inline Imported LoadFiles(const std::vector<InputFile>& files, const ImportOptions& options = {}) {
  absl::StatusOr<Imported> imported = ImportNetwork(files, options);
  if (!imported.ok()) throw std::runtime_error(imported.status().ToString());
  return *std::move(imported);
}
inline Imported LoadText(const std::string& bytes, const ImportOptions& options = {}) {
  return LoadFiles({InputFile{"map", bytes}}, options);
}

// The message that a map is refused with.
inline std::string Refusal(const std::string& bytes, const ImportOptions& options = {},
                           std::vector<InputFile> sidecars = {}) {
  sidecars.insert(sidecars.begin(), {"map", bytes});
  const absl::Status status = ImportNetwork(sidecars, options).status();
  return absl::IsInvalidArgument(status) ? std::string(status.message()) : "(not refused)";
}

// "id:source-target=metres" for each edge, with ">" for "-" if it is one-way.
inline std::string Describe(const Imported& imported) {
  const Network& network = imported.network;
  std::string text;
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    const Edge& edge = network.edge(id);
    absl::StrAppend(&text, id == 0 ? "" : " ", network.edge_name(id), ":",
                    network.vertex_name(edge.source), edge.oneway ? ">" : "-",
                    network.vertex_name(edge.target), "=", ToMetres(edge.length));
  }
  return text;
}

inline std::string Warnings(const Imported& imported) {
  return absl::StrJoin(imported.report.warnings, "\n");
}

inline double LengthM(const Imported& imported) {
  return ToMetres(Summarise(imported.network).length);
}

}  // namespace linecover
