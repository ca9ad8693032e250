/* Runs cmocka tests under MPI. A failed assertion aborts the job, so that no rank waits for one that has
 * left. */
#ifndef BALCUT_TESTS_HARNESS_H
#define BALCUT_TESTS_HARNESS_H

#include "base/status.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define assert_ok(call) harness_expect(call, BALCUT_OK, "", __FILE__, __LINE__)

/* The call fails with this status, and its message contains `words`. */
#define assert_fails(call, status, words) harness_expect(call, status, words, __FILE__, __LINE__)

#define assert_near(value, expected, tolerance)                                                              \
  harness_between(value, (expected) - (tolerance), (expected) + (tolerance), #value, __FILE__, __LINE__)
#define assert_between(value, low, high) harness_between(value, low, high, #value, __FILE__, __LINE__)

#define RUN_TESTS(tests) harness_run(argc, argv, tests, sizeof(tests) / sizeof(tests)[0])

void harness_expect(Status status, Status expected, const char *words, const char *file, int line);
void harness_between(double value, double low, double high, const char *name, const char *file, int line);

/* Returns how many of a test's seeded cases to run: all on one rank, and a fifth on more ranks, where
 * messages make each case slower. Sanitizers halve that. */
int harness_cases(int all);

/* Returns whether this build has sanitizers. A test that spends a prover's whole budget takes ten times as
 * long there, and is skipped if a cheaper test reaches the same code. */
bool harness_is_sanitized(void);

/* Starts and ends SLEPc around the tests. Only rank 0 prints what passed. */
int harness_run(int argc, char **argv, const struct CMUnitTest *tests, size_t count);

#endif
