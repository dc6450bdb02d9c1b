// Early returns for absl::Status and absl::StatusOr, which Abseil does not yet publish.

#ifndef HYDROSCHED_CLIENT_TEXT_STATUS_MACROS_H_
#define HYDROSCHED_CLIENT_TEXT_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

#define RETURN_IF_ERROR(expression)                                         \
  do {                                                                      \
    if (absl::Status failure = (expression); !failure.ok()) return failure; \
  } while (false)

#define HYDROSCHED_PASTE_TOKENS(a, b) a##b
#define HYDROSCHED_RESULT_AT(line) HYDROSCHED_PASTE_TOKENS(result_at_, line)

// NOLINTBEGIN(bugprone-macro-parentheses): the target may be a declaration.
#define ASSIGN_OR_RETURN(target, ...)                                                       \
  auto HYDROSCHED_RESULT_AT(__LINE__) = (__VA_ARGS__);                                      \
  if (!HYDROSCHED_RESULT_AT(__LINE__).ok()) return HYDROSCHED_RESULT_AT(__LINE__).status(); \
  target = *std::move(HYDROSCHED_RESULT_AT(__LINE__))
// NOLINTEND(bugprone-macro-parentheses)

#endif  // HYDROSCHED_CLIENT_TEXT_STATUS_MACROS_H_
