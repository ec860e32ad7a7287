file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(s370_loader STATIC ${sources})
s370_library(loader)
target_link_libraries(s370_loader PRIVATE BZip2::BZip2 fmt::fmt ZLIB::ZLIB)
