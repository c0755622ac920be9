# A firmware project, as docs/ports.md shows it.
cmake_minimum_required(VERSION 3.13)
project(firmware C)

set(RGLOB_TARGET thumbv7em-none-eabihf CACHE STRING "")
add_subdirectory(../../.. rglob)

add_executable(firmware.elf ../footprint.c)
target_compile_definitions(firmware.elf PRIVATE CALL_FNMATCH CALL_GLOB METER)
target_link_libraries(firmware.elf rglob::static)
target_link_options(firmware.elf PRIVATE --oslib=semihost --crt0=semihost
    -T ${CMAKE_CURRENT_SOURCE_DIR}/../../../examples/firmware/cortex-m.ld
    -Wl,--wrap=malloc,--wrap=free,--fatal-warnings)
