/* Every command and option of the program. docs/commands.md describes them at more length. */
#include "options.h"

const Command COMMANDS[COMMAND_COUNT] = {
    [COMMAND_CUT] = {"cut", "find a balanced cut of low conductance, with a lower bound", command_cut, true},
    [COMMAND_SPARSEST] = {"sparsest", "find a cut of low conductance with no balance asked", command_sparsest,
                          true},
    [COMMAND_PARTITION] = {"partition", "divide into k parts of equal weight, cutting few edges",
                           command_partition, true},
    [COMMAND_DECOMPOSE] = {"decompose", "find clusters of proved conductance", command_decompose, true},
    [COMMAND_VERIFY] = {"verify", "check a certificate against the graph", command_verify, false},
    [COMMAND_EVALUATE] = {"evaluate", "describe a graph, and recount a labelling of it", command_evaluate,
                          false},
    [COMMAND_CONVERT] = {"convert", "write a graph in another format", command_convert, false},
    [COMMAND_GENERATE] = {"generate", "make a seeded test graph", command_generate, false},
};

enum {
  CUT = 1 << COMMAND_CUT,
  SPARSEST = 1 << COMMAND_SPARSEST,
  PARTITION = 1 << COMMAND_PARTITION,
  DECOMPOSE = 1 << COMMAND_DECOMPOSE,
  VERIFY = 1 << COMMAND_VERIFY,
  EVALUATE = 1 << COMMAND_EVALUATE,
  CONVERT = 1 << COMMAND_CONVERT,
  GENERATE = 1 << COMMAND_GENERATE,
  CUTS = CUT | SPARSEST,
  SOLVERS = CUTS | PARTITION | DECOMPOSE,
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
    {ROW(graph, "FILE", INPUT, READERS, "HDF5, METIS, an edge list or another format"), .required = true},
    {ROW(model, "grid|rmat|planted|whiskers", CHOICE, GENERATE, "the kind of graph"), .required = true},
    {ROW(vertices, "N", COUNT, GENERATE, "the number of vertices"), .required = true, .least = 1},
    {ROW(degree, "D", NUMBER, GENERATE, "mean degree (16); grid: 4, or 6 for 3-D")},
    {ROW(parts, "K", COUNT, GENERATE, "parts of the planted model (2)"), .least = 1},
    {ROW(phi, "PHI", NUMBER, DECOMPOSE, "the least conductance of a cluster"), .required = true, .most = 1},
    {ROW(balance, "B", NUMBER, CUT, "least share of the smaller side"), .fallback = "0.25", .most = 0.5},
    {ROW(parts, "K", COUNT, PARTITION, "the number of parts"), .least = 1},
    {ROW(imbalance, "E", NUMBER, PARTITION, "by how much a part may exceed its share"), .fallback = "0.03",
     .may_be_zero = true},
    {ROW(targets, "1,2,3", TEXT, PARTITION, "the parts' relative weights")},
    {ROW(connected, "", FLAG, PARTITION, "every part is connected")},
    {ROW(gamma, "G", NUMBER, CUT, "decide: a sparse cut, or an overlap certificate")},
    {ROW(method, "heat|flow|chain|multiflow", CHOICE, CUTS, "the algorithm (heat; flow if -directed)")},
    {ROW(directed, "", FLAG, CUTS | EVALUATE | CONVERT, "keep the arcs' directions"), .expert = true},
    {ROW(bound, "none|quick|tight", CHOICE, CUTS, "effort on the lower bound"), .fallback = "quick"},
    {ROW(bound, "none|quick|tight", CHOICE, PARTITION, "effort on the bound for 2 parts"),
     .fallback = "quick"},
    {ROW(preset, "fast|default|strong", CHOICE, CUTS | PARTITION, "effort on the cut"),
     .fallback = "default"},
    {ROW(preset, "fast|default|strong", CHOICE, DECOMPOSE, "effort on each cut and proof"),
     .fallback = "default"},
    {ROW(time_limit, "SECONDS", NUMBER, CUTS | PARTITION, "then return the best cut so far")},
    {ROW(gather_limit, "MB", NUMBER, SOLVERS, "the most that one rank gathers"), .expert = true},
    {ROW(proposer, "heat|random|grown", CHOICE, CUT, "for ablation: the first cuts"), .fallback = "heat",
     .expert = true},
    {ROW(refine, "all|moves|none", CHOICE, CUTS, "for ablation: moves omits flows"), .fallback = "all",
     .expert = true},
    {ROW(single_level, "", FLAG, CUT, "BalCut on the graph itself, uncoarsened"), .expert = true},
    {ROW(certificate, "FILE", INPUT, VERIFY, "the certificate to check"), .required = true},
    {ROW(labels, "FILE", INPUT, VERIFY, "must equal the certificate's labels")},
    {ROW(labels, "FILE", INPUT, EVALUATE, "labels to recount, of any number of parts")},
    {ROW(measure, MEASURES, CHOICE, CUTS | EVALUATE, "what balance and conductance count"), .expert = true,
     .fallback = "volume"},
    {ROW(measure, MEASURES, CHOICE, VERIFY, "must equal the certificate's")},
    {ROW(weights, WEIGHT_RULES, CHOICE, READERS & ~VERIFY, "how to take edge weights"), .expert = true,
     .fallback = "file"},
    {ROW(weights, WEIGHT_RULES, CHOICE, VERIFY, "must equal the certificate's")},
    {ROW(format, "NAME", TEXT, READERS, "the format of -graph, if its name misleads"), .expert = true},
    {ROW(dataset, "NAME", TEXT, READERS, "the matrix, in an HDF5 file with several"), .expert = true},
    {ROW(encoding, "NAME", TEXT, READERS, "the code page of -graph, such as cp1252"), .expert = true},
    {ROW(out, "FILE", OUTPUT, CUTS, "write labels; 1 marks the smaller side")},
    {ROW(out, "FILE", OUTPUT, PARTITION | DECOMPOSE, "write labels")},
    {ROW(out, "FILE", OUTPUT, CONVERT | GENERATE, "the graph to write"), .required = true},
    {ROW(out_format, "NAME", TEXT, CONVERT, "the format of -out, if its name misleads")},
    {ROW(compress, "", FLAG, CONVERT, "compress the datasets of an HDF5 file"), .expert = true},
    {ROW(format, "NAME", TEXT, GENERATE, "the format of -out, if its name misleads")},
    {ROW(truth, "FILE", OUTPUT, GENERATE, "write the planted labels")},
    {ROW(certificate, "FILE", OUTPUT, SOLVERS, "write the proof, for verify (HDF5)")},
    {ROW(report, "FILE", OUTPUT, ALL, "write all figures (JSON)")},
    {ROW(seed, "N", COUNT, SOLVERS | GENERATE, "of all random choices"), .expert = true, .fallback = "1"},
    {ROW(seed, "N", COUNT, VERIFY, "no effect: verify draws a fresh one"), .fallback = "1"},
    {ROW(seed, "N", COUNT, EVALUATE | CONVERT, "no effect but in the report"), .fallback = "1"},
    {ROW(quiet, "", FLAG, ALL, "no notices and no progress"), .expert = true},
    {ROW(verbose, "", FLAG, ALL, "every step of progress"), .expert = true},
    {ROW(version, "", FLAG, ALL, "print the version"), .expert = true},
    {ROW(help, "", FLAG, ALL, "print this"), .expert = true},
    {0},
};
