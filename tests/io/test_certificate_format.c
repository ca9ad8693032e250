/* Tests the reader and the writer of certificates on a made-up kind that uses every placement of a dataset,
 * the narrow types of entries, and content of two versions. */
#include "comm/spread.h"
#include "io/certificates/certificate_file.h"
#include "io/certificates/cut_format.h"
#include "support/files.h"

#include <math.h>

/* The graph is a path of 4 vertices, which has 6 arcs. */
enum { MOST_SHARES = 2 * 4 + 6 + 1, MOST_ROOTS = 5 };

typedef struct {
  int claim;
  int64_t recipe;
  double novelty;
  int64_t shares;
  Global first;
  Local count;
  float *share;
  uint8_t *code;
  int64_t roots;
  uint16_t *root;
} Sample;

#define AT(field) .offset = offsetof(Sample, field)

static const char *const CLAIMS[] = {"sample", "other", NULL};
static const FormatCondition SAMPLE = {AT(claim), .value = 0};
static const FormatCondition RECIPE_2 = {AT(recipe), .value = 2, .is_count = true, .also = &SAMPLE};
static const FormatGroup GROUPS[] = {{0}};
static const FormatAttribute ATTRIBUTES[] = {
    {"/", "claim", ATTRIBUTE_CHOICE, AT(claim), .choices = CLAIMS},
    {"/", "recipe", ATTRIBUTE_COUNT, AT(recipe)},
    {"/", "novelty", ATTRIBUTE_REAL, AT(novelty), .presence = OMITTED_AT_DEFAULT, .since_version = 2},
    {0},
};
static const FormatExtent SHARES = {
    SPREAD_OVER_RANKS, .length_offset = offsetof(Sample, shares), .first_offset = offsetof(Sample, first),
    .count_offset = offsetof(Sample, count), .cap = {.per_item = 2, .per_arc = 1, .fixed = 1}};
static const FormatExtent ROOTS = {HELD_BY_EVERY_RANK, .length_offset = offsetof(Sample, roots),
                                   .cap = {.fixed = MOST_ROOTS}};
static const FormatDataset DATASETS[] = {
    {"/share", ENTRY_FLOAT32, AT(share), .when = &RECIPE_2, .extent = &SHARES, .must_be_finite = true},
    {"/code", ENTRY_UINT8, AT(code), .when = &RECIPE_2, .extent = &SHARES},
    {"/root", ENTRY_UINT16, AT(root), .when = &RECIPE_2, .extent = &ROOTS},
    {0},
};

static int version_of_proof(const void *record)
{
  return (int)((const Sample *)record)->recipe;
}

static const CertificateFormat FORMAT = {.claims = CLAIMS,
                                         .version = 2,
                                         .oldest_version = 1,
                                         .version_of_proof = version_of_proof,
                                         .groups = GROUPS,
                                         .attributes = ATTRIBUTES,
                                         .datasets = DATASETS};

static float share[MOST_SHARES + 1];
static uint8_t code[MOST_SHARES + 1];
static uint16_t root[MOST_ROOTS + 1] = {UINT16_MAX, 0, 256, 7, 1};

static LoadedGraph path_graph(const char *text)
{
  LoadedGraph loaded;
  assert_ok(graph_of_text("graph", text, (ReadOptions){0}, &loaded));
  return loaded;
}

static const char PATH[] = "1 2\n2 3\n3 4\n";

/* The last rank holds all the shares, which is as far from the reader's ranges as can be. */
static Sample sample_of(const Graph *graph, int64_t shares, int64_t roots)
{
  for (int i = 0; i <= MOST_SHARES; i++) {
    share[i] = 1.0F / (float)(2 * i - 7);
    code[i] = (uint8_t)(UINT8_MAX - i);
  }
  Local count = graph->rank == graph->ranks - 1 ? (Local)shares : 0;
  return (Sample){.recipe = 2,
                  .shares = shares,
                  .count = count,
                  .share = share,
                  .code = code,
                  .roots = roots,
                  .root = root};
}

static Status write_sample(const Graph *graph, Sample sample)
{
  return certificate_file_write(&FORMAT, certificate_subject_of_graph(graph), "a.h5", &sample);
}

typedef struct {
  Sample sample;
  int version;
  Pool pool;
} Reading;

static Status read_sample(const Graph *graph, Reading *read)
{
  Status status = BALCUT_OK;
  CertificateFile file;
  *read = (Reading){0};
  TRY(certificate_file_open(graph->comm, "a.h5", (const CertificateFormat *[]){&FORMAT}, 1, &file));
  read->version = file.version;
  TRY(certificate_file_read_attributes(&file, &read->sample));
  TRY(certificate_file_read_datasets(&file, certificate_subject_of_graph(graph), &read->pool, &read->sample));
  TRY(certificate_file_check_digest(&file));
done:
  certificate_file_close(&file);
  return status;
}

static void assert_refused(const Graph *graph, Status status, const char *words)
{
  Reading read;
  assert_fails(read_sample(graph, &read), status, words);
  pool_free(&read.pool);
}

static void assert_reads_back(const Graph *graph, int64_t shares, int64_t roots)
{
  Reading read;
  assert_ok(read_sample(graph, &read));
  Sample found = read.sample;
  int64_t first;
  assert_int_equal(found.count, spread_evenly(graph->comm, shares, &first));
  assert_true(found.first == first && found.shares == shares && found.roots == roots);
  for (Local i = 0; i < found.count; i++)
    assert_true(found.share[i] == share[first + i] && found.code[i] == code[first + i]);
  assert_memory_equal(found.root, root, (size_t)roots * sizeof *root);
  pool_free(&read.pool);
}

static void datasets_of_any_length_read_back_on_other_rank_counts(void **state)
{
  (void)state;
  LoadedGraph spread = path_graph(PATH);
  LoadedGraph whole;
  assert_ok(graph_file_read(MPI_COMM_SELF, "graph", &(ReadOptions){0}, &whole));
  const int64_t lengths[][2] = {{MOST_SHARES, MOST_ROOTS}, {1, 1}, {0, 0}};
  for (size_t i = 0; i < COUNT(lengths); i++) {
    assert_ok(write_sample(&spread.graph, sample_of(&spread.graph, lengths[i][0], lengths[i][1])));
    assert_reads_back(&spread.graph, lengths[i][0], lengths[i][1]);
    assert_reads_back(&whole.graph, lengths[i][0], lengths[i][1]);
  }
  loaded_graph_free(&whole);
  loaded_graph_free(&spread);
}

/* Replaces a dataset by `length` integers, all equal to `value`. */
static void replace_dataset(const Graph *graph, const char *name, int length, int32_t value)
{
  MPI_Barrier(graph->comm);
  if (graph->rank == 0) {
    Hdf5Writer file = {.id = H5Fopen("a.h5", H5F_ACC_RDWR, H5P_DEFAULT)};
    assert_true(H5Ldelete(file.id, name, H5P_DEFAULT) >= 0);
    hdf5_add_dataset(&file, name, H5T_STD_I32LE, length);
    for (int i = 0; i < length; i++)
      hdf5_write(&file, H5T_NATIVE_INT32, i, 1, &value);
    assert_true(H5Dclose(file.dataset) >= 0 && H5Fclose(file.id) >= 0 && !file.failed);
  }
  MPI_Barrier(graph->comm);
}

static void lengths_and_entries_are_checked(void **state)
{
  (void)state;
  LoadedGraph loaded = path_graph(PATH);
  const Graph *graph = &loaded.graph;
  assert_fails(write_sample(graph, sample_of(graph, MOST_SHARES + 1, 1)), BALCUT_UNMET, "/share has 16");
  assert_fails(write_sample(graph, sample_of(graph, 1, MOST_ROOTS + 1)), BALCUT_UNMET, "/root has 6");
  const struct {
    const char *name;
    int length;
    int32_t value;
    Status status;
    const char *words;
  } edits[] = {{"/share", MOST_SHARES + 1, 1, BALCUT_UNMET, "too many"},
               {"/root", MOST_ROOTS + 1, 1, BALCUT_UNMET, "too many"},
               {"/code", 2, 1, BALCUT_UNMET, "differ in length"},
               {"/code", 3, 256, BALCUT_BAD_INPUT, "no unsigned 8-bit"},
               {"/root", 3, -1, BALCUT_BAD_INPUT, "no unsigned 16-bit"},
               {"/share", 3, 1, BALCUT_UNMET, "digest"},
               {"/code", 3, 1, BALCUT_UNMET, "digest"},
               {"/root", 3, 1, BALCUT_UNMET, "digest"}};
  for (size_t i = 0; i < COUNT(edits); i++) {
    assert_ok(write_sample(graph, sample_of(graph, 3, 3)));
    replace_dataset(graph, edits[i].name, edits[i].length, edits[i].value);
    assert_refused(graph, edits[i].status, edits[i].words);
  }
  Sample infinite = sample_of(graph, 3, 3);
  share[2] = INFINITY;
  assert_ok(write_sample(graph, infinite));
  assert_refused(graph, BALCUT_UNMET, "not finite");
  loaded_graph_free(&loaded);
}

static void state_version_1(const Graph *graph)
{
  MPI_Barrier(graph->comm);
  if (graph->rank == 0) {
    Hdf5Writer file = {.id = H5Fopen("a.h5", H5F_ACC_RDWR, H5P_DEFAULT)};
    assert_true(H5Adelete(file.id, "format_version") >= 0);
    hdf5_add_number(&file, "/", "format_version", H5T_NATIVE_INT64, &(int64_t){1});
    assert_true(H5Fclose(file.id) >= 0 && !file.failed);
  }
  MPI_Barrier(graph->comm);
}

static void the_version_follows_the_content(void **state)
{
  (void)state;
  LoadedGraph loaded = path_graph(PATH);
  const Graph *graph = &loaded.graph;
  /* The last sample has no datasets, because only half of their condition holds. */
  const Sample samples[] = {{.recipe = 1},
                            {.recipe = 1, .novelty = 0.5},
                            sample_of(graph, 3, 3),
                            {.claim = 1, .recipe = 2, .roots = 1}};
  for (size_t i = 0; i < COUNT(samples); i++) {
    Reading read;
    assert_ok(write_sample(graph, samples[i]));
    assert_ok(read_sample(graph, &read));
    assert_int_equal(read.version, i == 0 ? 1 : 2);
    assert_int_equal(read.sample.roots, i == 2 ? 3 : 0);
    pool_free(&read.pool);
    state_version_1(graph);
    if (i > 0)
      assert_refused(graph, BALCUT_BAD_INPUT, "needs version 2");
  }
  loaded_graph_free(&loaded);
}

static void only_the_released_proofs_of_a_cut_are_version_1(void **state)
{
  (void)state;
  StoredCut cut = {.certificate = {.routing.recipe = 1, .flow.recipe = 1}};
  for (int kind = 0; BOUND_NAMES[kind]; kind++) {
    cut.certificate.kind = (BoundKind)kind;
    assert_int_equal(format_least_version(&CUT_FORMAT, &cut), kind <= BOUND_FLOW ? 1 : 2);
  }
  cut.certificate.kind = BOUND_ROUTING;
  cut.certificate.routing.recipe = 2;
  assert_int_equal(format_least_version(&CUT_FORMAT, &cut), 2);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      scratch_test(datasets_of_any_length_read_back_on_other_rank_counts),
      scratch_test(lengths_and_entries_are_checked),
      scratch_test(the_version_follows_the_content),
      cmocka_unit_test(only_the_released_proofs_of_a_cut_are_version_1),
  };
  return RUN_TESTS(tests);
}
