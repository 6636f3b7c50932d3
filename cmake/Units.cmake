# How a unity build groups the sources: a unit for each folder, or with SQLRUN_LARGE_UNITS a few large ones.
#
# Most of a folder's compile time goes to templates that the other folders compile too, so large units make a
# first build much quicker, and a rebuild slower. The folders of a large unit have different namespaces, so that
# their private names cannot clash. They come in the order of docs/architecture.md, so that none sees a header
# of its own namespace that it did not ask for. A folder that is not listed is a unit by itself.

set(large_unit_1 src/text src/platform src/source src/sql src/lang src/layout src/db/storage src/datagen/model
  src/framework/diff src/analysis/check src/commands/install)
set(large_unit_2 src/db src/datagen/solver src/fixture src/exec src/framework/assertions src/analysis/coverage
  src/survey src/commands/init)
set(large_unit_3 src/db/host src/db/structure src/datagen/fill src/framework/doubles src/load src/run src/engines/sqlite
  src/analysis/mutation src/api src/commands/running)
set(large_unit_4 src/datagen/lifelike src/framework src/invariant src/results src/report src/analysis/migrations src/analysis
  src/commands)
set(large_unit_5 tests/text tests/platform tests/source tests/sql tests/lang tests/layout tests/datagen)
set(large_unit_6 tests/db tests/fixture tests/exec tests/load tests/analysis/migrations)
set(large_unit_7 tests/framework tests/invariant tests/run tests/engines/sqlite tests/results tests/survey)
set(large_unit_8 tests/report tests/analysis tests/commands tests/runner tests/extension)

set(merged_folders "")
set(their_units "")
if(CMAKE_UNITY_BUILD AND SQLRUN_LARGE_UNITS)
  foreach(number RANGE 1 8)
    foreach(folder IN LISTS large_unit_${number})
      list(APPEND merged_folders ${PROJECT_SOURCE_DIR}/${folder})
      list(APPEND their_units large_${number})
    endforeach()
  endforeach()
endif()

function(sqlrun_unit_of folder result)
  list(FIND merged_folders ${folder} rank)
  if(rank GREATER_EQUAL 0)
    list(GET their_units ${rank} unit)
  else()
    get_filename_component(unit ${folder} NAME)
  endif()
  set(${result} ${unit} PARENT_SCOPE)
endfunction()

function(sqlrun_group_into_units target)
  get_target_property(sources ${target} SOURCES)
  set(ranked "")
  foreach(source IN LISTS sources)
    get_filename_component(folder ${source} DIRECTORY)
    sqlrun_unit_of(${folder} unit)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
    list(FIND merged_folders ${folder} rank)
    list(APPEND ranked "${rank} ${source}")
  endforeach()
  list(SORT ranked COMPARE NATURAL)
  list(TRANSFORM ranked REPLACE "^[-0-9]+ (.*)$" "\\1")
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP SOURCES "${ranked}")
endfunction()
