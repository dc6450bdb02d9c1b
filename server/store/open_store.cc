#include "server/store/open_store.h"

#include <utility>

#include "absl/strings/match.h"
#include "server/store/memory_store.h"
#include "server/store/postgres.h"
#include "server/store/sql_store.h"
#include "server/store/sqlite.h"

namespace hydrosched {

absl::StatusOr<std::unique_ptr<JobStore>> OpenStore(const std::string& url) {
  if (url == "memory") return NewMemoryStore();
  const std::string sqlite = "sqlite:";
  const bool is_sqlite = absl::StartsWith(url, sqlite) && url != sqlite;
  if (!is_sqlite && !absl::StartsWith(url, "postgresql://") &&
      !absl::StartsWith(url, "postgres://")) {
    return absl::InvalidArgumentError("needs sqlite:PATH, postgresql://... or memory");
  }
  absl::StatusOr<std::unique_ptr<Database>> database =
      is_sqlite ? OpenSqlite(url.substr(sqlite.size())) : OpenPostgres(url);
  if (!database.ok()) return database.status();
  std::unique_ptr<JobStore> store = NewSqlStore(*std::move(database));
  const absl::Status checked = store->Check();
  if (!checked.ok() && (is_sqlite || absl::IsFailedPrecondition(checked))) return checked;
  return store;
}

}  // namespace hydrosched
