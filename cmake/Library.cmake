# The library: every folder of src/, and framework_sql/ embedded as text.

list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
find_package(Threads REQUIRED)
find_package(SQLite3 3.38 REQUIRED)
find_package(SQLiteCpp REQUIRED)
find_package(fmt REQUIRED)
find_package(pugixml REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Iconv REQUIRED)
find_package(utf8proc REQUIRED)
find_package(YamlCpp REQUIRED)
# Only its headers are used. Its CMake package would link a shared library, which slows the program's start.
find_path(tomlplusplus_INCLUDE_DIR toml++/toml.h REQUIRED)
set(with_postgres OFF)
if(SQLRUN_POSTGRES)
  find_package(PostgreSQL)
  set(with_postgres ${PostgreSQL_FOUND})
endif()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/*.cpp)
list(FILTER library_sources EXCLUDE REGEX "/src/engines/postgres/([a-z_]+/)?[a-z_]+\\.cpp$")
list(FILTER library_sources EXCLUDE REGEX "/src/db/forwarding/[^/]*$")

# framework_sql/NAME.EXT becomes "embedded/NAME.EXT.inc", a string literal to #include.
file(GLOB embedded_files CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/framework_sql/*.sql ${PROJECT_SOURCE_DIR}/src/report/assets/*)
foreach(file IN LISTS embedded_files)
  get_filename_component(name ${file} NAME)
  file(READ ${file} content)
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/embedded/${name}.inc
    CONTENT "R\"embedded(@content@)embedded\"\n" @ONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endforeach()

set(library_dependencies
  SQLiteCpp SQLite::SQLite3 fmt::fmt-header-only pugixml::pugixml Iconv::Iconv utf8proc::utf8proc YamlCpp::YamlCpp
  Threads::Threads ${CMAKE_DL_LIBS})

add_library(sqlrun_library STATIC ${library_sources})
add_library(sqlrun::sqlrun ALIAS sqlrun_library)
sqlrun_group_into_units(sqlrun_library)
set_target_properties(sqlrun_library PROPERTIES OUTPUT_NAME sqlrun EXPORT_NAME sqlrun)
target_compile_features(sqlrun_library PUBLIC cxx_std_20)
target_include_directories(sqlrun_library
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>
  PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(sqlrun_library
  PUBLIC SQLite::SQLite3
  PRIVATE ${library_dependencies} $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> $<BUILD_INTERFACE:CLI11::CLI11>)
if(SQLRUN_LARGE_UNITS)
  target_compile_definitions(sqlrun_library PRIVATE SQLRUN_VERSION="${PROJECT_VERSION}")
else()
  # These are compiled apart, for a quick rebuild: CLI11 and toml++ each take longer than the rest of their folder.
  set_source_files_properties(src/commands/options/words.cpp src/commands/options/settings_file.cpp PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON)
  set_source_files_properties(src/commands/options/help.cpp PROPERTIES
    COMPILE_DEFINITIONS SQLRUN_VERSION="${PROJECT_VERSION}")
endif()
target_include_directories(sqlrun_library SYSTEM PRIVATE ${tomlplusplus_INCLUDE_DIR})
set_source_files_properties(src/survey/yaml_file.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(SQLRUN_POSIX_ONLY)
  set_source_files_properties(src/platform/system.cpp PROPERTIES COMPILE_DEFINITIONS SQLRUN_POSIX_ONLY)
endif()

# Compiled apart, so that no other file can come to need libpq, and leaving it out recompiles nothing.
if(with_postgres)
  file(GLOB_RECURSE postgres_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/engines/postgres/*.cpp)
  list(FILTER postgres_sources EXCLUDE REGEX "/absent\\.cpp$")
  add_library(sqlrun_postgres OBJECT ${postgres_sources})
  sqlrun_group_into_units(sqlrun_postgres)
  target_include_directories(sqlrun_postgres
    PRIVATE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src ${PROJECT_BINARY_DIR}/generated)
  target_link_libraries(sqlrun_postgres PRIVATE ${library_dependencies})
  target_include_directories(sqlrun_postgres SYSTEM PRIVATE ${PostgreSQL_INCLUDE_DIRS})
  target_sources(sqlrun_library PRIVATE $<TARGET_OBJECTS:sqlrun_postgres>)
else()
  target_sources(sqlrun_library PRIVATE ${PROJECT_SOURCE_DIR}/src/engines/postgres/absent.cpp)
endif()

# For the tests, which also see the headers of src/.
add_library(sqlrun_internal INTERFACE)
target_include_directories(sqlrun_internal INTERFACE ${PROJECT_SOURCE_DIR}/src ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(sqlrun_internal INTERFACE sqlrun_library ${library_dependencies} nlohmann_json::nlohmann_json)
