# What the built program must do with the project's own SQL: the examples, the framework's tests in itself,
# and the docs. Also that the includes follow the layout, and that an installed sqlrun can be used.

set(checks ${CMAKE_CURRENT_LIST_DIR})

# examples/ci holds no SQL, examples/embedded adds its own test, and examples/postgres needs a server, so
# tests/engines/postgres runs it. examples/lossy has no tests, and runs for the output that the docs show.
# scripts/test-packages runs examples/node and examples/python.
file(GLOB examples CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/examples ${PROJECT_SOURCE_DIR}/examples/*)
list(REMOVE_ITEM examples ci embedded lossy node python postgres README.md)
foreach(example IN LISTS examples)
  add_test(NAME example.${example} COMMAND ${checks}/example $<TARGET_FILE:sqlrun>
    ${PROJECT_SOURCE_DIR}/examples/${example} $<IF:$<STREQUAL:${example},failing>,1,0>)
endforeach()

foreach(isolation transaction copy)
  sqlrun_add_tests(NAME sql.${isolation} SOURCES framework/suites OPTIONS --isolation ${isolation} --quiet)
endforeach()

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
set(tutorial ${PROJECT_SOURCE_DIR}/docs/tutorial.md)
list(REMOVE_ITEM pages ${tutorial})
add_test(NAME docs.tutorial COMMAND ${checks}/tutorial $<TARGET_FILE:sqlrun> ${tutorial})
add_test(NAME docs COMMAND ${checks}/docs $<TARGET_FILE:sqlrun> ${pages})
add_test(NAME docs.output COMMAND ${checks}/shown_output $<TARGET_FILE:sqlrun> ${pages})

add_test(NAME drizzle
  COMMAND ${checks}/drizzle/compare $<TARGET_FILE:sqlrun> ${PROJECT_SOURCE_DIR}/build/drizzle/node_modules)
set_tests_properties(drizzle PROPERTIES SKIP_RETURN_CODE 77)

add_test(NAME includes COMMAND ${checks}/includes ${PROJECT_SOURCE_DIR})
add_test(NAME includes.can_fail COMMAND ${checks}/includes_can_fail)

# A program outside this build could not link a sanitized library.
if(SQLRUN_INSTALL AND NOT SQLRUN_SANITIZE)
  add_test(NAME install COMMAND ${checks}/install ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR})
endif()
