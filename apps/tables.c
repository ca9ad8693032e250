/* Every command and option of the program. docs/commands.md describes them at more length. */
#include "options.h"

const Command COMMANDS[COMMAND_COUNT] = {
    [COMMAND_EVALUATE] = {"evaluate", "describe a graph, and recount a labelling of it", command_evaluate,
                          false},
    [COMMAND_CONVERT] = {"convert", "write a graph in another format", command_convert, false},
    [COMMAND_GENERATE] = {"generate", "make a seeded test graph", command_generate, false},
};

enum {
  EVALUATE = 1 << COMMAND_EVALUATE,
  CONVERT = 1 << COMMAND_CONVERT,
  GENERATE = 1 << COMMAND_GENERATE,
  ALL = (1 << COMMAND_COUNT) - 1,
  READERS = ALL & ~GENERATE
};

#define ROW(member, shown, type, takers, text)                                                               \
  .name = "-" #member, .value = (shown), .kind = OPTION_##type, .field = offsetof(Options, member),          \
  .commands = (takers), .help = (text)

/* The words of a choice stand in the order of its enum. */
#define MEASURES "volume|vertices"
#define WEIGHT_RULES "file|pattern|abs"

const Option OPTIONS[] = {
    {ROW(graph, "FILE", INPUT, READERS, "HDF5, METIS or an edge list"), .required = true},
    {ROW(model, "grid|rmat|planted|whiskers", CHOICE, GENERATE, "the kind of graph"), .required = true},
    {ROW(vertices, "N", COUNT, GENERATE, "the number of vertices"), .required = true, .least = 1},
    {ROW(degree, "D", NUMBER, GENERATE, "mean degree (16); grid: 4, or 6 for 3-D")},
    {ROW(parts, "K", COUNT, GENERATE, "parts of the planted model (2)"), .least = 1},
    {ROW(labels, "FILE", INPUT, EVALUATE, "labels to recount, of any number of parts")},
    {ROW(measure, MEASURES, CHOICE, EVALUATE, "what balance and conductance count"), .fallback = "volume"},
    {ROW(weights, WEIGHT_RULES, CHOICE, READERS, "how to take edge weights"), .fallback = "file"},
    {ROW(format, "NAME", TEXT, READERS, "the format of -graph, if its name misleads")},
    {ROW(out, "FILE", OUTPUT, CONVERT | GENERATE, "the graph to write"), .required = true},
    {ROW(out_format, "NAME", TEXT, CONVERT, "the format of -out, if its name misleads")},
    {ROW(format, "NAME", TEXT, GENERATE, "the format of -out, if its name misleads")},
    {ROW(truth, "FILE", OUTPUT, GENERATE, "write the planted labels")},
    {ROW(report, "FILE", OUTPUT, ALL, "write all figures (JSON)")},
    {ROW(seed, "N", COUNT, GENERATE, "of all random choices"), .fallback = "1"},
    {ROW(seed, "N", COUNT, EVALUATE | CONVERT, "no effect but in the report"), .fallback = "1"},
    {ROW(quiet, "", FLAG, ALL, "no notices and no progress")},
    {ROW(verbose, "", FLAG, ALL, "every step of progress")},
    {ROW(version, "", FLAG, ALL, "print the version")},
    {ROW(help, "", FLAG, ALL, "print this")},
    {0},
};
