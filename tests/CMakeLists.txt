# The benchmarks share the support library.
add_library(s370_support STATIC support/hercules.cpp support/process.cpp)
target_link_libraries(s370_support PUBLIC s370::core s370::loader fmt::fmt)
target_compile_definitions(s370_support PUBLIC
  S370_SOURCE_DIR="${PROJECT_SOURCE_DIR}" S370_PROGRAM="$<TARGET_FILE:s370>")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS fpu/*.cpp core/*.cpp loader/*.cpp tools/*.cpp)
add_executable(s370_tests ${sources} support/deck_builder.cpp)
target_link_libraries(s370_tests PRIVATE s370_support s370_tools GTest::gtest_main Boost::headers
                                         nlohmann_json::nlohmann_json Threads::Threads
                                         BZip2::BZip2 ZLIB::ZLIB)
s370_unity(s370_tests)
add_dependencies(s370_tests s370)

# Tests compile twice as fast unoptimised. Only two files run long enough to care.
target_compile_options(s370_tests PRIVATE -O0)
set_source_files_properties(fpu/reference.cpp PROPERTIES COMPILE_OPTIONS -O1)
set_source_files_properties(fpu/volume_test.cpp PROPERTIES COMPILE_OPTIONS -O2)

# For the compiler's warnings and the linter; packaging.sh runs it.
add_executable(s370_embed ${PROJECT_SOURCE_DIR}/examples/embed/main.cpp)
target_link_libraries(s370_embed PRIVATE s370::core s370::loader)

add_test(NAME Layout.Includes COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/layout.sh)
add_test(NAME Layout.PlantedFaults COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/layout_test.sh)

include(GoogleTest)
gtest_discover_tests(s370_tests DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)
