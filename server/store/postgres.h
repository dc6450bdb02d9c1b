// PostgreSQL as the SQL store's database.

#ifndef HYDROSCHED_SERVER_STORE_POSTGRES_H_
#define HYDROSCHED_SERVER_STORE_POSTGRES_H_

#include <memory>
#include <string>

#include "server/store/database.h"

namespace hydrosched {

// Checks the URL, and does not connect yet. No error repeats the URL, as it may hold a password.
absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url);

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_STORE_POSTGRES_H_
