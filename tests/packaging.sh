#!/usr/bin/env bash
# packaging.sh BUILD: runs a deck, outside the checkout, through each way of getting s370.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# expect TEXT COMMAND...
expect() {
  local text=$1 output
  shift
  if ! output=$("$@" 2>&1) || [[ $output != *"$text"* ]]; then
    printf '%s\n%s\n' "$* failed, or did not print: $text" "$output" >&2
    exit 1
  fi
}

# embed FOLDER CMAKE-OPTION
embed() {
  cmake -G Ninja -S prefix/share/doc/s370/examples/embed -B "$1" "$2" >/dev/null
  cmake --build "$1" --parallel "$(getconf _NPROCESSORS_ONLN)"
  expect "F0 + F0: 2.8284271247461898" "$1/embed" prefix/share/doc/s370/examples/hello.obj
}

cmake --install "$build" --prefix prefix >/dev/null
cpack --config "$build/CPackConfig.cmake" -B . >/dev/null
dpkg-deb --extract s370_*.deb deb
for prefix in prefix deb/usr; do
  expect 4116A09E667F3BCC $prefix/bin/s370 run $prefix/share/doc/s370/examples/hello.obj
  expect ".TH S370 1" cat $prefix/share/man/man1/s370.1
done
expect libspdlog dpkg-deb --field s370_*.deb Depends

embed installed "-DCMAKE_PREFIX_PATH=$scratch/prefix"

# flags PREFIX PKG-CONFIG-OPTION...: sets the array `flags`. Neither prefix is the configured one.
flags() {
  local file words
  file=$(find "$scratch/$1" -name s370.pc)
  words=$(PKG_CONFIG_PATH=${file%/*} pkg-config "${@:2}" --cflags --libs s370)
  read -ra flags <<<"$words"
}
for prefix in prefix deb/usr; do
  flags $prefix
  c++ -std=c++20 $prefix/share/doc/s370/examples/embed/main.cpp "${flags[@]}" -o $prefix/embed
  expect "F0 + F0: 2.8284271247461898" $prefix/embed $prefix/share/doc/s370/examples/hello.obj
done
flags prefix --define-variable=translator=
c++ -std=c++20 -shared -fPIC prefix/share/doc/s370/examples/embed/main.cpp "${flags[@]}" \
  -Wl,--no-undefined -o embed.so

if [[ -e $build/core/libs370_translate.a || -n ${CI:-} ]]; then
  for program in {installed,prefix,deb/usr}/embed; do
    expect "W s370_make_translation" nm "$program"
  done
else
  echo "SKIP: this build has no translator" >&2
fi

# Every object of the libraries can go into a shared object, and the FPU works from there.
cat >plugin.cpp <<'END'
#include <cstdio>
#include "s370/fpu/decimal.hpp"
void show() { std::puts(shortest_decimal(s370::fpu::Hfp<s370::fpu::Short>{0x427BE800}).c_str()); }
END
c++ -std=c++20 -shared -fPIC -Iprefix/include plugin.cpp -o plugin.so -Wl,--whole-archive \
  "$build"/{core/libs370_core,loader/libs370_loader,fpu/libs370_fpu}.a -Wl,--no-whole-archive -lfmt -ltomlplusplus -lz -lbz2
echo 'void show(); int main() { show(); }' | c++ -x c++ - -x none "$scratch/plugin.so" -o host
expect 123.90625 ./host

# With no tests/ or tools/ in it, this repository shows that neither is built.
git init --quiet --initial-branch main repository
cp -r "$root"/{CMakeLists.txt,core,fpu,loader,third_party} repository
git -C repository add .
git -C repository -c user.name=test -c user.email= -c commit.gpgsign=false commit --quiet -m s370
embed fetched "-DS370_GIT_URL=file://$scratch/repository"
# That project has no build type, yet the library is optimised.
if grep '"command"' fetched/compile_commands.json | grep s370-src/core | grep -v -e ' -O2 ' ||
  ! grep -q 'O2.*handlers.cpp' fetched/compile_commands.json; then
  echo "FetchContent built the core without optimisation" >&2
  exit 1
fi
echo "cmake --install, the .deb, find_package, pkg-config and FetchContent each ran a deck"
