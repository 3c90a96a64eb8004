/* Makes one call of ELPA for each line of input, on one MPI rank and in double precision.
 *
 * A line is the name of a call and its arguments. An array is the name of a file, which is mapped,
 * so that it ends up holding whatever ELPA leaves there. Each call is answered with a line on
 * descriptor 3, apart from ELPA's own output: its status, then its value if it has one. */
#include <complex.h>
#include <elpa/elpa.h>
#include <fcntl.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int Csys2blacs_handle(MPI_Comm communicator);
void Cblacs_gridinit(int* context, const char* order, int rows, int cols);

/* `is_set` and `can_set` have no C binding, so they are called as gfortran would: the object comes
 * with the table of its class, and the length of a string follows the other arguments. */
typedef struct {
  elpa_t object;
  const void* table;
} Polymorphic;
extern const char kClassTable[] __asm__("__elpa_impl_MOD___vtab_elpa_impl_Elpa_impl_t");
int is_set(Polymorphic* self, const char* key,
           size_t length) __asm__("__elpa_impl_MOD_elpa_is_set");
int can_set(Polymorphic* self, const char* key, const int* value,
            size_t length) __asm__("__elpa_impl_MOD_elpa_can_set");

enum { kLineLength = 1024, kMostWords = 16, kReplyDescriptor = 3 };

static elpa_t elpa;
static elpa_autotune_t tuning;
static bool is_complex;
static FILE* replies;
/* The current line: the name of the call, then its arguments. */
static const char* words[kMostWords];

static void require(bool condition, const char* what) {
  if (condition) return;
  fprintf(stderr, "interpreter: cannot %s\n", what);
  exit(EXIT_FAILURE);
}

static const char* text(int position) {
  require(words[position], "find an argument");
  return words[position];
}

static int integer(int position) { return atoi(text(position)); }

static void* array(int position) {
  const int file = open(text(position), O_RDWR);
  require(file >= 0, "open an array");
  void* data = mmap(NULL, lseek(file, 0, SEEK_END), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  require(data != MAP_FAILED, "map an array");
  close(file);
  return data;
}

static bool is_call(const char* name) { return strcmp(words[0], name) == 0; }

static bool reply(int status) { return fprintf(replies, "%d\n", status) > 0; }

static bool reply_with(int status, double value) {
  return status == ELPA_OK ? fprintf(replies, "%d %.17g\n", status, value) > 0 : reply(status);
}

/* Sets the keys that describe a grid of one process, whose values only MPI and BLACS know. */
static int join_grid(void) {
  int context = Csys2blacs_handle(MPI_COMM_WORLD);
  Cblacs_gridinit(&context, "C", 1, 1);
  int error;
  elpa_set_integer(elpa, "mpi_comm_parent", MPI_Comm_c2f(MPI_COMM_WORLD), &error);
  if (error == ELPA_OK) elpa_set_integer(elpa, "blacs_context", context, &error);
  return error;
}

/* Each of these answers the current line, or returns false if the call is not one of its own. */

static bool answer_life_cycle(void) {
  int error = ELPA_OK;
  if (is_call("init")) {
    error = elpa_init(integer(1));
  } else if (is_call("uninit")) {
    elpa_uninit(&error);
  } else if (is_call("allocate")) {
    is_complex = strcmp(text(1), "complex128") == 0;
    elpa = elpa_allocate(&error);
  } else if (is_call("joinGrid")) {
    error = join_grid();
  } else if (is_call("setup")) {
    error = elpa_setup(elpa);
  } else if (is_call("deallocate")) {
    elpa_deallocate(elpa, &error);
  } else {
    return false;
  }
  return reply(error);
}

static bool answer_option(void) {
  Polymorphic self = {elpa, kClassTable};
  int error = ELPA_OK;
  if (is_call("set")) {
    elpa_set_integer(elpa, text(1), integer(2), &error);
    return reply(error);
  }
  if (is_call("setDouble")) {
    elpa_set_double(elpa, text(1), atof(text(2)), &error);
    return reply(error);
  }
  if (is_call("get")) {
    int value = 0;
    elpa_get_integer(elpa, text(1), &value, &error);
    return reply_with(error, value);
  }
  if (is_call("getDouble")) {
    double value = 0;
    elpa_get_double(elpa, text(1), &value, &error);
    return reply_with(error, value);
  }
  if (is_call("isSet")) return reply(is_set(&self, text(1), strlen(text(1))));
  if (is_call("canSet")) {
    const int value = integer(2);
    return reply(can_set(&self, text(1), &value, strlen(text(1))));
  }
  if (is_call("strerr")) return fprintf(replies, "0 \"%s\"\n", elpa_strerr(integer(1))) > 0;
  return false;
}

static bool answer_state(void) {
  int error = ELPA_OK;
  if (is_call("storeSettings")) {
    elpa_store_settings(elpa, text(1), &error);
  } else if (is_call("loadSettings")) {
    elpa_load_settings(elpa, text(1), &error);
  } else if (is_call("autotuneSetup")) {
    tuning = elpa_autotune_setup(elpa, integer(1), integer(2), &error);
  } else if (is_call("autotuneSaveState")) {
    elpa_autotune_save_state(elpa, tuning, text(1), &error);
  } else if (is_call("autotuneLoadState")) {
    elpa_autotune_load_state(elpa, tuning, text(1), &error);
  } else {
    return false;
  }
  return reply(error);
}

static bool answer_routine(void) {
  int error = ELPA_OK;
#define IN_EITHER_TYPE(name, ...) \
  (is_complex ? name##_dc(elpa, __VA_ARGS__, &error) : name##_d(elpa, __VA_ARGS__, &error))
  if (is_call("eigenvectors")) {
    IN_EITHER_TYPE(elpa_eigenvectors_a_h_a, array(1), array(2), array(3));
  } else if (is_call("eigenvalues")) {
    IN_EITHER_TYPE(elpa_eigenvalues_a_h_a, array(1), array(2));
  } else if (is_call("generalizedEigenvectors")) {
    IN_EITHER_TYPE(elpa_generalized_eigenvectors, array(1), array(2), array(3), array(4),
                   integer(5));
  } else if (is_call("generalizedEigenvalues")) {
    IN_EITHER_TYPE(elpa_generalized_eigenvalues, array(1), array(2), array(3), integer(4));
  } else if (is_call("cholesky")) {
    IN_EITHER_TYPE(elpa_cholesky_a_h_a, array(1));
  } else if (is_call("invertTriangular")) {
    IN_EITHER_TYPE(elpa_invert_trm_a_h_a, array(1));
  } else if (is_call("hermitianMultiply")) {
    IN_EITHER_TYPE(elpa_hermitian_multiply_a_h_a, *text(1), *text(2), integer(3), array(4),
                   array(5), integer(6), integer(7), array(8), integer(9), integer(10));
  } else if (is_call("skewEigenvectors")) {
    elpa_skew_eigenvectors_a_h_a_d(elpa, array(1), array(2), array(3), &error);
  } else if (is_call("skewEigenvalues")) {
    elpa_skew_eigenvalues_a_h_a_d(elpa, array(1), array(2), &error);
  } else if (is_call("solveTridiagonal")) {
    elpa_solve_tridiagonal_d(elpa, array(1), array(2), array(3), &error);
  } else {
    return false;
  }
  return reply(error);
}

int main(int argc, char** argv) {
  replies = fdopen(kReplyDescriptor, "w");
  require(replies, "open descriptor 3 for the replies");
  MPI_Init(&argc, &argv);
  for (char line[kLineLength]; fgets(line, sizeof line, stdin); fflush(replies)) {
    for (int i = 0; i < kMostWords; ++i) words[i] = strtok(i == 0 ? line : NULL, " \n");
    require(words[0], "read an empty line");
    require(answer_life_cycle() || answer_option() || answer_state() || answer_routine(),
            "answer this call");
  }
  return MPI_Finalize();
}
