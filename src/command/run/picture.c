#include "command/run/picture.h"

#include "base/random.h"
#include "graph/part_count.h"
#include "io/text/text_decode.h"

#include <stdio.h>
#include <string.h>

enum { TITLE_BYTES = 256, NAME_SHOWN = 50 };

/* Returns how many bytes of the name to show, without cutting a UTF-8 character in two. */
static int shown_bytes(const char *name)
{
  int bytes = (int)strnlen(name, NAME_SHOWN);
  if (!text_is_utf8(name))
    return bytes;
  while (((unsigned char)name[bytes] & 0xc0) == 0x80)
    bytes--;
  return bytes;
}

/* Collective. Composes the picture's title in `title`, which has TITLE_BYTES and must outlive the Plot. */
static Plot plot_of(const Run *run, char *title)
{
  const Graph *graph = &run->loaded.graph;
  const char *slash = strrchr(run->options.graph, '/');
  const char *name = slash ? slash + 1 : run->options.graph;
  Global edges = graph_count_edges(graph);
  (void)snprintf(title, TITLE_BYTES, "%s of %.*s: %lld %s, %lld %s%s", COMMANDS[run->command].name,
                 shown_bytes(name), name, (long long)graph->vertices,
                 graph->vertices == 1 ? "vertex" : "vertices", (long long)edges,
                 graph->forward ? "arc" : "edge", edges == 1 ? "" : "s");
  return (Plot){graph, run->options.plot, title};
}

Status picture_cut(const Run *run, const Certificate *certificate, CutCount cut, const History *history)
{
  char title[TITLE_BYTES];
  EmbeddingSample sample;
  double balance = certificate->balance > 0 ? certificate->balance : certificate->cut_balance;
  Status status = embedding_sample_take(&run->loaded.graph, certificate->side, balance,
                                        random_mix((uint64_t)run->options.seed), &sample);
  if (status == BALCUT_OK)
    status =
        plot_cut(plot_of(run, title), certificate, decision_outcome(&run->loaded.graph, certificate, cut),
                 cut.measure[1] / run->loaded.graph.total, history, &sample);
  pool_free(&sample.pool);
  return status;
}

Status picture_parts(const Run *run, const int32_t *label, double cut_weight,
                     const Decomposition *decomposition)
{
  char title[TITLE_BYTES];
  PartList parts;
  Clusters inside = {0};
  if (decomposition)
    inside = (Clusters){decomposition->count, decomposition->figure[CLUSTER_SIZE],
                        decomposition->figure[CLUSTER_BOUND]};
  Status status = graph_list_parts(&run->loaded.graph, label, &parts);
  if (status == BALCUT_OK)
    status =
        plot_parts(plot_of(run, title), cut_weight, (Clusters){parts.count, parts.size, parts.conductance},
                   decomposition ? &inside : NULL, run->options.phi);
  pool_free(&parts.pool);
  return status;
}

Status picture_tree(const Run *run, const LeafOrder *leaf_order, double cost)
{
  char title[TITLE_BYTES];
  return plot_tree(plot_of(run, title), leaf_order, cost);
}
