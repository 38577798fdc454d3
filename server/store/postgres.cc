#include "server/store/postgres.h"

#include <libpq-fe.h>
#include <poll.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <thread>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace linecover {
namespace {

constexpr auto kCancelPatience = std::chrono::seconds(2);
constexpr int kMostCancels = 64;
constexpr auto kMaxIdleTime = std::chrono::seconds(10);
// A large value gets one more second of patience for each of these.
constexpr size_t kSlowBytesPerSecond = 5'000'000;

using Result = std::unique_ptr<PGresult, void (*)(PGresult*)>;

std::string FirstLine(const char* message) {
  const std::string text = message != nullptr ? message : "";
  return std::string(absl::StripAsciiWhitespace(text.substr(0, text.find('\n'))));
}

absl::Status Outage(const std::string& cause) {
  return absl::UnavailableError("the store is unavailable: " + cause);
}

absl::Status Broken(PGconn* connection) { return Outage(FirstLine(PQerrorMessage(connection))); }

absl::Status StatusOf(const PGresult* result) {
  const ExecStatusType outcome = PQresultStatus(result);
  if (outcome == PGRES_COMMAND_OK || outcome == PGRES_TUPLES_OK) return absl::OkStatus();
  const std::string state = FirstLine(PQresultErrorField(result, PG_DIAG_SQLSTATE));
  const std::string cause = FirstLine(PQresultErrorMessage(result));
  if (state == "53100") return absl::ResourceExhaustedError("the store's disk is full: " + cause);
  if (state == "23503") return absl::AbortedError(cause);
  if (state == "XX001" || state == "XX002") {
    return absl::DataLossError("the store is corrupt: " + cause);
  }
  // Connections, a read-only standby, conflicts, resources, shutdowns and I/O.
  constexpr std::array kPassing = {"08", "25006", "40", "53", "55P03", "57", "58"};
  if (state.empty() ||
      std::ranges::any_of(kPassing, [&](const char* start) { return state.starts_with(start); })) {
    return Outage(cause);
  }
  return absl::InternalError("the store refused a statement: " + cause);
}

// libpq's blocking calls would wait for ever on a server that hangs.
absl::Status Await(PGconn* connection, short events, std::chrono::seconds patience) {
  pollfd socket = {PQsocket(connection), events, 0};
  const int ready = poll(&socket, 1, static_cast<int>(patience.count() * 1000));
  if (ready == 0) {
    return absl::DeadlineExceededError(
        absl::StrCat("PostgreSQL gave no answer in ", patience.count(), " s"));
  }
  if ((ready < 0 && errno != EINTR) || PQconsumeInput(connection) == 0) return Broken(connection);
  return absl::OkStatus();
}

bool Send(PGconn* connection, const std::string& sql,
          const std::vector<std::string_view>& parameters) {
  if (parameters.empty()) return PQsendQuery(connection, sql.c_str()) != 0;
  constexpr int kBinary = 1;
  std::vector<const char*> values;
  std::vector<int> lengths;
  for (const std::string_view parameter : parameters) {
    values.push_back(parameter.empty() ? "" : parameter.data());
    lengths.push_back(static_cast<int>(parameter.size()));
  }
  const std::vector<int> formats(parameters.size(), kBinary);
  return PQsendQueryParams(connection, sql.c_str(), static_cast<int>(values.size()), nullptr,
                           values.data(), lengths.data(), formats.data(), kBinary) != 0;
}

Postgres::Rows RowsOf(const PGresult* result) {
  Postgres::Rows rows(PQntuples(result));
  for (int row = 0; row < std::ssize(rows); ++row) {
    for (int column = 0; column < PQnfields(result); ++column) {
      rows[row].emplace_back(PQgetvalue(result, row, column), PQgetlength(result, row, column));
    }
  }
  return rows;
}

// The rows of the last statement.
absl::StatusOr<Postgres::Rows> Exchange(PGconn* connection, const std::string& sql,
                                        const std::vector<std::string_view>& parameters,
                                        std::chrono::seconds patience) {
  if (!Send(connection, sql, parameters)) return Broken(connection);
  for (int unsent = PQflush(connection); unsent != 0; unsent = PQflush(connection)) {
    if (unsent < 0) return Broken(connection);
    RETURN_IF_ERROR(Await(connection, POLLIN | POLLOUT, patience));
  }
  absl::Status status;
  Postgres::Rows rows;
  while (true) {
    while (PQisBusy(connection) != 0) RETURN_IF_ERROR(Await(connection, POLLIN, patience));
    const Result result(PQgetResult(connection), PQclear);
    if (result == nullptr) break;
    status.Update(StatusOf(result.get()));
    rows = RowsOf(result.get());
  }
  RETURN_IF_ERROR(status);
  return rows;
}

// A backend that waits for a lock or a standby does not notice that its connection has closed, so
// it would stay. PQcancel has no timeout, hence the thread.
void Cancel(PGconn* connection) {
  static std::atomic<int> under_way = 0;
  if (under_way >= kMostCancels) return;
  const std::shared_ptr<PGcancel> cancel(PQgetCancel(connection), PQfreeCancel);
  if (cancel == nullptr) return;
  std::thread([cancel] {
    ++under_way;
    std::array<char, 256> error = {};
    PQcancel(cancel.get(), error.data(), error.size());
    --under_way;
  }).detach();
  Await(connection, POLLIN, kCancelPatience).IgnoreError();
}

}  // namespace

int64_t IntegerOf(const std::string& text) {
  int64_t number = 0;
  return absl::SimpleAtoi(text, &number) ? number : 0;
}

absl::Status Postgres::CheckUrl(const std::string& url) {
  PQconninfoOption* options = PQconninfoParse(url.c_str(), nullptr);
  const bool parsed = options != nullptr;
  PQconninfoFree(options);
  // After a stray @, / or ?, the rest of a password would be taken for a host, which errors name.
  const size_t at = url.find('@');
  if (parsed && at == url.rfind('@') &&
      (at == std::string::npos || url.find_first_of("/?", url.find("//") + 2) > at)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      "--store is not of the form postgresql://USER:PASSWORD@HOST:PORT/DATABASE?OPTION=VALUE. "
      "Within a part, write @ as %40, / as %2F, ? as %3F and % as %25");
}

absl::StatusOr<Postgres::Rows> Postgres::Run(const std::string& sql,
                                             const std::vector<std::string_view>& parameters,
                                             std::chrono::seconds patience, bool* resent) {
  for (const std::string_view parameter : parameters) {
    patience += std::chrono::seconds(parameter.size() / kSlowBytesPerSecond);
  }
  for (Connection connection = TakeIdle();; connection.reset()) {
    const bool reused = connection != nullptr;
    if (!reused) {
      ASSIGN_OR_RETURN(connection, Connect());
    }
    absl::StatusOr<Rows> rows = Exchange(connection.get(), sql, parameters, patience);
    const bool silent = absl::IsDeadlineExceeded(rows.status());
    if (silent) Cancel(connection.get());
    const std::lock_guard lock(mutex_);
    if (!silent && !absl::IsUnavailable(rows.status())) {
      idle_.emplace_back(std::move(connection), std::chrono::steady_clock::now());
      return rows;
    }
    idle_.clear();  // They lead to the same server.
    if (silent) return Outage(std::string(rows.status().message()));
    // A kept connection may only have outlived a restart.
    if (!reused) return rows;
    if (resent != nullptr) *resent = true;
  }
}

absl::StatusOr<Postgres::Connection> Postgres::Connect() const {
  // The URL comes last, so its own options win.
  const std::array<const char*, 7> keys = {"connect_timeout",
                                           "keepalives_idle",
                                           "client_encoding",
                                           "fallback_application_name",
                                           "target_session_attrs",
                                           "dbname",
                                           nullptr};
  const std::array<const char*, 7> values = {"5",          "30",         "UTF8", "linecoverd",
                                             "read-write", url_.c_str(), nullptr};
  Connection connection(PQconnectdbParams(keys.data(), values.data(), /*expand_dbname=*/1),
                        PQfinish);
  if (PQstatus(connection.get()) != CONNECTION_OK || PQsetnonblocking(connection.get(), 1) != 0) {
    return Broken(connection.get());
  }
  PQsetNoticeProcessor(
      connection.get(), [](void*, const char*) {}, nullptr);
  return connection;
}

Postgres::Connection Postgres::TakeIdle() {
  const std::lock_guard lock(mutex_);
  if (idle_.empty()) return {nullptr, PQfinish};
  Connection connection = std::move(idle_.back().first);
  idle_.pop_back();
  std::erase_if(idle_, [](const auto& idle) {
    return std::chrono::steady_clock::now() - idle.second > kMaxIdleTime;
  });
  return connection;
}

}  // namespace linecover
