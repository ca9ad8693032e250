/* Implements harness.h: assertions and the main function for cmocka under MPI. */
#include "support/harness.h"

#include "base/petsc.h"

#include <slepcsys.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void harness_expect(Status status, Status expected, const char *words, const char *file, int line)
{
  if (status == expected && strstr(status_message(), words))
    return;
  print_error("%s:%d: status %d with \"%s\", expected %d with \"%s\"\n", file, line, status, status_message(),
              expected, words);
  _fail(file, line);
}

void harness_between(double value, double low, double high, const char *name, const char *file, int line)
{
  if (value >= low && value <= high)
    return;
  print_error("%s:%d: %s is %.17g, outside [%.17g, %.17g]\n", file, line, name, value, low, high);
  _fail(file, line);
}

bool harness_is_sanitized(void)
{
#ifdef __SANITIZE_ADDRESS__
  return true;
#else
  return false;
#endif
}

int harness_cases(int all)
{
  int ranks;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  return (ranks == 1 ? all : all / 5) / (harness_is_sanitized() ? 2 : 1);
}

int harness_run(int argc, char **argv, const struct CMUnitTest *tests, size_t count)
{
  int rank;
  setenv("CMOCKA_TEST_ABORT", "1", 1);
  if (SlepcInitialize(&argc, &argv, NULL, NULL) || PetscPushErrorHandler(petsc_record_error, NULL))
    return EXIT_FAILURE;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank > 0 && !freopen("/dev/null", "w", stdout))
    return EXIT_FAILURE;
  int failed = _cmocka_run_group_tests("balcut", tests, count, NULL, NULL);
  return SlepcFinalize() || failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
