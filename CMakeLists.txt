# For add_subdirectory and FetchContent. It defines rglob::static, and except on bare metal
# rglob::rglob. make builds them.
cmake_minimum_required(VERSION 3.13)
file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(rglob VERSION ${version} LANGUAGES C)
# The parent gets the variable that find_package would set.
set(rglob_VERSION ${version} CACHE INTERNAL "")

set(RGLOB_TARGET "" CACHE STRING "The Rust target, when cross-compiling")
set(RGLOB_FEATURES "" CACHE STRING "The features, in place of the default ones")
set(RGLOB_MALLOC malloc CACHE STRING "On bare metal, the function to call for malloc")
set(RGLOB_FREE free CACHE STRING "On bare metal, the function to call for free")
find_program(RGLOB_MAKE NAMES gmake make NO_CMAKE_FIND_ROOT_PATH)

set(out "${CMAKE_CURRENT_BINARY_DIR}/out")
# An imported target would give its headers by -isystem, and picolibc's own <glob.h> would come first.
set(libraries rglob_static)
add_library(rglob_static INTERFACE)
add_library(rglob::static ALIAS rglob_static)
target_link_libraries(rglob_static INTERFACE "${out}/librglob.a")

if(CMAKE_SYSTEM_NAME MATCHES "^Generic")
    if(NOT RGLOB_TARGET)
        message(FATAL_ERROR "Set RGLOB_TARGET to the core's Rust target. docs/ports.md has a table.")
    endif()
    target_compile_definitions(rglob_static INTERFACE RGLOB_BARE_METAL=1)
    set(byproducts "${out}/librglob.a")
    string(REGEX REPLACE "objcopy$" "" tools "${CMAKE_OBJCOPY}")
    set(goal embedded "EMBEDDED_OUT=${out}" "EMBEDDED_TARGET=${RGLOB_TARGET}" "EMBEDDED_TOOLS=${tools}"
        "EMBEDDED_CC=${CMAKE_C_COMPILER}" "MALLOC=${RGLOB_MALLOC}" "FREE=${RGLOB_FREE}")
else()
    find_package(Threads REQUIRED)
    target_link_libraries(rglob_static INTERFACE ${CMAKE_THREAD_LIBS_INIT} ${CMAKE_DL_LIBS})
    list(APPEND libraries rglob::rglob)
    add_library(rglob::rglob SHARED IMPORTED GLOBAL)
    set_target_properties(rglob::rglob PROPERTIES
        IMPORTED_LOCATION "${out}/librglob.so.0"
        IMPORTED_SONAME librglob.so.0)
    set(byproducts "${out}/librglob.so.0" "${out}/librglob.a")
    set(goal libs "OUT=${out}" "TARGET=${RGLOB_TARGET}" "CC=${CMAKE_C_COMPILER}"
        "LDFLAGS=${CMAKE_SHARED_LINKER_FLAGS}")
endif()

string(REPLACE ";" " " features "${RGLOB_FEATURES}")
add_custom_target(rglob_libraries
    COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS "${RGLOB_MAKE}" -s ${goal} "FEATURES=${features}"
        "CARGO_TARGET_DIR=${CMAKE_CURRENT_BINARY_DIR}/target" "CFLAGS=-O2 ${CMAKE_C_FLAGS}"
    BYPRODUCTS ${byproducts}
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    VERBATIM)

foreach(library ${libraries})
    set_target_properties(${library} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_SOURCE_DIR}/include")
    add_dependencies(${library} rglob_libraries)
endforeach()
