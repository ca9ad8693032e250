/* Every command and option of the program. docs/commands.md describes them at more length. */
#include "options.h"

const Command COMMANDS[COMMAND_COUNT] = {
    [COMMAND_CUT] = {"cut", "find a balanced cut of low conductance, with a lower bound", command_cut, true},
    [COMMAND_DECOMPOSE] = {"decompose", "find clusters of proved conductance", command_decompose, true},
    [COMMAND_VERIFY] = {"verify", "check a certificate against the graph", command_verify, false},
    [COMMAND_EVALUATE] = {"evaluate", "describe a graph, and recount a labelling of it", command_evaluate,
                          false},
    [COMMAND_CONVERT] = {"convert", "write a graph in another format", command_convert, false},
    [COMMAND_GENERATE] = {"generate", "make a seeded test graph", command_generate, false},
};

enum {
  CUT = 1 << COMMAND_CUT,
  DECOMPOSE = 1 << COMMAND_DECOMPOSE,
  VERIFY = 1 << COMMAND_VERIFY,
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
    {ROW(phi, "PHI", NUMBER, DECOMPOSE, "the least conductance of a cluster"), .required = true, .most = 1},
    {ROW(balance, "B", NUMBER, CUT, "least share of the smaller side"), .fallback = "0.25", .most = 0.5},
    {ROW(gamma, "G", NUMBER, CUT, "decide: a sparse cut, or an overlap certificate")},
    {ROW(method, "heat", CHOICE, CUT, "what proposes cuts"), .fallback = "heat"},
    {ROW(bound, "none|quick|tight", CHOICE, CUT, "effort on the lower bound"), .fallback = "quick"},
    {ROW(preset, "fast|default|strong", CHOICE, CUT, "effort on the cut"), .fallback = "default"},
    {ROW(preset, "fast|default|strong", CHOICE, DECOMPOSE, "effort on each cut and proof"),
     .fallback = "default"},
    {ROW(time_limit, "SECONDS", NUMBER, CUT, "then return the best cut so far")},
    {ROW(gather_limit, "MB", NUMBER, CUT | DECOMPOSE, "the most that one rank gathers (128)")},
    {ROW(proposer, "heat|random|grown", CHOICE, CUT, "for ablation: the first cuts"), .fallback = "heat"},
    {ROW(refine, "all|moves|none", CHOICE, CUT, "for ablation: moves omits flows"), .fallback = "all"},
    {ROW(single_level, "", FLAG, CUT, "BalCut on the graph itself, uncoarsened")},
    {ROW(certificate, "FILE", INPUT, VERIFY, "the certificate to check"), .required = true},
    {ROW(labels, "FILE", INPUT, VERIFY, "must equal the certificate's labels")},
    {ROW(labels, "FILE", INPUT, EVALUATE, "labels to recount, of any number of parts")},
    {ROW(measure, MEASURES, CHOICE, CUT | EVALUATE, "what balance and conductance count"),
     .fallback = "volume"},
    {ROW(measure, MEASURES, CHOICE, VERIFY, "must equal the certificate's")},
    {ROW(weights, WEIGHT_RULES, CHOICE, READERS & ~VERIFY, "how to take edge weights"), .fallback = "file"},
    {ROW(weights, WEIGHT_RULES, CHOICE, VERIFY, "must equal the certificate's")},
    {ROW(format, "NAME", TEXT, READERS, "the format of -graph, if its name misleads")},
    {ROW(out, "FILE", OUTPUT, CUT, "write labels; 1 marks the smaller side")},
    {ROW(out, "FILE", OUTPUT, DECOMPOSE, "write labels")},
    {ROW(out, "FILE", OUTPUT, CONVERT | GENERATE, "the graph to write"), .required = true},
    {ROW(out_format, "NAME", TEXT, CONVERT, "the format of -out, if its name misleads")},
    {ROW(format, "NAME", TEXT, GENERATE, "the format of -out, if its name misleads")},
    {ROW(truth, "FILE", OUTPUT, GENERATE, "write the planted labels")},
    {ROW(certificate, "FILE", OUTPUT, CUT | DECOMPOSE, "write the proof, for verify (HDF5)")},
    {ROW(report, "FILE", OUTPUT, ALL, "write all figures (JSON)")},
    {ROW(seed, "N", COUNT, CUT | DECOMPOSE | GENERATE, "of all random choices"), .fallback = "1"},
    {ROW(seed, "N", COUNT, VERIFY, "no effect: verify draws a fresh one"), .fallback = "1"},
    {ROW(seed, "N", COUNT, EVALUATE | CONVERT, "no effect but in the report"), .fallback = "1"},
    {ROW(quiet, "", FLAG, ALL, "no notices and no progress")},
    {ROW(verbose, "", FLAG, ALL, "every step of progress")},
    {ROW(version, "", FLAG, ALL, "print the version")},
    {ROW(help, "", FLAG, ALL, "print this")},
    {0},
};
