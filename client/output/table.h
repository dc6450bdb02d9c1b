// Tables for people.

#ifndef HYDROSCHED_CLIENT_OUTPUT_TABLE_H_
#define HYDROSCHED_CLIENT_OUTPUT_TABLE_H_

#include <string>
#include <vector>

#include "client/output/terminal.h"

namespace hydrosched::client {

struct TableColumn {
  // Users' text may be given as it is, here and in the cells.
  std::string heading;
  std::string unit;
  std::vector<std::string> cells;
  bool is_text = false;
};

// With the same decimals in every cell.
TableColumn NumberColumn(std::string heading, std::string unit, const std::vector<double>& values,
                         int digits = 4);

// Columns that do not fit the width go on in further blocks, each led by the first `key_columns`.
std::string RenderTable(std::vector<TableColumn> columns, int key_columns,
                        const Terminal& terminal);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_OUTPUT_TABLE_H_
