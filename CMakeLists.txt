# For add_subdirectory and FetchContent: defines rglob::rglob and rglob::static, which make builds.
cmake_minimum_required(VERSION 3.13)
project(rglob C)

set(RGLOB_TARGET "" CACHE STRING "The Rust target, when cross-compiling")
find_program(RGLOB_MAKE NAMES gmake make)
find_package(Threads REQUIRED)

set(out "${CMAKE_CURRENT_BINARY_DIR}/out")
add_custom_target(rglob_libraries
    COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS "${RGLOB_MAKE}" -s libs "OUT=${out}"
        "CARGO_TARGET_DIR=${CMAKE_CURRENT_BINARY_DIR}/target" "TARGET=${RGLOB_TARGET}"
        "CC=${CMAKE_C_COMPILER}" "CFLAGS=-O2 ${CMAKE_C_FLAGS}" "LDFLAGS=${CMAKE_SHARED_LINKER_FLAGS}"
    BYPRODUCTS "${out}/librglob.so.0" "${out}/librglob.a"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    VERBATIM)

add_library(rglob::rglob SHARED IMPORTED GLOBAL)
set_target_properties(rglob::rglob PROPERTIES
    IMPORTED_LOCATION "${out}/librglob.so.0"
    IMPORTED_SONAME librglob.so.0)

add_library(rglob::static STATIC IMPORTED GLOBAL)
set_target_properties(rglob::static PROPERTIES
    IMPORTED_LOCATION "${out}/librglob.a"
    INTERFACE_LINK_LIBRARIES "${CMAKE_THREAD_LIBS_INIT};${CMAKE_DL_LIBS}")

foreach(library rglob::rglob rglob::static)
    set_target_properties(${library} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_SOURCE_DIR}/include")
    add_dependencies(${library} rglob_libraries)
endforeach()
