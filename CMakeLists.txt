cmake_minimum_required(VERSION 3.18)
project(eigenkit LANGUAGES CXX)

set(EIGENKIT_BUNDLED_OPENBLAS "" CACHE STRING "The scipy-openblas32 library; empty for the system's")
set(EIGENKIT_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")
option(EIGENKIT_TESTS "Build the native tests" OFF)
option(EIGENKIT_MPI "Build the MPI addon too" OFF)
option(EIGENKIT_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT EIGENKIT_SANITIZE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Wide vectors only pass between inlined functions, so the notes on their ABI do not apply.
add_compile_options(-Wall -Wextra -Wshadow -Wno-psabi -fno-math-errno)
# Entries are finite and scaled, so complex products need no recovery from NaN.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>)
if(EIGENKIT_WERROR)
  add_compile_options(-Werror)
endif()
if(EIGENKIT_SANITIZE)
  # With -O1 the checks take several times as long to compile, which the tests do not win back.
  add_compile_options(-Og -g1 -UNDEBUG -fsanitize=${EIGENKIT_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${EIGENKIT_SANITIZE})
  add_compile_definitions(EIGENKIT_SANITIZED)
endif()

# OpenBLAS is opened at run time (native/blas/library.cpp), so only its file name is needed here.
if(EIGENKIT_BUNDLED_OPENBLAS)
  get_filename_component(openblas_file "${EIGENKIT_BUNDLED_OPENBLAS}" NAME)
  set(openblas_is_bundled true)
else()
  find_library(EIGENKIT_SYSTEM_OPENBLAS NAMES openblas libopenblas.so.0
               HINTS /opt/homebrew/opt/openblas/lib /usr/local/opt/openblas/lib)
  if(NOT EIGENKIT_SYSTEM_OPENBLAS)
    message(FATAL_ERROR "Install OpenBLAS (libopenblas-dev on Debian, openblas in Homebrew).")
  endif()
  set(openblas_file "${EIGENKIT_SYSTEM_OPENBLAS}")
  set(openblas_is_bundled false)
endif()
set_source_files_properties(native/blas/library.cpp PROPERTIES COMPILE_DEFINITIONS
  "EIGENKIT_OPENBLAS_FILE=\"${openblas_file}\";EIGENKIT_OPENBLAS_IS_BUNDLED=${openblas_is_bundled}")

function(place_openblas_beside target)
  if(EIGENKIT_BUNDLED_OPENBLAS)
    add_custom_command(TARGET ${target} POST_BUILD COMMAND ${CMAKE_COMMAND} -E copy_if_different
                       "${EIGENKIT_BUNDLED_OPENBLAS}" "$<TARGET_FILE_DIR:${target}>" VERBATIM)
  endif()
endfunction()

file(GLOB kernel_sources CONFIGURE_DEPENDS native/kernels/*.cpp)
file(GLOB core_sources CONFIGURE_DEPENDS native/core/*.cpp native/blas/*.cpp native/dense/*.cpp
     native/operators/*.cpp native/device/*.cpp native/iterative/*.cpp native/signal/*.cpp native/mva/*.cpp)
file(GLOB test_sources CONFIGURE_DEPENDS test/native/*.cpp)
if(EIGENKIT_TESTS AND CMAKE_CROSSCOMPILING)
  # An emulator can run only the kernels' tests, since the others load this machine's OpenBLAS.
  list(FILTER core_sources INCLUDE REGEX "native/(core/[a-z_]+|.*(chased_reflectors|hankel_operator))\\.cpp$")
  list(FILTER test_sources INCLUDE REGEX "kernels[a-z_]*\\.cpp$")
elseif(EIGENKIT_SANITIZE STREQUAL "thread")
  # The other tests are too small for a team to share, or sweep sizes rather than phases.
  list(FILTER test_sources INCLUDE REGEX "(team|scheduler|shared_phases)_test\\.cpp$")
endif()
set_source_files_properties(${kernel_sources} PROPERTIES COMPILE_OPTIONS -ffp-contract=fast
                            SKIP_PRECOMPILE_HEADERS ON)

find_package(Threads REQUIRED)
add_library(eigenkit_core STATIC ${kernel_sources} ${core_sources})
target_include_directories(eigenkit_core PUBLIC native)
target_link_libraries(eigenkit_core PUBLIC Threads::Threads ${CMAKE_DL_LIBS})
# Parsing these anew is a third of the time that most files take.
target_precompile_headers(eigenkit_core PUBLIC <algorithm> <atomic> <chrono> <cmath> <complex>
  <condition_variable> <functional> <memory> <mutex> <numeric> <optional> <span> <string> <thread> <vector>)

# One unit for each directory, so that the templates which its files share are instrumented once.
# The warnings that only joining them raises are left to the other builds.
if(EIGENKIT_SANITIZE)
  set_target_properties(eigenkit_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP
                        UNITY_BUILD_CODE_BEFORE_INCLUDE "#undef INSTANTIATE\n#undef INSTANTIATE_REAL")
  target_compile_options(eigenkit_core PRIVATE -Wno-shadow $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  foreach(source ${core_sources})
    string(REGEX REPLACE ".*/(.+)/[^/]+" "\\1" directory "${source}")
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${directory})
  endforeach()
endif()

function(add_addon name)
  add_library(${name} SHARED ${ARGN})
  set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ".node")
  target_link_libraries(${name} PRIVATE eigenkit_binding)
  # The pool's threads outlive any Worker, so their code must stay when the last one unloads us.
  target_link_options(${name} PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-z,nodelete>)
endfunction()

if(CMAKE_JS_VERSION)
  file(GLOB binding_sources CONFIGURE_DEPENDS native/binding/*.cpp)
  list(FILTER binding_sources EXCLUDE REGEX "/addon\\.cpp$")
  add_library(eigenkit_binding STATIC ${binding_sources})
  target_include_directories(eigenkit_binding SYSTEM PUBLIC ${CMAKE_JS_INC})
  target_compile_definitions(eigenkit_binding PUBLIC NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS
                             NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
  target_link_libraries(eigenkit_binding PUBLIC eigenkit_core)
  target_precompile_headers(eigenkit_binding PUBLIC <napi.h>)
  add_addon(eigenkit native/binding/addon.cpp)
  place_openblas_beside(eigenkit)
endif()

if(CMAKE_JS_VERSION AND EIGENKIT_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
  find_library(EIGENKIT_SCALAPACK NAMES $ENV{EIGENKIT_SCALAPACK} scalapack scalapack-openmpi scalapack-mpich
               HINTS ENV LIBRARY_PATH ENV LD_LIBRARY_PATH)
  if(NOT MPI_FOUND OR NOT EIGENKIT_SCALAPACK)
    message(FATAL_ERROR "Install MPI and ScaLAPACK (libopenmpi-dev and libscalapack-openmpi-dev on Debian), or load their modules.")
  endif()
  file(GLOB mpi_sources CONFIGURE_DEPENDS native/mpi/*.cpp native/binding/mpi/*.cpp)
  add_addon(eigenkit_mpi ${mpi_sources})
  target_link_libraries(eigenkit_mpi PRIVATE ${EIGENKIT_SCALAPACK} MPI::MPI_CXX)
  if(EXISTS "${PROJECT_SOURCE_DIR}/test/mpi")  # An installed package has no tests.
    add_executable(large_messages EXCLUDE_FROM_ALL test/mpi/large_messages.cpp
                   native/mpi/communicator.cpp native/mpi/traffic.cpp)
    target_link_libraries(large_messages PRIVATE eigenkit_core MPI::MPI_CXX)
  endif()
endif()

if(EIGENKIT_TESTS)
  if(CMAKE_CROSSCOMPILING)
    add_subdirectory(/usr/src/googletest googletest EXCLUDE_FROM_ALL)
  else()
    find_package(GTest REQUIRED)
    include(CheckCXXSourceRuns)
    check_cxx_source_runs("int main() { return !__builtin_cpu_supports(\"avx512f\"); }" host_has_avx512)
    if(NOT host_has_avx512)
      set_source_files_properties(test/native/emulated_kernels.cpp PROPERTIES
                                  COMPILE_DEFINITIONS EIGENKIT_EMULATES_AVX512)
    endif()
  endif()
  add_executable(native_tests ${test_sources})
  target_link_libraries(native_tests PRIVATE eigenkit_core GTest::gtest_main)
  target_precompile_headers(native_tests PRIVATE <gtest/gtest.h>)
  place_openblas_beside(native_tests)
endif()
