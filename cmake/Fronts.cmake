# The program and the loadable extension. Neither links SQLite: src/db/forwarding passes their calls on to one that
# is chosen at run time. Their other libraries are linked in, where the system has static ones.

get_target_property(sqlitecpp_type SQLiteCpp TYPE)
if(NOT sqlitecpp_type STREQUAL "STATIC_LIBRARY")
  message(FATAL_ERROR "SQLiteCpp must be a static library, as it is by default. A shared one would call another "
    "SQLite than the one that sqlrun has chosen.")
endif()
find_library(pugixml_ARCHIVE NAMES libpugixml.a pugixml REQUIRED)

# The system's is opened by its name, so that LD_LIBRARY_PATH counts.
get_filename_component(sqlite_folder ${SQLite3_LIBRARY} DIRECTORY)
set(default_sqlite libsqlite3.so.0)
if(NOT sqlite_folder IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES AND NOT SQLite3_LIBRARY MATCHES "\\.a$")
  get_filename_component(default_sqlite ${SQLite3_LIBRARY} REALPATH)
endif()

# What is compiled for a front sees all the headers that the library does.
add_library(sqlrun_headers INTERFACE)
target_include_directories(sqlrun_headers INTERFACE $<TARGET_PROPERTY:sqlrun_internal,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(sqlrun_headers INTERFACE $<TARGET_PROPERTY:sqlrun_internal,INTERFACE_COMPILE_DEFINITIONS>)

file(GLOB forwarding_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/db/forwarding/*.cpp)
add_library(sqlrun_forwarding OBJECT ${forwarding_sources})
sqlrun_group_into_units(sqlrun_forwarding)
target_link_libraries(sqlrun_forwarding PRIVATE sqlrun_headers)
target_compile_definitions(sqlrun_forwarding PRIVATE SQLRUN_SQLITE_LIBRARY="${default_sqlite}")

# The archives are named as files, since their targets would bring SQLite with them.
function(sqlrun_make_front target folder)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  target_sources(${target} PRIVATE ${sources})
  sqlrun_group_into_units(${target})
  add_dependencies(${target} sqlrun_library)
  target_link_libraries(${target} PRIVATE sqlrun_headers sqlrun_forwarding $<TARGET_FILE:sqlrun_library>
    $<TARGET_FILE:SQLiteCpp> ${pugixml_ARCHIVE} utf8proc::utf8proc Iconv::Iconv Threads::Threads ${CMAKE_DL_LIBS})
endfunction()

find_package(spdlog REQUIRED)
add_executable(sqlrun)
add_executable(sqlrun::program ALIAS sqlrun)
sqlrun_make_front(sqlrun runner)
set_target_properties(sqlrun PROPERTIES EXPORT_NAME program)
# spdlog's header-only target would still link the shared fmt.
target_include_directories(sqlrun SYSTEM PRIVATE $<TARGET_PROPERTY:spdlog::spdlog_header_only,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(sqlrun PRIVATE $<FILTER:$<TARGET_PROPERTY:spdlog::spdlog_header_only,INTERFACE_COMPILE_DEFINITIONS>,INCLUDE,^SPDLOG>)
target_link_libraries(sqlrun PRIVATE YamlCpp::YamlCpp)

add_library(sqlrun_extension MODULE)
sqlrun_make_front(sqlrun_extension extension)
set(exports ${PROJECT_SOURCE_DIR}/extension/exports.map)
set_target_properties(sqlrun_extension PROPERTIES PREFIX "" OUTPUT_NAME sqlrun LINK_DEPENDS ${exports})
# It stays loaded when its last connection closes, as it remembers which SQLite it is using.
target_link_options(sqlrun_extension PRIVATE LINKER:--version-script=${exports} LINKER:-z,nodelete)
if(NOT SQLRUN_SANITIZE) # A sanitizer's own symbols come from the host.
  target_link_options(sqlrun_extension PRIVATE LINKER:--no-undefined)
endif()
