#!/usr/bin/env bash
# layout.sh [ROOT]: checks who includes whom, and prints each fault. A compiler cannot: one library
# header brings in others, until the day that a new version of it does not.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
cd "${1:-$here/..}"

folders=()
for folder in fpu core loader tools tests bench examples; do
  [[ ! -d $folder ]] || folders+=("$folder")
done
((${#folders[@]} > 0)) || { echo "$PWD holds none of the project's folders" && exit 2; }
mapfile -t files < <(find "${folders[@]}" -name '*.[ch]pp' | sort)

# A header, and the names that need it. A .cpp file may leave a standard one to its own .hpp.
needs='fmt/ranges.h fmt::join
fmt/format.h fmt::format
algorithm std::(min|max|clamp|sort|stable_sort|find|find_if|fill|fill_n|copy|copy_n|count|equal|unique|for_each|reverse|lower_bound|upper_bound|ranges::[a-z_]+)
array std::array
bit std::(bit_cast|bit_width|count[lr]_(zero|one)|popcount|endian|rot[lr])
charconv std::(from|to)_chars
chrono std::chrono
cmath std::(floor|ceil|pow|log|log10|exp|nan|llround|ldexp|frexp|isnan|isinf)
cstdint std::u?int[0-9]+_t
cstdio std::(FILE|f(open|close|read|write|flush|puts|printf))
cstdlib std::(getenv|abort|system)
cstring std::(mem[a-z]+|strlen|strerror)
deque std::deque
filesystem std::filesystem
functional std::function
limits std::numeric_limits
map std::map
memory std::((unique|shared)_ptr|make_(unique|shared))
numeric std::(accumulate|iota)
optional std::(optional|nullopt)
set std::set
span std::span
stdexcept std::(runtime|length|logic)_error
string std::(string|to_string)
string_view std::string_view
system_error std::error_code
tuple std::(tuple|tie)
unordered_map std::unordered_map
unordered_set std::unordered_set
utility std::(move|pair|exchange|swap|as_const|forward|index_sequence)
variant std::variant
vector std::vector'

faults=$(awk -v needs="$needs" -f "$here/layout.awk" "${files[@]}" </dev/null | sort -u)
[[ -z $faults ]] || { echo "$faults" && exit 1; }
