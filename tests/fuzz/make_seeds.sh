#!/usr/bin/env bash
# make_seeds.sh TARGET FOLDER: writes starting inputs for a target, made from the examples, the
# workloads, the docs and the tests. Between steps an input is one line, in printf's escapes.
set -euo pipefail
shopt -s nullglob globstar
export LC_ALL=C
target=$1
mkdir -p "$2"
folder=$(cd "$2" && pwd)
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
sources=(examples/*.asm examples/*.cpy bench/workloads/*.asm)
decks=(examples/*.obj bench/workloads/*.obj bench/workloads/compiled/*.obj)

# save NAME: writes each distinct line as NAME-1, NAME-2 and so on. Having none is an error.
save() {
  local text count=0
  sort -u | {
    while IFS= read -r text; do
      count=$((count + 1))
      printf '%b' "$text" >"$folder/$1-$count"
    done
    ((count > 0)) || { echo "make_seeds.sh: no $1 seeds for $target" >&2 && exit 1; }
  }
}

literals() { awk -f tests/fuzz/literals.awk tests/**/*_test.cpp; }

# pieces FILE...: statements without remarks, in pieces within run.sh's -max_len. A piece of a macro
# keeps the prototype, and is called.
pieces() {
  awk '
    function flush() {
      if (piece != "") print before piece after " END\\n"
      piece = ""
    }
    FNR == 1 || /^ +(MACRO|MEND)( |$)/ { flush(); before = after = ""; prototype = $1 == "MACRO" }
    /^\.?\*/ || /^ +(MACRO|MEND|END)( |$)/ { next }
    match($0, /^[^ ]* +[^ ]+( +([^ \047]|\047[^\047]*\047|\047)+)?/) {
      line = substr($0, 1, RLENGTH) "\\n"
      gsub(/ +/, " ", line)
      if (prototype) {
        before = " MACRO\\n" line
        after = " MEND\\n " (/^ / ? $1 : $2) " (2),8\\n"
        prototype = 0
        next
      }
      if (length(before piece line after) > 245) flush()
      piece = piece line
    }
    END { flush() }' "$@"
}

assembler() {
  pieces "${sources[@]}" tools/assembler/maclib/*.mac | save source
  # Most tests leave the register names and the END to a helper.
  literals | grep -E '^( [A-Z]+( |\\n|$)|[&.A-Z][A-Z0-9]* [A-Z]+( |\\n))' |
    sed -E '/[ ,(]R[0-9]/s/^/ YREGS\\n USING *,12\\n/; / END( |\\n|$)/!s/$/\\n END\\n/' | save test
}

constant() {
  { literals && pieces "${sources[@]}"; } | sed 's/\\n/\n/g' |
    sed -nE "s/^[^ ]* D[CS] //p; t; /^[0-9]*[A-Z][^ ]*'/p" | save operand
}

# The commands in the first column of the manual's table, with the debugged program's names.
documented_commands() {
  # shellcheck disable=SC2016 # the backquotes are Markdown's
  sed -n '/^## Commands/,/^## /{s/\\|[^]]*//; s/^| \([^|]*\)|.*/\1/p}' docs/debugger.md |
    grep -o '`[^`]*`' | tr -d '`' | sed -E 'h; s/ \[.*\]//; p; g; s/[][]//g' |
    sed -E 's/^(underflow|significance|divide|exception)$/b &/; s/RANGE/X.10/; s/ADDR/SUB/
      s/MNEMONIC/DD/; s/PLACE/r3/; s/HEX/02/; s/VALUE/0.1/; s/OP A B/DDR 1 3/; s/N/2/'
}

debugger() {
  local verbs
  verbs=$(documented_commands | grep -o '^[a-z]*' | sort -u | paste -sd '|')
  # The length chooses the timing model, so the second form is one byte longer.
  documented_commands | sed 's/.*/step 4\\n&\\nstep 3\\n&\\ng/; p; s/$/\\n/' | save manual
  literals | grep -E "^($verbs)[-+]?( |\\\\n)" | save test
}

# The text of a deck in hex, each TXT card at its address.
deck_text() {
  od -An -v -tu1 -w80 "$1" | awk '
    $2 == 227 && $3 == 231 {
      at = ($6 * 256 + $7) * 256 + $8
      for (i = 0; i < $12 && at + i < 690; ++i) text[at + i] = $(17 + i)
      if (i > 0 && at + i > size) size = at + i
    }
    END {
      for (i = 0; i < size; ++i) printf "%02X", text[i]
      print ""
    }'
}

# on_machines BYTE...: code in hex, after each first byte that execution.cpp reads, and a budget.
on_machines() {
  local code machine
  while read -r code; do
    for machine; do echo "${machine}C8$code"; done
  done | sed 's/ //g; s/../\\x&/g'
}

execution() {
  local deck
  for deck in "${decks[@]}"; do deck_text "$deck"; done | on_machines 08 0A 0B 14 42 80 82 | save deck
  literals | grep -E '^(([0-9A-F]{4})+ *){2,}$' | grep -E '^.{,80}$' | on_machines 0A 81 | save test
  # Every operation code, four to a seed, on registers 4 and 0 and on the code itself.
  awk 'BEGIN {
    for (code = 0; code < 256; ++code) {
      printf "%02X40%s", code, code < 64 ? "" : code < 192 ? "C020" : "C020C008"
      if (code % 4 == 3) print ""
    }
  }' | on_machines 00 02 13 80 83 | save opcodes
}

deck() {
  local path
  for path in "${decks[@]}"; do cp "$path" "$folder/${path//\//-}"; done
}

# A load module alone, unloaded by IEBCOPY, and that in each container. Then compressed data.
container() {
  local record records unload bare='' described='' segments='' tape='' count=0
  hex_length() { printf "%0$1X" $((${#2} / 2 + $3)); }
  records=(2000000000010030C140404040404040000000000000000CC2404040404040400300000400000001C3404040404040400A00000000000000
    0100000000040000060000004000000C0001000C 07FE00000000000400000000
    0E000000000000100000000000000000000200010C000004000300019C000008)
  unload=("00CA6D0F000000000000C0$(printf '%030d' 0)001E" "$(printf '%064d' 0)"
    "0000000000000000000000300030C1404040404040400000010B$(printf '%044d' 0)FFFFFFFFFFFFFFFF00000000")
  for record in "${records[@]}" ''; do
    bare+=$record
    unload+=("0000000000000000$(printf %02X $((++count)))00$(hex_length 4 "$record" 0)$record")
  done
  for record in "${unload[@]}"; do
    described+=$(hex_length 4 "$record" 4)0000$record
    segments+=$(hex_length 2 "$record" 2)C0$record
    tape+=$(hex_length 2 "$record" 8)000000A000$(hex_length 4 "$record" 8)0000$(hex_length 4 "$record" 4)0000$record
  done
  local vmarc=7AC3C6C6404040400100C140404040404040C240404040404040C1F10050000000000000E5
  printf '%s\n' "$bare" "$described" "${tape}000000004000" \
    "08E0C9D5D4D9F0F113E0C9D5D4D9F0F200000001000200010001C108E0C9D5D4D9F0F3${segments}08E0C9D5D4D9F0F6" \
    "${vmarc}40$(hex_length 4 "$bare" 0)${bare}0000" "${vmarc}000C2101000101000000" \
    09000000A100789C3B080000C200C2000000004000 | sed 's/../\\x&/g' | save form
}

job() {
  literals | grep -E '^(//|[$]JOB)' | save test
}

profile() {
  local path
  for path in core/timing/profiles/*.toml; do grep -v '^#' "$path" >"$folder/${path##*/}"; done
}

case $target in
  assembler) assembler ;;
  constant) constant ;;
  container) container ;;
  debugger) debugger ;;
  deck) deck ;;
  execution) execution ;;
  fortran) cp bench/workloads/compiled/*.f "$folder" ;;
  job) job ;;
  profile) profile ;;
  *)
    echo "there is no fuzz target $target" >&2
    exit 2
    ;;
esac
