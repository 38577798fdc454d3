#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"

struct pg_conn;

namespace linecover {

// Statements on a PostgreSQL database, through connections that are made as needed and kept for
// reuse. Of the URL's hosts, they go to the one that takes writes. Safe to share between threads.
// No error repeats the URL, which may hold a password.
//
// An outage is UNAVAILABLE, a full disk RESOURCE_EXHAUSTED, and a broken foreign key ABORTED.
class Postgres {
 public:
  using Rows = std::vector<std::vector<std::string>>;

  static constexpr std::chrono::seconds kPatience{15};

  // OK if libpq can read `url`, and will not mistake a part of its password for something else.
  static absl::Status CheckUrl(const std::string& url);

  explicit Postgres(std::string url) : url_(std::move(url)) {}

  // Parameters and results must be of type text or bytea. A statement may be sent twice, if its
  // connection breaks, which sets `resent`. One that outlasts the patience is cancelled. Without
  // parameters, `sql` may hold several, which form one transaction.
  absl::StatusOr<Rows> Run(const std::string& sql,
                           const std::vector<std::string_view>& parameters = {},
                           std::chrono::seconds patience = kPatience, bool* resent = nullptr);

 private:
  using Connection = std::unique_ptr<pg_conn, void (*)(pg_conn*)>;

  absl::StatusOr<Connection> Connect() const;
  // Null if there is none.
  Connection TakeIdle();

  const std::string url_;
  std::mutex mutex_;
  std::vector<std::pair<Connection, std::chrono::steady_clock::time_point>>
      idle_;  // And since when.
};

// Of a value that was cast to text. Zero for null.
int64_t IntegerOf(const std::string& text);

}  // namespace linecover
