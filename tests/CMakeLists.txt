# Each folder with a *_test.cpp becomes one CTest test and one program, named after the folder: engines/sqlite gives
# sqlite and sqlite_tests. The folders of a large unit (cmake/Units.cmake) share a program.

find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

# Optimising a test takes far longer than running it.
add_compile_options($<$<CONFIG:Release>:-O0>)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
sqlrun_group_into_units(test_support)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC sqlrun_internal GTest::gmock rapidcheck)
# Compiled apart, so that a program can have a main() of its own.
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(support/paths.cpp PROPERTIES COMPILE_DEFINITIONS
  "SQLRUN_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";SQLRUN_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM test_sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
if(NOT with_postgres)
  list(REMOVE_ITEM folders engines/postgres)
endif()

foreach(folder IN LISTS folders)
  get_filename_component(suite ${folder} NAME)
  sqlrun_unit_of(${CMAKE_CURRENT_SOURCE_DIR}/${folder} unit)
  set(program ${unit}_tests)
  set(${suite}_program ${program})
  if(NOT TARGET ${program})
    add_executable(${program})
    target_link_libraries(${program} PRIVATE test_support)
  endif()
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  target_sources(${program} PRIVATE ${sources})
  sqlrun_group_into_units(${program})
  add_test(NAME ${suite} COMMAND ${program} --gtest_brief=1 ${folder})
  # Property tests are seeded, so a failure repeats.
  set_tests_properties(${suite} PROPERTIES ENVIRONMENT RC_PARAMS=seed=1 TIMEOUT 600)
endforeach()
if(with_postgres)
  target_link_libraries(${postgres_program} PRIVATE PostgreSQL::PostgreSQL)
endif()

add_library(greeting MODULE runner/extension/greeting.cpp)
set_target_properties(greeting PROPERTIES PREFIX "")
target_include_directories(greeting SYSTEM PRIVATE ${SQLite3_INCLUDE_DIRS})
add_dependencies(${runner_program} sqlrun greeting)
add_dependencies(${extension_program} sqlrun_extension greeting)
add_dependencies(${analysis_program} sqlrun)

include(checks/Checks.cmake)
