/* A graph in an order that suits the kernel, with its operator: made when first needed, then shared. */
#ifndef BALCUT_CUT_STAGE_H
#define BALCUT_CUT_STAGE_H

#include "base/progress.h"
#include "graph/reorder.h"
#include "sketch/operator.h"

#include <math.h>

typedef struct {
  Quotient ordered;
  Operator op;
} Stage;

/* What preparing costs, in products. */
enum { STAGE_PRODUCTS = 40 };

/* Collective. Does nothing the second time. */
static inline Status stage_prepare(const Graph *graph, Stage *stage)
{
  if (stage->op.graph)
    return BALCUT_OK;
  progress_say(PROGRESS_STEP, "ordering the vertices");
  Status status = graph_reorder(graph, &stage->ordered);
  return status == BALCUT_OK ? operator_create(&stage->ordered.graph, INFINITY, &stage->op) : status;
}

static inline void stage_free(Stage *stage)
{
  operator_free(&stage->op);
  quotient_free(&stage->ordered);
}

#endif
