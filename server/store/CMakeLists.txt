# The interface and the store in memory, which need no database library.
hydrosched_library(hydrosched_store
  SOURCES memory_store.cc random_id.cc transitions.cc
  PUBLIC hydrosched_model absl::function_ref Threads::Threads)

find_package(SQLite3 REQUIRED)
find_package(PostgreSQL REQUIRED)
hydrosched_library(hydrosched_sql_store
  SOURCES open_store.cc postgres.cc postgres_connection.cc schema.cc sql_session.cc sql_store.cc
          sqlite.cc
  PUBLIC hydrosched_store
  PRIVATE absl::str_format PostgreSQL::PostgreSQL SQLite::SQLite3)
