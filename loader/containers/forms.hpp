// The reader of each form of container. It adds members with their names and records, and throws
// Error with the place and the cause.
#pragma once

#include <vector>

#include "loader/containers/container.hpp"

namespace s370::loader {

/// AWS and HET.
bool is_tape(Bytes bytes);
void read_tape(Bytes bytes, std::vector<Member>& members, Budget& budget);

bool is_xmit(Bytes bytes);
void read_xmit(Bytes bytes, std::vector<Member>& members, Budget& budget);

bool is_vmarc(Bytes bytes);
void read_vmarc(Bytes bytes, std::vector<Member>& members, Budget& budget);

/// A partitioned data set as IEBCOPY unloads it.
bool is_unload(Bytes first_record);
void read_unload(const Records& records, std::vector<Member>& members, Budget& budget);

}  // namespace s370::loader
