// A store in an SQL database.

#ifndef HYDROSCHED_SERVER_STORE_SQL_STORE_H_
#define HYDROSCHED_SERVER_STORE_SQL_STORE_H_

#include <memory>

#include "server/store/database.h"
#include "server/store/job_store.h"

namespace hydrosched {

// Connects, and migrates the schema, when it is first used.
std::unique_ptr<JobStore> NewSqlStore(std::unique_ptr<Database> database);

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_STORE_SQL_STORE_H_
