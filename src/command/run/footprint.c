/* The memory of each phase of a run is modelled as linear in a rank's arcs, vertices and ghosts, and the
 * run's peak is that of its largest phase. The constants are fitted to measured peaks; docs/scaling.md shows
 * how well they hold.
 *
 * Which phases a run goes through depends on the size of its cut. So that size is guessed from the class of
 * the graph, and prove_plan() is asked which bounds would be computed for such a cut. */
#include "command/run/footprint.h"

#include "bound/kway/parts_schedule.h"
#include "bound/routing/routing.h"
#include "cut/cut.h"
#include "cut/prove/prove.h"
#include "linalg/kernel/ghost_sums.h"

/* An idle rank needs IDLE_BYTES for MPI, PETSc and the program itself, and PEER_BYTES of MPI's buffers for
 * each rank that it may share a node with. All of that counts as the rank's resident memory, but only
 * OWN_IDLE_BYTES are private. The node holds the rest once. */
static const double IDLE_BYTES = 50e6;
static const double OWN_IDLE_BYTES = 10e6;
static const double PEER_BYTES = 0.3e6;
static const double MOST_PEERS = 256;

/* The classes of graph: meshes and roads, web crawls, networks with communities, and graphs without any
 * locality. Coarsening quickly shrinks all but the last. */
typedef enum { MESH, CRAWL, COMMUNITIES, SCATTERED } GraphClass;

/* Roads and surface meshes have a mean degree below SURFACE_DEGREE, and most other meshes one below
 * MESH_DEGREE. */
static const double SURFACE_DEGREE = 7;
static const double MESH_DEGREE = 10;
/* A web crawl has a balanced cut of very few edges, between its hosts. The cut of any other network takes a
 * share of its edges. That share is small if the network has communities or is as sparse as a mesh. */
static const double CRAWL_CUT_EDGES = 100;
static const double SMALL_CUT_SHARE = 0.02;
static const double CUT_SHARE = 0.1;
/* `decompose` is expected to leave a network as one cluster if the network is too dense to have long
 * whiskers, and phi is this many times below the share of its edges that a cut takes. */
static const double WHOLE_CLUSTER_MARGIN = 10;

/* Bytes for each of a rank's arcs, vertices and ghosts. */
typedef struct {
  double arc;
  double vertex;
  double ghost;
} ByteRates;

/* The rates of each phase. EIGEN_BOUND is the lower bound on the eigenvalue alone, GAME is the
 * multiplicative-weights game on the input graph, and PIECES are the subgraphs of a decomposition. */
static const ByteRates READING = {10, 30, 40};
static const ByteRates QUICK_SEARCH = {11, 57, 60};
static const ByteRates SCATTERED_SEARCH = {30, 50, 60};
/* The search of a large graph skips levels, so that it holds only one big level at a time. */
static const ByteRates FOLDED_SEARCH = {16, 30, 35};
static const ByteRates SCATTERED_PARTS = {5, 0, 0};
/* Some cycles of a partition coarsen with small clusters, which merge few of the arcs around hubs. */
static const ByteRates GENTLE_CYCLES = {22, 0, 0};
static const ByteRates SCATTERED_ORDERING = {30, 50, 60};
static const ByteRates EIGEN_BOUND = {13, 260, 230};
static const ByteRates DESCENT = {0, 36, 0}; /* what the search for penalties adds to that */
static const ByteRates GAME = {13, 520, 290};
/* These replace the previous two where ghost sums are used. */
static const ByteRates SUMMED_EIGEN_BOUND = {17, 390, 70};
static const ByteRates SUMMED_GAME = {17, 710, 70};
/* Routing without a copy of the graph. */
static const ByteRates SPREAD_ROUTING = {28, 400, 500};
/* The input graph and the ghosts, beside what the electrical flows count themselves. */
static const ByteRates BESIDE_ELECTRICAL = {4, 40, 400};
static const ByteRates PIECES = {14, 300, 30};
/* The bound for k parts: where the graph stays distributed, and beside a worker's copy. */
static const ByteRates FUNNELS = {42, 170, 200};
static const ByteRates BESIDE_FUNNEL_COPY = {4, 40, 0};
/* Searching a replicated coarse graph takes COPY_GROWTH times the memory of the copy, but at most
 * MOST_COPY_SHARE of the memory of the whole search. */
static const double COPY_GROWTH = 4;
static const double MOST_COPY_SHARE = 0.25;
/* Rank 0 holds the band around the cut that flows refine. This is its size for each vertex of the whole
 * graph. */
static const double BAND_BYTES_PER_VERTEX = 7;
static const double FLOW_BYTES_PER_EDGE = 400;
static const double FLOW_BYTES_PER_VERTEX = 1000;

typedef struct {
  CommandKind command;
  const Options *options;
  GraphClass kind;
  Graph counts; /* only the counts and totals are set; it has no arcs */
  double ranks;
  double arcs; /* this and the next two are the means for one rank */
  double vertices;
  double ghosts;
} Forecast;

static double bytes_at(const Forecast *forecast, ByteRates rates)
{
  return rates.arc * forecast->arcs + rates.vertex * forecast->vertices + rates.ghost * forecast->ghosts;
}

static GraphClass classify_graph(GraphSize size)
{
  Locality locality = size.locality;
  bool sparse = 2 * (double)size.edges <= MESH_DEGREE * (double)size.vertices;
  if (!locality.known)
    return sparse ? MESH : SCATTERED;
  if (locality.even && (locality.local || locality.clustered || sparse))
    return MESH;
  return locality.local ? CRAWL : locality.clustered ? COMMUNITIES : SCATTERED;
}

/* Estimates a rank's ghosts. In a graph without locality, its arcs end at random vertices. If the degrees are
 * uneven, fewer distinct vertices are reached, because hubs take many of the arcs and many vertices take
 * almost none. */
static double ghosts_of(GraphSize size, GraphClass kind, double ranks)
{
  if (size.locality.known ? size.locality.local : kind == MESH)
    return 0;
  double reachable = (size.locality.even ? 1 : 0.6) * (double)MAX(size.vertices, 1);
  double arcs = (size.locality.even ? 2 : 1) * (double)size.edges / ranks;
  return reachable * (1 - exp(-arcs / reachable)) * (1 - 1 / ranks);
}

static double likely_cut_edges(const Forecast *forecast)
{
  double vertices = (double)MAX(forecast->counts.vertices, 1);
  double degree = (double)forecast->counts.arcs / vertices;
  if (forecast->kind == MESH)
    return degree / 4 * pow(vertices, degree < SURFACE_DEGREE ? 1.0 / 2 : 2.0 / 3);
  double share = forecast->kind == COMMUNITIES || degree <= MESH_DEGREE ? SMALL_CUT_SHARE : CUT_SHARE;
  return forecast->kind == CRAWL ? CRAWL_CUT_EDGES : share * degree * vertices / 2;
}

/* The number of parts that -parts or -targets asks for. */
static int64_t count_parts(const Options *options)
{
  int64_t targets = 1;
  for (const char *c = options->targets; c && *c; c++)
    targets += *c == ',';
  return options->targets ? targets : options->parts;
}

static bool has_bound(CommandKind command, const Options *options)
{
  bool bisects = command == COMMAND_PARTITION && count_parts(options) == 2;
  return (command == COMMAND_CUT || command == COMMAND_SPARSEST || bisects) && options->bound != EFFORT_NONE;
}

static bool uses_flows(CommandKind command, const Options *options)
{
  return (command == COMMAND_CUT || command == COMMAND_SPARSEST) &&
         (options->directed || options->method > METHOD_HEAT);
}

/* Whether the cut itself is sought in an embedding of the input graph. */
static bool embeds_input_graph(CommandKind command, const Options *options)
{
  return command == COMMAND_SPARSEST || uses_flows(command, options) ||
         (command == COMMAND_CUT && (options->gamma > 0 || options->single_level));
}

bool footprint_has_sketch(CommandKind command, const Options *options)
{
  return has_bound(command, options) || command == COMMAND_DECOMPOSE || embeds_input_graph(command, options);
}

static double search_bytes(const Forecast *forecast)
{
  bool in_parts = forecast->command == COMMAND_PARTITION;
  if (forecast->kind == SCATTERED)
    return bytes_at(forecast, forecast->counts.arcs > LARGE_ARCS ? FOLDED_SEARCH : SCATTERED_SEARCH) +
           in_parts * bytes_at(forecast, SCATTERED_PARTS);
  double bytes = bytes_at(forecast, QUICK_SEARCH);
  if (in_parts && forecast->kind != MESH && forecast->options->preset != PRESET_FAST)
    bytes += bytes_at(forecast, GENTLE_CYCLES);
  double copy = search_copy_bytes(forecast->options->gather_limit * 1e6, forecast->ranks);
  return bytes + (forecast->ranks > 1 && !in_parts) * MIN(COPY_GROWTH * copy, MOST_COPY_SHARE * bytes);
}

/* The memory for an embedding of the input graph. `game` says that the game is played, and not only an
 * eigenvalue bounded. `ordered` says that the vertices are first reordered for locality. */
static double sketch_bytes(const Forecast *forecast, bool game, bool ordered)
{
  Forecast sketch = *forecast;
  if (ordered && forecast->kind != SCATTERED)
    sketch.ghosts = 0;
  bool summed = ghost_sums_are_worthwhile(sketch.vertices, sketch.ghosts);
  double bytes =
      bytes_at(&sketch, summed ? (game ? SUMMED_GAME : SUMMED_EIGEN_BOUND) : (game ? GAME : EIGEN_BOUND));
  return ordered && forecast->kind == SCATTERED ? MAX(bytes, bytes_at(forecast, SCATTERED_ORDERING)) : bytes;
}

static double decomposition_bytes(const Forecast *forecast)
{
  double edges = (double)forecast->counts.arcs / 2;
  bool whole = forecast->arcs > MESH_DEGREE * forecast->vertices &&
               likely_cut_edges(forecast) > WHOLE_CLUSTER_MARGIN * forecast->options->phi * edges;
  if (whole)
    return bytes_at(forecast, (ByteRates){READING.arc, EIGEN_BOUND.vertex / 2, EIGEN_BOUND.ghost / 2});
  return MAX(search_bytes(forecast), sketch_bytes(forecast, false, false)) + bytes_at(forecast, PIECES);
}

/* Peak bytes of a rank, without what an idle rank needs. */
typedef struct {
  double usual;
  double heavy; /* of the `heavy_ranks` ranks that hold more than the others, which include rank 0 */
  double heavy_ranks;
} Peaks;

static Peaks add_bound(const Forecast *forecast, Peaks peaks)
{
  const Options *options = forecast->options;
  const Graph *counts = &forecast->counts;
  BoundSearch proving = {.tight = options->bound == EFFORT_TIGHT,
                         .search_work = search_likely_work(counts, (Preset)options->preset),
                         .gather_bytes =
                             options->gather_limit > 0 ? options->gather_limit * 1e6 : ROUTING_GATHER_BYTES};
  ProofPlan plan = prove_plan(counts, &proving, likely_cut_edges(forecast), forecast->kind == MESH);
  if (plan.electrical_bytes > 0)
    peaks.usual =
        MAX(peaks.usual, plan.electrical_bytes / forecast->ranks + bytes_at(forecast, BESIDE_ELECTRICAL));
  if (plan.spectral)
    peaks.usual = MAX(peaks.usual, sketch_bytes(forecast, false, plan.ordered) + bytes_at(forecast, DESCENT));
  if (plan.routing && plan.copies == 0)
    peaks.usual = MAX(peaks.usual, bytes_at(forecast, SPREAD_ROUTING));
  peaks.heavy = MAX(peaks.heavy, peaks.usual);
  if (plan.copies > 0) {
    peaks.heavy = MAX(peaks.heavy, bytes_at(forecast, (ByteRates){4, 40, 0}) + packing_copy_bytes(counts));
    peaks.heavy_ranks = plan.copies;
  }
  return peaks;
}

/* Returns a rank's bytes for the electrical bound of a mesh in many parts, or 0 if it would not be tried. The
 * mesh is taken to be cut like a square or a cube. */
static double electrical_parts_bytes(const Forecast *forecast)
{
  const Options *options = forecast->options;
  const Graph *counts = &forecast->counts;
  double parts = (double)count_parts(options);
  double dimensions = forecast->arcs < SURFACE_DEGREE * forecast->vertices ? 2 : 3;
  double cut_edges = likely_cut_edges(forecast) * dimensions * (pow(parts, 1 / dimensions) - 1);
  double work = search_likely_work(counts, (Preset)options->preset);
  PartsGoal goal = {.limit = counts->total / parts,
                    .cut_weight = cut_edges,
                    .cut_edges = cut_edges,
                    .work = options->bound == EFFORT_TIGHT ? INFINITY : parts_quick_work(counts, work),
                    .cap_bytes = parts_cap_bytes(options->gather_limit * 1e6)};
  double bytes = parts_electrical_bytes(counts, &goal, work);
  return bytes > 0 ? bytes / forecast->ranks + bytes_at(forecast, BESIDE_ELECTRICAL) : 0;
}

static Peaks add_parts_bound(const Forecast *forecast, Peaks peaks)
{
  if (forecast->kind == MESH && forecast->counts.arcs > 0)
    peaks.heavy = peaks.usual = MAX(peaks.usual, electrical_parts_bytes(forecast));
  int workers = funnel_workers(&forecast->counts, parts_cap_bytes(forecast->options->gather_limit * 1e6));
  if (workers == 0) {
    peaks.heavy = peaks.usual = MAX(peaks.usual, bytes_at(forecast, FUNNELS));
    return peaks;
  }
  peaks.heavy =
      MAX(peaks.heavy, bytes_at(forecast, BESIDE_FUNNEL_COPY) + funnel_copy_bytes(&forecast->counts));
  peaks.heavy_ranks = workers;
  return peaks;
}

static Peaks likely_peaks(const Forecast *forecast)
{
  const Options *options = forecast->options;
  const Graph *counts = &forecast->counts;
  double usual =
      forecast->command == COMMAND_DECOMPOSE ? decomposition_bytes(forecast) : search_bytes(forecast);
  usual = MAX(usual, bytes_at(forecast, READING));
  if (embeds_input_graph(forecast->command, options))
    usual = MAX(usual, sketch_bytes(forecast, true, true));
  Peaks peaks = {usual, usual, 1};
  if (uses_flows(forecast->command, options)) {
    peaks.heavy +=
        FLOW_BYTES_PER_EDGE * (double)counts->arcs / 2 + FLOW_BYTES_PER_VERTEX * (double)counts->vertices;
    return peaks;
  }
  if (forecast->kind == MESH && forecast->command != COMMAND_PARTITION)
    peaks.heavy += MIN(BAND_BYTES_PER_VERTEX * (double)counts->vertices, SEARCH_GATHER_BYTES * 2 / 3);
  if (forecast->command == COMMAND_PARTITION && options->bound != EFFORT_NONE && count_parts(options) > 2)
    return add_parts_bound(forecast, peaks);
  return has_bound(forecast->command, options) && counts->arcs > 0 ? add_bound(forecast, peaks) : peaks;
}

Footprint footprint_of(CommandKind command, const Options *options, GraphSize size, int64_t rank_count,
                       Structure structure)
{
  bool likely = structure == STRUCTURE_LIKELY;
  double ranks = (double)rank_count;
  double arcs = 2 * (double)size.edges;
  Forecast forecast = {.command = command,
                       .options = options,
                       .kind = classify_graph(size),
                       .counts = {.ranks = (int)MIN(rank_count, INT32_MAX),
                                  .vertices = size.vertices,
                                  .arcs = 2 * size.edges,
                                  .volume = arcs,
                                  .total = arcs},
                       .ranks = ranks,
                       .arcs = arcs / ranks,
                       .vertices = (double)size.vertices / ranks,
                       .ghosts = likely ? ghosts_of(size, classify_graph(size), ranks) : 0};
  double least = bytes_at(&forecast, READING);
  Peaks peaks = likely ? likely_peaks(&forecast) : (Peaks){least, least, 1};
  double idle = IDLE_BYTES + PEER_BYTES * MIN(ranks, MOST_PEERS);
  double base = idle + (size.weighted ? sizeof(double) * forecast.arcs : 0);
  return (Footprint){base + (2 * peaks.heavy_ranks > ranks ? peaks.heavy : peaks.usual), base + peaks.heavy,
                     ranks * (base + peaks.usual) + peaks.heavy_ranks * (peaks.heavy - peaks.usual),
                     idle - OWN_IDLE_BYTES};
}
