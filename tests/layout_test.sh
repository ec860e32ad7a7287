#!/usr/bin/env bash
# Plants each kind of fault in a scratch tree, and sees that layout.sh reports it and nothing else.
set -euo pipefail
layout=$(dirname "${BASH_SOURCE[0]}")/layout.sh
tree=$(mktemp -d)
trap 'rm -rf "$tree"' EXIT
status=0

# plant FILE LINE...
plant() {
  mkdir -p "$tree/$(dirname "$1")"
  printf '%s\n' "${@:2}" >>"$tree/$1"
}

# includes FILE HEADER...
includes() {
  for header in "${@:2}"; do plant "$1" "#include \"$header\""; done
}

# reports [FAULT...]: these must be all the faults of the tree, which is then emptied.
reports() {
  local found result=0
  found=$("$layout" "$tree") || result=$?
  if [[ $found != "$(printf '%s\n' "$@" | sort)" || $result != $(($# > 0)) ]]; then
    printf '%s\n' "line ${BASH_LINENO[-2]} expected:" "$@" "but found, with status $result:" "$found"
    status=1
  fi
  rm -rf "${tree:?}"/*
}

# refuses FILE HEADER [PATH]: PATH is where a public header lies.
refuses() {
  includes "$1" "$2"
  reports "$1: must not include ${3:-$2}"
}

# All that is allowed.
includes fpu/a.cpp fpu/b.hpp s370/fpu/add.hpp
includes fpu/include/s370/fpu/add.hpp s370/fpu/detail/bits.hpp
includes fpu/include/s370/fpu/detail/bits.hpp s370/fpu/format.hpp
includes loader/link/a.cpp loader/text/a.hpp s370/loader/link.hpp
includes core/isa/a.cpp core/isa/b.hpp s370/core/instruction.hpp s370/fpu/add.hpp
includes core/cpu/a.hpp core/instructions/a.hpp fpu/b.hpp
includes core/instructions/a.hpp core/cpu/b.hpp
includes core/timing/a.cpp core/cpu/a.hpp embedded/profiles.inc
includes core/supervisor/a.cpp loader/text/a.hpp
includes core/supervisor/io/a.cpp loader/records/a.hpp core/supervisor/task.hpp
includes tools/main.cpp core/{isa/a,debug/a,timing/model,timing/schedule,cpu/control}.hpp \
  core/supervisor/{system,io/a}.hpp s370/core/machine.hpp loader/link/a.hpp tools/support/log.hpp
includes tests/core/a.cpp core/cpu/a.hpp tests/support/a.hpp
plant tests/core/a.cpp 'if (row.mnemonic == "LA") return;'
plant tools/report/a.cpp 'json["mnemonic"] = mnemonic(at(i));  // not mnemonic[0]' \
  'if (find_mnemonic(name).opcode != nullptr && row == mnemonic.opcode) return "mnemonic == 1";' \
  '  const auto name = row.mnemonic;' '}' 'if (name == "SYSIN") return;'
reports

# Cycles.
includes tools/a/x.cpp tools/b/x.hpp
includes tools/b/y.cpp tools/a/x.hpp
reports 'cycle: tools/a (tools/a/x.cpp) -> tools/b (tools/b/y.cpp) -> tools/a'

includes tools/a/x.cpp tools/c/x.hpp
includes tools/c/x.cpp tools/b/x.hpp tools/d/x.hpp
includes tools/b/x.cpp tools/a/x.hpp
reports 'cycle: tools/a (tools/a/x.cpp) -> tools/c (tools/c/x.cpp) -> tools/b (tools/b/x.cpp) -> tools/a'

chain=
for i in {1..9}; do
  includes "tools/$i/x.cpp" "tools/$((i % 9 + 1))/x.hpp"
  chain+="tools/$i (tools/$i/x.cpp) -> "
done
includes tools/2/y.cpp tools/1/x.hpp
reports "cycle: ${chain}tools/1" 'cycle: tools/1 (tools/1/x.cpp) -> tools/2 (tools/2/y.cpp) -> tools/1'

includes core/instructions/x.cpp core/debug/x.hpp
includes core/debug/x.cpp core/cpu/x.hpp
reports 'cycle: core/cpu (core/instructions/x.cpp) -> core/debug (core/debug/x.cpp) -> core/cpu'

includes core/cpu/x.cpp s370/core/x.hpp
includes core/include/s370/core/x.hpp core/cpu/x.hpp
reports 'cycle: core/cpu (core/cpu/x.cpp) -> core/include (core/include/s370/core/x.hpp) -> core/cpu' \
  'core/include/s370/core/x.hpp: must not include core/cpu/x.hpp'

# Layers.
refuses fpu/x.cpp core/isa/x.hpp
refuses fpu/x.cpp s370/loader/link.hpp loader/include/s370/loader/link.hpp
refuses loader/text/x.cpp s370/fpu/add.hpp fpu/include/s370/fpu/add.hpp
refuses loader/text/x.cpp tools/support/text.hpp
refuses core/debug/x.cpp tools/support/text.hpp
refuses core/debug/x.cpp loader/text/x.hpp
refuses core/supervisor/x.cpp loader/link/x.hpp
refuses core/supervisor/x.cpp s370/loader/link.hpp loader/include/s370/loader/link.hpp
refuses core/cpu/x.cpp core/timing/x.hpp
refuses core/instructions/x.cpp core/timing/x.hpp
refuses core/isa/x.cpp core/cpu/x.hpp
refuses core/isa/x.cpp fpu/x.hpp
refuses tools/view/x.cpp core/cpu/state.hpp
refuses tools/view/x.cpp core/timing/timer.hpp
refuses tools/view/x.cpp core/supervisor/task.hpp
refuses tools/view/x.cpp tests/support/x.hpp

includes core/supervisor/io/x.hpp core/supervisor/io/y.hpp
includes core/supervisor/io/y.hpp core/supervisor/task.hpp
includes tools/view/x.cpp core/supervisor/io/{x,y}.hpp
reports 'tools/view/x.cpp: must not include core/supervisor/io/'{x,y}.hpp

for folder in session assembler/macro jcl devices program fortran; do
  includes "tools/$folder/x.cpp" tools/support/terminal.hpp
  includes "tools/$folder/y.cpp" tools/support/log.hpp
  reports "tools/$folder/"{x,y}'.cpp: must not print'
done

includes core/cpu/x.cpp ../timing/x.hpp
reports 'core/cpu/x.cpp: must name "../timing/x.hpp" from the root'

# Loose files, and headers left out.
plant core/x.cpp ''
plant loader/x.hpp ''
reports {core/x.cpp,loader/x.hpp}': lies loose, and needs a folder'

plant tools/view/x.hpp '#include <string>'
plant tools/view/x.cpp 'std::vector<std::string> names;'
reports 'tools/view/x.cpp: needs <vector>'

# Mnemonics.
for test in "row.mnemonic[0] == 'B'" 'row->mnemonic == "LA"' 'mnemonic != "LA"' '"LA" == row.mnemonic' \
  'row.mnemonic.starts_with("B")' 'core::mnemonic(at(next(i))) == "SVC"' \
  'is_one_of(core::mnemonic(i), {"BAL"})' 'name == "LA"' "name.back() == 'R'"; do
  plant core/cpu/x.cpp '  const auto name = site.opcode->mnemonic;' "  if ($test) return;"
  reports "core/cpu/x.cpp:2: must not test a mnemonic's letters"
done

exit $status
