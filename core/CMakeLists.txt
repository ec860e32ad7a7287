# The shipped profiles are built into the library.
foreach(name 370-195 360-91 360-50 p390)
  set(file ${CMAKE_CURRENT_SOURCE_DIR}/timing/profiles/${name}.toml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} text)
  string(APPEND profile_rows "{\"${name}\", R\"toml(${text})toml\"},")
endforeach()
configure_file(timing/built_in.cpp.in built_in_profiles.cpp @ONLY)

add_library(s370_core STATIC
  ${CMAKE_CURRENT_BINARY_DIR}/built_in_profiles.cpp
  disassembler.cpp
  machine.cpp
  cpu/fast_loop.cpp
  cpu/history.cpp
  cpu/interpret.cpp
  cpu/pairs.cpp
  cpu/singles.cpp
  cpu/step.cpp
  cpu/storage.cpp
  instructions/characters.cpp
  instructions/control.cpp
  instructions/decimal_arithmetic.cpp
  instructions/decimal_formats.cpp
  supervisor/assist.cpp
  supervisor/main_storage.cpp
  supervisor/program_exit.cpp
  supervisor/records.cpp
  supervisor/storage_pool.cpp
  supervisor/supervisor.cpp
  timing/pipeline.cpp
  timing/profile_reader.cpp
  timing/run_memo.cpp
  timing/serial.cpp
  timing/timer.cpp
  timing/work.cpp)
s370_library(core)
target_link_libraries(s370_core PUBLIC s370::fpu PRIVATE fmt::fmt tomlplusplus::tomlplusplus)

# Vectorized copies of fields that have just been stored make the loads wait.
target_compile_options(s370_core PRIVATE -fno-tree-vectorize)
set_source_files_properties(cpu/fast_loop.cpp cpu/pairs.cpp cpu/singles.cpp PROPERTIES COMPILE_OPTIONS
  "-fno-stack-protector;-falign-functions=32")
