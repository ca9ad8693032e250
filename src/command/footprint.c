/* The constants are fits to measured peaks; `scripts/benchmark.sh estimate` shows how well they hold. A
 * header does not tell how fast a graph coarsens, or whether its cut is sparse enough to route. A graph that
 * is local, or as sparse as a mesh, is taken to do both. */
#include "command/footprint.h"

#include "bound/routing.h"
#include "cut/cut.h"

/* MPI, PETSc and the program itself; and MPI's buffers for each other rank that it may share a node with.
 * A rank's resident memory counts them, but the node holds all except OWN_IDLE_BYTES only once. */
static const double IDLE_BYTES = 46e6;
static const double OWN_IDLE_BYTES = 10e6;
static const double PEER_BYTES = 0.45e6;
static const double MOST_PEERS = 256;
/* Meshes and roads have a mean degree below this. */
static const double MESH_DEGREE = 10;

/* Bytes for each of a rank's arcs, vertices and ghosts. */
typedef struct {
  double arc;
  double vertex;
  double ghost;
} Rates;

static const Rates READING = {10, 30, 40};
static const Rates LOCAL_SEARCH = {10, 92, 0};
static const Rates SCATTERED_SEARCH = {34, 50, 70};
static const Rates SKETCHING = {14, 330, 300};
static const Rates PIECES = {6, 100, 30};
static const Rates SCATTERED_PARTS = {5, 0, 0};
/* The search of a copied coarse graph takes this many times the copy, but no more than this share of the
 * search itself. */
static const double COPY_GROWTH = 6;
static const double MOST_COPY_SHARE = 0.4;
/* A quick bound routes a graph this small whatever its cut. */
static const double ALWAYS_ROUTED_BYTES = 32e6;
static const double FLOW_BYTES_PER_EDGE = 400;
static const double FLOW_BYTES_PER_VERTEX = 1000;

typedef struct {
  double arcs;
  double vertices;
  double ghosts;
} Share;

static double bytes_at(Rates rates, Share share)
{
  return rates.arc * share.arcs + rates.vertex * share.vertices + rates.ghost * share.ghosts;
}

/* Without locality, a rank's arcs end at random vertices. Hubs take many of them, and many vertices next to
 * none. */
static double scattered_ghosts(double arcs, double vertices, double ranks)
{
  double reachable = 0.6 * MAX(vertices, 1);
  return reachable * (1 - exp(-arcs / 2 / reachable)) * (1 - 1 / ranks);
}

static bool has_bound(CommandKind command, const Options *options)
{
  bool bisects = command == COMMAND_PARTITION && options->parts == 2;
  return (command == COMMAND_CUT || command == COMMAND_SPARSEST || bisects) && options->bound != EFFORT_NONE;
}

static bool uses_flows(const Options *options)
{
  return options->directed || options->method > METHOD_HEAT;
}

bool footprint_has_sketch(CommandKind command, const Options *options)
{
  return has_bound(command, options) || command == COMMAND_DECOMPOSE || command == COMMAND_SPARSEST ||
         (command == COMMAND_CUT && (options->gamma > 0 || options->single_level || uses_flows(options)));
}

Footprint footprint_of(CommandKind command, const Options *options, GraphSize size, int64_t rank_count,
                       Structure structure)
{
  double ranks = (double)rank_count;
  double edges = (double)size.edges;
  double vertices = (double)size.vertices;
  bool likely = structure == STRUCTURE_LIKELY;
  bool scattered = likely && !size.local && 2 * edges > MESH_DEGREE * vertices;
  Share share = {2 * edges / ranks, vertices / ranks,
                 scattered ? scattered_ghosts(2 * edges / ranks, vertices, ranks) : 0};
  bool tight = options->bound == EFFORT_TIGHT;
  double cap = options->gather_limit * 1e6;
  double search = bytes_at(scattered ? SCATTERED_SEARCH : LOCAL_SEARCH, share);
  if (!scattered && ranks > 1 && command != COMMAND_PARTITION)
    search += MIN(COPY_GROWTH * search_copy_bytes(cap, ranks), MOST_COPY_SHARE * search);
  if (!likely)
    search = bytes_at(READING, share);
  double peak = MAX(bytes_at(READING, share), search);
  /* A quick bound has no budget for the spectrum of a large mesh. */
  bool sketches = footprint_has_sketch(command, options) &&
                  (scattered || tight || options->gamma > 0 || command == COMMAND_DECOMPOSE);
  if (likely && sketches)
    peak = MAX(peak, bytes_at(SKETCHING, share));
  if (likely && command == COMMAND_DECOMPOSE)
    peak += bytes_at(PIECES, share);
  if (scattered && command == COMMAND_PARTITION)
    peak += bytes_at(SCATTERED_PARTS, share);

  double rest = 4 * share.arcs + 40 * share.vertices; /* what stays beside a copy of the whole graph */
  double heavy = peak;
  double heavy_ranks = 1;
  const Graph counts = {
      .vertices = size.vertices, .arcs = 2 * size.edges, .ranks = (int)MIN(rank_count, INT32_MAX)};
  double routing_cap = MIN(cap > 0 ? cap : ROUTING_GATHER_BYTES, ROUTING_MOST_BYTES);
  if (likely && command != COMMAND_PARTITION && command != COMMAND_DECOMPOSE && uses_flows(options)) {
    heavy = peak + FLOW_BYTES_PER_EDGE * edges + FLOW_BYTES_PER_VERTEX * vertices;
  } else if (likely && has_bound(command, options) && router_bytes(&counts) <= routing_cap &&
             (!scattered || tight || router_bytes(&counts) <= ALWAYS_ROUTED_BYTES)) {
    heavy = MAX(peak, rest + router_bytes(&counts));
    heavy_ranks =
        MIN(router_most_growers(&counts, routing_cap), tight || options->preset != PRESET_FAST ? ranks : 2);
  }
  double idle = IDLE_BYTES + PEER_BYTES * MIN(ranks, MOST_PEERS);
  double base = idle + (size.weighted ? sizeof(double) * share.arcs : 0);
  return (Footprint){base + (2 * heavy_ranks > ranks ? heavy : peak), base + heavy,
                     ranks * (base + peak) + heavy_ranks * (heavy - peak), idle - OWN_IDLE_BYTES};
}
