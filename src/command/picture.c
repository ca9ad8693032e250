#include "command/picture.h"

#include "base/random.h"
#include "graph/parts.h"

#include <stdio.h>
#include <string.h>

enum { TITLE_BYTES = 256, NAME_SHOWN = 50 };

static Plot plot_of(const Run *run, char *title)
{
  const Graph *graph = &run->loaded.graph;
  const char *slash = strrchr(run->options.graph, '/');
  (void)snprintf(title, TITLE_BYTES, "%s of %.*s: %lld vertices, %lld edges", COMMANDS[run->command].name,
                 NAME_SHOWN, slash ? slash + 1 : run->options.graph, (long long)graph->vertices,
                 (long long)graph->arcs / 2);
  return (Plot){graph, run->options.plot, title};
}

Status picture_cut(const Run *run, const Certificate *certificate, const History *history)
{
  char title[TITLE_BYTES];
  Portrait portrait;
  double balance = certificate->balance > 0 ? certificate->balance : certificate->cut_balance;
  Status status = portrait_take(&run->loaded.graph, certificate->side, balance,
                                random_mix((uint64_t)run->options.seed), &portrait);
  if (status == BALCUT_OK)
    status = plot_cut(plot_of(run, title), certificate, history, &portrait);
  pool_free(&portrait.pool);
  return status;
}

Status picture_parts(const Run *run, const int32_t *label, const Decomposition *decomposition)
{
  char title[TITLE_BYTES];
  PartList parts;
  Clusters inside = {0};
  if (decomposition)
    inside = (Clusters){decomposition->count, decomposition->figure[CLUSTER_SIZE],
                        decomposition->figure[CLUSTER_BOUND]};
  Status status = graph_list_parts(&run->loaded.graph, label, &parts);
  if (status == BALCUT_OK)
    status = plot_parts(plot_of(run, title), (Clusters){parts.count, parts.size, parts.conductance},
                        decomposition ? &inside : NULL, run->options.phi);
  pool_free(&parts.pool);
  return status;
}

Status picture_tree(const Run *run, const Line *line, double cost)
{
  char title[TITLE_BYTES];
  return plot_tree(plot_of(run, title), line, cost);
}
