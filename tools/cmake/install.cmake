# What `cmake --install` and CPack deliver.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/s370)
install(EXPORT s370 NAMESPACE s370:: FILE s370-targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(s370-config-version.cmake COMPATIBILITY AnyNewerVersion)
configure_file(tools/cmake/s370-config.cmake.in s370-config.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/s370-config.cmake ${PROJECT_BINARY_DIR}/s370-config-version.cmake
        DESTINATION ${package_folder})

file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
if(S370_TRANSLATOR)
  set(translator_flags "-Wl,--undefined=s370_make_translation -ls370_translate -lasmjit -lpthread -lrt")
endif()
configure_file(tools/cmake/s370.pc.in s370.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/s370.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(S370_TOOLS)
  install(TARGETS s370)
  install(FILES docs/s370.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES README.md TYPE DOC)
  install(DIRECTORY docs examples TYPE DOC PATTERN "*.1" EXCLUDE)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The s370 project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION otherosfs)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# To link with the libraries.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libfmt-dev, libtomlplusplus-dev, libasmjit-dev, zlib1g-dev, libbz2-dev")
include(CPack)
