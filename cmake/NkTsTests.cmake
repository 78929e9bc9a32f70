# Adds `nk-ts check` and `nk-ts test` on the current project to ctest, as the tests nk-ts.check and nk-ts.test:
#
#   include(node_modules/nk-ts/cmake/NkTsTests.cmake)
#
# Variables that may be set before that line:
#   NK_TS_PATHS        What to check, counted from the project's folder. By default, all of it.
#   NK_TS_FLAGS        Flags for both commands.
#   NK_TS_CHECK_FLAGS  Flags for `check` alone.
#   NK_TS_TEST_FLAGS   Flags for `test` alone.
#   NK_TS_NODE         The Node program.

enable_testing()

# Node runs on the build machine, so a cross toolchain's root is not searched.
find_program(NK_TS_NODE NAMES node nodejs DOC "Node, which runs nk-ts" NO_CMAKE_FIND_ROOT_PATH)
if(NOT NK_TS_NODE)
  message(WARNING "Node was not found, so the nk-ts tests will fail. Set NK_TS_NODE to its path.")
endif()

add_test(NAME nk-ts.check
  COMMAND "${NK_TS_NODE}" "${CMAKE_CURRENT_LIST_DIR}/../bin/nk-ts.js"
    check ${NK_TS_FLAGS} ${NK_TS_CHECK_FLAGS} -- ${NK_TS_PATHS}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
add_test(NAME nk-ts.test
  COMMAND "${NK_TS_NODE}" "${CMAKE_CURRENT_LIST_DIR}/../bin/nk-ts.js"
    test ${NK_TS_FLAGS} ${NK_TS_TEST_FLAGS} -- ${NK_TS_PATHS}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
set_tests_properties(nk-ts.check nk-ts.test PROPERTIES LABELS nk-ts)

# A project with no PAL tests has nothing to fail or pass.
if(NOT CMAKE_VERSION VERSION_LESS 3.16)
  set_tests_properties(nk-ts.test PROPERTIES SKIP_REGULAR_EXPRESSION "error.no-tests.: no PAL tests found")
endif()
