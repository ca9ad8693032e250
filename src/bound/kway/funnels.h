/* Funnels, the flows that bound the cut weight of a partition into any number of parts. docs/proof-parts.md
 * has the theorem and the recipe. Stored certificates are replayed by these rules, so any change to the loads
 * that given roots produce, here or in balls.c, needs a new recipe number. */
#ifndef BALCUT_BOUND_KWAY_FUNNELS_H
#define BALCUT_BOUND_KWAY_FUNNELS_H

#include "bound/kway/balls.h"

/* A round has at most FUNNELS_PER_ROUND funnels, and all masses add up to less than 2^(MASS_BITS + 1). The
 * loads of a round then fit into 63 bits. */
enum { FUNNEL_RECIPE = 1, FUNNELS_PER_ROUND = 2048, MASS_BITS = 47 };

/* Roots are chosen by keys, which have the vertex's number in the input graph in their lowest NAME_BITS. */
enum { NAME_BITS = 40 };
static inline Global name_in(int64_t key)
{
  return key & (((int64_t)1 << NAME_BITS) - 1);
}

/* How a funnel branches. Sizes count arcs. */
enum { MOST_BRANCHES = 64 };
typedef struct {
  int64_t branches;   /* the most inner balls of a ball */
  int64_t shrink;     /* an inner ball is at least this many times smaller; not less than `branches` */
  int64_t core;       /* the roots of the inner balls lie in a ball that is smaller again by this factor */
  int64_t least_arcs; /* no smaller inner ball is used */
} FunnelShape;

/* How one round is routed. An edge of weight w and congestion c gets a length of about
 * 2^offset * (c + base)^power / w. */
typedef struct {
  double power;
  double base;
  double offset;
  double decay;  /* the factor on all earlier loads and credits, before this round's are added */
  int tolerance; /* see balls_carry() */
} RoundRules;

/* The lengths must be the same on any machine. So they use the function that equals log2(x) at the powers of
 * two and is linear in between, and its inverse. It is the bits of x as a number in fixed point, less the
 * bias. */
static inline double linear_log2(double x)
{
  int64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return (double)bits * 0x1p-52 - 1023;
}

static inline double linear_exp2(double x)
{
  double biased = x + 1023;
  int64_t bits = (int64_t)(MIN(MAX(biased, 1), 2046) * 0x1p52);
  memcpy(&x, &bits, sizeof x);
  return x;
}

/* What became of a root. */
typedef struct {
  int64_t credit; /* the mass that must cross the cut, or 0 if the funnel was not routed */
  int64_t work;   /* the arcs that were searched and routed */
  /* The sum of mass times distance over the first ball, divided by the mass beyond the limit. It is infinite
   * if the ball is too light. */
  double price;
} FunnelOutcome;

typedef struct {
  MPI_Comm comm; /* of the input graph */
  FunnelGraph graph;
  BallSpace space;
  FunnelShape shape;
  int64_t limit;    /* no part has more mass */
  double arcs;      /* of the input graph */
  double ball_arcs; /* the mean size of the latest first balls */

  int64_t rounds;
  double *load; /* by edge: the sum over all rounds */
  double credit;
  Pool pool;
} Funnels;

/* Collective. Prepares to route funnels in a graph whose parts have at most the measure `limit`. Masses and
 * copies are as in funnel_graph_create(), whose cost this has. The measures times 2^mass_exponent must add up
 * to less than 2^(MASS_BITS + 1). Call funnels_free() afterwards, also after a failure. */
Status funnels_create(const Graph *graph, double limit, int mass_exponent, FunnelShape shape,
                      double cap_bytes, Funnels *funnels);

/* Collective. Frees what funnels_create() has made. */
void funnels_free(Funnels *funnels);

/* Collective. Sets the lengths, and routes a funnel from each of `count` roots whose price is at most
 * `most_price`. Fills `outcome`, by root, on all ranks. Takes two passes over the edges, one
 * funnel_graph_add_up(), and time about linear in the outcomes' work. */
Status funnels_route(Funnels *funnels, RoundRules rules, const Global *root, int count, double most_price,
                     FunnelOutcome *outcome);

#endif
