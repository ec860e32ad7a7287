file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/core/translate/[^/]*$")
add_library(s370_core STATIC ${sources})
s370_library(core)
s370_embed(s370_core profiles timing/profiles/370-195.toml timing/profiles/360-91.toml
           timing/profiles/360-65.toml timing/profiles/360-50.toml timing/profiles/p390.toml)
s370_embed(s370_core fiocs supervisor/io/fiocs.asm)
target_link_libraries(s370_core PUBLIC s370::fpu PRIVATE fmt::fmt tomlplusplus::tomlplusplus)

# Vectorized copies of fields that have just been stored make the loads wait.
target_compile_options(s370_core PRIVATE -fno-tree-vectorize)

# The fast loop is made of tail calls, so it is optimised in every kind of build. Under a sanitizer
# they are not made, and it runs in short slices.
set(options -fno-stack-protector -falign-functions=32)
if(NOT S370_SANITIZE)
  list(APPEND options -O2 -foptimize-sibling-calls -DS370_TAIL_CALLS)
endif()
set_source_files_properties(cpu/fast_loop.cpp cpu/handlers.cpp PROPERTIES
  COMPILE_OPTIONS "${options}")

# Debian's asmjit cannot go into a shared object, so only executables get the translator.
if(S370_TRANSLATOR)
  file(GLOB sources CONFIGURE_DEPENDS translate/*.cpp)
  add_library(s370_translate STATIC ${sources})
  s370_library(translate)
  target_link_libraries(s370_translate PRIVATE s370_core asmjit::asmjit)
  set(executable $<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>)
  target_link_libraries(s370_core INTERFACE $<${executable}:s370::translate>)
  target_link_options(s370_core INTERFACE $<${executable}:LINKER:--undefined=s370_make_translation>)
endif()
