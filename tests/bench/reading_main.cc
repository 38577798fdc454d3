// For reading.py: reads one map and its sidecars on one thread, and prints what it cost as JSON.

#include <sys/resource.h>

#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

#include "core/import/import.h"

namespace {

// Of this program alone: getrusage would count the process that started it too.
double PeakMib() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word && word != "VmHWM:";) continue;
  double kib = 0;
  status >> kib;
  return kib / 1024;
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<linecover::InputFile> files;
  for (int i = 1; i < argc; ++i) {
    std::error_code error;
    const auto size = std::filesystem::file_size(argv[i], error);
    std::string bytes(error ? 0 : size, '\0');
    std::ifstream(argv[i], std::ios::binary).read(bytes.data(), std::ssize(bytes));
    files.push_back({argv[i], std::move(bytes)});
  }
  const auto start = linecover::Clock::now();
  const auto imported = linecover::ImportNetwork(files, {});
  const double seconds = linecover::SecondsSince(start);
  if (!imported.ok()) {
    std::cerr << imported.status().message() << "\n";
    return 1;
  }
  rusage gdal = {};
  getrusage(RUSAGE_CHILDREN, &gdal);
  std::cout << "{\"seconds\": " << seconds << ", \"mib\": " << PeakMib()
            << ", \"gdal_mib\": " << gdal.ru_maxrss / 1024
            << ", \"edges\": " << imported->network.edge_count() << "}\n";
  return 0;
}
