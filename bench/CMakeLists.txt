# Benchmarks.
add_subdirectory(published)
