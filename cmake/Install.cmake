# `cmake --install`, and the Debian package that `cpack` makes of it.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/sqlrun)
install(TARGETS sqlrun EXPORT sqlrunProgram)
install(TARGETS sqlrun_extension LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(TARGETS sqlrun_library EXPORT sqlrunLibrary)
install(EXPORT sqlrunProgram NAMESPACE sqlrun:: DESTINATION ${package_folder})
install(EXPORT sqlrunLibrary NAMESPACE sqlrun:: DESTINATION ${package_folder})
install(DIRECTORY include/sqlrun TYPE INCLUDE)
install(DIRECTORY docs/ TYPE DOC)
install(FILES packaging/sqlrun.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/sqlrun.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME sqlrun)
# Debian's zsh looks in vendor-completions under /usr, and every zsh in site-functions under other prefixes.
foreach(folder site-functions vendor-completions)
  install(FILES packaging/sqlrun.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/${folder} RENAME _sqlrun)
endforeach()

set(linked_packages Threads SQLite3 SQLiteCpp fmt pugixml Iconv utf8proc YamlCpp)
set(development_packages
  "libsqlite3-dev, libsqlitecpp-dev, libfmt-dev, libpugixml-dev, libutf8proc-dev, libyaml-cpp-dev")

configure_file(cmake/sqlrunConfig.cmake.in package/sqlrunConfig.cmake @ONLY)
write_basic_package_version_file(package/sqlrunConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/SqlrunAddTests.cmake cmake/Findutf8proc.cmake cmake/FindYamlCpp.cmake
  ${PROJECT_BINARY_DIR}/package/sqlrunConfig.cmake ${PROJECT_BINARY_DIR}/package/sqlrunConfigVersion.cmake
  DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The sqlrun project" CACHE STRING "The package's maintainer")
  set(CPACK_PACKAGE_DESCRIPTION "Runs each test in a transaction on a private copy of the database, and reports as
text, JUnit XML, TAP, JSON or HTML. Includes a loadable SQLite extension, the C++ library
and a CMake package.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION database)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # These are opened at run time, so they are not found with the others.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libsqlite3-0 (>= 3.38)")
  if(with_postgres)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libpq5")
  endif()
  # Only linking the library needs these.
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS ${development_packages})
  include(CPack)
endif()
