// Names for jobs and replicas.

#ifndef HYDROSCHED_SERVER_STORE_RANDOM_ID_H_
#define HYDROSCHED_SERVER_STORE_RANDOM_ID_H_

#include <string>
#include <string_view>

namespace hydrosched {

// 20 hexadecimal digits that cannot be guessed.
std::string RandomId();

// Whether RandomId could have returned `text`.
bool LooksLikeId(std::string_view text);

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_STORE_RANDOM_ID_H_
