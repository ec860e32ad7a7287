# The rules of layout.sh, in POSIX awk. Reads C++ files, named from the root, and prints each fault.

# A room is a folder. But a library's public headers are one room, and so are core/cpu and
# core/instructions, which together define the machine.
function room(path) {
  if (path ~ /^[a-z]+\/include\//) return library(path) "/include"
  sub(/\/[^\/]*$/, "", path)
  return path == "core/instructions" ? "core/cpu" : path
}

function library(path) { return substr(path, 1, index(path, "/") - 1) }

function is_public(path) { return room(path) ~ /\/include$/ }

function in_product(path) { return path ~ /^(fpu|core|loader|tools)\// }

# The file that an #include names, from the root.
function resolve(name) {
  return name ~ /^s370\// ? library(substr(name, 6)) "/include/" name : name
}

# Whether `file` includes `header`, directly or through other headers.
function reaches(file, header, seen,    i) {
  if (file == header) return 1
  if (file in seen) return 0
  seen[file]
  for (i = 1; i <= include_count[file]; i++) if (reaches(included[file, i], header, seen)) return 1
  return 0
}

function meant_for_tools(header,    seen) {
  if (header ~ /^core\/supervisor\/io\//) return !reaches(header, "core/supervisor/task.hpp", seen)
  return is_public(header) || header ~ /^core\/(isa|debug)\// ||
         header ~ /^core\/(timing\/model|timing\/schedule|supervisor\/system|cpu\/control)\.hpp$/
}

function may_include(file, header) {
  if (!in_product(file) || room(file) == room(header)) return 1
  if (!in_product(header)) return 0
  if ((is_public(file) || file ~ /^core\/isa\//) && !is_public(header)) return 0
  if (file ~ /^tools\//) return header !~ /^core\// || meant_for_tools(header)
  if (file ~ /^core\/supervisor\// && header ~ /^loader\/(text|records)\/.*\.hpp$/) return 1
  if (room(file) == "core/cpu" && header ~ /^core\/timing\//) return 0
  return library(header) == library(file) || file ~ /^core\// && header ~ /^fpu\//
}

function must_not_print(file) {
  return file ~ /^tools\/(session|assembler|jcl|devices|program|fortran)\//
}

# Prints the shortest cycle that leads from room `from` to room `to` and back, if there is one. This
# is done for each such pair, so every include that lies on a cycle is in some chain.
function print_cycle(from, to,    queue, head, tail, next_room, at, i, first, chain) {
  next_room[from] = to
  queue[head = tail = 1] = from
  for (; head <= tail && !(to in next_room); head++) {
    for (i = 1; i <= room_count; i++) {
      if (!((rooms[i], queue[head]) in witness) || rooms[i] in next_room) continue
      next_room[rooms[i]] = queue[head]
      queue[++tail] = rooms[i]
    }
  }
  if (!(to in next_room)) return

  first = from  # the same cycle must read the same, wherever it was entered
  for (at = to; at != from; at = next_room[at]) if (at < first) first = at
  at = first
  do {
    chain = chain at " (" witness[at, next_room[at]] ") -> "
    at = next_room[at]
  } while (at != first)
  print "cycle: " chain first
}

# Whether `code` compares, indexes or searches the string that the pattern `name` matches.
function tests_letters(code, name) {
  return code ~ ("[^a-z_]" name "(\\[| [=!]= |\\.(starts_with|ends_with|r?find|front|back|at|compare)\\()") ||
         code ~ ("([=!]= |is_one_of\\()(" path_to_member ")?" name "[^a-z_.]")
}

BEGIN {
  for (i = split(needs, rows, "\n"); i > 0; i--) {
    split(rows[i], row, " ")
    pattern[row[1]] = row[2] "([^a-z_0-9]|$)"
  }
  for (i = 1; i < ARGC; i++) {
    if (ARGV[i] ~ /^(core|loader)\/[^\/]*$/) print ARGV[i] ": lies loose, and needs a folder"
  }
  arguments = "\\(([^()]|\\(([^()]|\\([^()]*\\))*\\))*\\)"
  mnemonic = "mnemonic(" arguments ")?"  # the opcode row's member, or the function
  path_to_member = "[a-z_.>:()-]*[.>:]"
}

/^#include </ { has[FILENAME, substr($2, 2, length($2) - 2)] }

/^#include ("|<s370\/)/ && $2 !~ /^"embedded\// {
  header = resolve(substr($2, 2, length($2) - 2))
  if (header !~ /^(fpu|core|loader|tools|tests|bench)\// || header ~ /\.\./) {
    print FILENAME ": must name " $2 " from the root"
    next
  }
  included[FILENAME, ++include_count[FILENAME]] = header
  if (must_not_print(FILENAME) && header ~ /^tools\/support\/(terminal|log)\./) print FILENAME ": must not print"

  from = room(FILENAME)
  if (!(from in is_room)) is_room[rooms[++room_count] = from]
  if (from != room(header) && !((from, room(header)) in witness)) witness[from, room(header)] = FILENAME
}

/(std|fmt)::/ && !/^ *\/\// { for (header in pattern) if ($0 ~ pattern[header]) wants[FILENAME, header] }

# What an instruction does is on its opcode row. A variable that copies a mnemonic is followed to the
# end of its function.
FNR == 1 || /^}/ { copy = "" }
in_product(FILENAME) && (copy != "" || /mnemonic/) {
  code = " " $0 " "
  gsub(/"([^"\\]|\\.)*"/, "\"\"", code)
  sub(/\/\/.*/, "", code)
  if (tests_letters(code, mnemonic) || copy != "" && tests_letters(code, copy))
    print FILENAME ":" FNR ": must not test a mnemonic's letters"
  if (match(code, "[a-z_]+ = (" path_to_member ")?" mnemonic ";")) {
    copy = substr(code, RSTART)
    sub(/ .*/, "", copy)
  }
}

END {
  for (key in wants) {
    split(key, part, SUBSEP)
    own = part[1]
    sub(/cpp$/, "hpp", own)
    if (!(key in has) && !((own, part[2]) in has)) print part[1] ": needs <" part[2] ">"
  }
  for (key in included) {
    split(key, part, SUBSEP)
    if (!may_include(part[1], included[key])) print part[1] ": must not include " included[key]
  }
  for (key in witness) {
    split(key, part, SUBSEP)
    print_cycle(part[1], part[2])
  }
}
