#pragma once

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

// Returns the status of `expression` from the enclosing function unless it is OK.
#define RETURN_IF_ERROR(expression)                                         \
  do {                                                                      \
    if (absl::Status status_ = (expression); !status_.ok()) return status_; \
  } while (false)

// Assigns the value of an absl::StatusOr to `target`, or returns its error.
#define ASSIGN_OR_RETURN(target, expression) \
  LINECOVER_ASSIGN_OR_RETURN(LINECOVER_JOIN(status_or_, __LINE__), target, expression)

#define LINECOVER_JOIN_TOKENS(a, b) a##b
#define LINECOVER_JOIN(a, b) LINECOVER_JOIN_TOKENS(a, b)
// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define LINECOVER_ASSIGN_OR_RETURN(result, target, expression) \
  auto result = (expression);                                  \
  if (!result.ok()) return result.status();                    \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)
