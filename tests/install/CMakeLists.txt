cmake_minimum_required(VERSION 3.13)
project(user C)
find_package(rglob 0.1 REQUIRED)

foreach(library rglob static)
    add_executable(with-${library} glob.c)
    target_link_libraries(with-${library} rglob::${library})
endforeach()
