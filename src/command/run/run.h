/* The state of one run of a command, and the helpers that all commands use on it. A function that is not
 * marked collective does not communicate, and takes constant time. */
#ifndef BALCUT_COMMAND_RUN_RUN_H
#define BALCUT_COMMAND_RUN_RUN_H

#include "command/options/options.h"
#include "control/checkpoint.h"
#include "cut/search.h"
#include "io/certificates/cut_format.h"
#include "io/report.h"

/* The phases whose seconds the report gives. */
typedef enum { PHASE_READ, PHASE_SOLVE, PHASE_BOUND, PHASE_WRITE, PHASE_COUNT } Phase;

/* Room for ten long lines. */
enum { SUMMARY_BYTES = 2048 };
/* The summary shows at most this many bytes of a path, to leave room for the results. */
enum { PATH_SHOWN = 400 };

/* Says whether a caller of the library has given the graph, and under which options that graph was made. */
typedef struct {
  bool given;
  WeightRule weights;
  bool directed;
  const int32_t *label; /* by owned vertex, for `evaluate`; or NULL */
} CallerGraph;

enum { OUTPUT_ARRAYS = 2 };

/* What a run keeps in memory for a caller of the library, besides the report. See outputs.h. */
typedef struct {
  int32_t *label; /* by owned vertex, or NULL on all ranks */
  struct {
    const char *name;
    double *values;
    int64_t count;
  } array[OUTPUT_ARRAYS];
  int arrays;
  Pool pool;
} Outputs;

/* The state of -checkpoint. See resume.h. */
typedef struct {
  Checkpoint checkpoint; /* in use only if its `write` function is set */
  uint64_t graph_checksum;
  double earlier_seconds; /* the time that earlier runs have spent on this solve */
  double started;
} Resumption;

typedef struct {
  MPI_Comm comm;
  int rank;
  CommandKind command;
  Options options;
  BalcutListener *listener; /* may be NULL */
  void *context;
  CallerGraph caller_graph;
  const void *performer_input; /* the data of a performer that replaces the command's own */
  bool keeps_outputs;          /* the caller wants labels, arrays and tables in memory */
  Outputs outputs;
  bool checked_size; /* the memory has been checked against the graph's true size, not a guess */
  bool warned_of_memory;
  LoadedGraph loaded;
  Report report;
  Resumption resumption;
  char summary[SUMMARY_BYTES];
  double seconds[PHASE_COUNT];
  double started;
  double phase_started;
  double last_step; /* when a step of progress was last shown */
} Run;

/* Collective. A function that does the work of a command. It may assume that the options and the output paths
 * have been checked. It adds its results to the run's summary and report, and writes its output files. */
typedef Status Performer(Run *run);

/* Returns whether the report's tables are needed, because a file or a caller will receive them. */
static inline bool run_wants_tables(const Run *run)
{
  return run->options.report || run->keeps_outputs;
}

/* Adds the time since the previous call, or since the start of the run, to this phase. */
void run_end_phase(Run *run, Phase phase);

/* Marks that the result is complete. From now on requests to stop are ignored, so that the result is
 * written. */
void run_begin_writing(void);

/* Collective. Reports `timed_out`, and returns it. It is true if any deadline was reached in this run, or if
 * the solver says that it `hurried`, as it may to keep a deadline. Takes one reduction. */
bool run_report_timed_out(Run *run, bool hurried);

/* Adds a line to the summary: the topic in the first column, and then the text, formatted as by printf().
 * What does not fit is cut off. */
void run_say(Run *run, const char *topic, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Returns how the graph is to be read, given the run's command and options and the rule for weights. */
ReadOptions run_read_options(const Run *run, WeightRule weights);

/* Collective. Puts the graph's size into the summary, under the name `path`, and into the report. Takes at
 * most one pass over the arcs and a few reductions. */
void run_describe_graph(Run *run, const char *path);

/* Puts the weight, the conductance and the balance of a cut into the summary and the report. */
void run_describe_cut(Run *run, CutCount cut, MeasureKind measure);

/* Returns the settings of the search for cuts that the run's options ask for. */
SearchOptions run_search_options(const Run *run);

/* Returns the word for a measure in the option -measure. */
const char *measure_name(MeasureKind measure);

#endif
