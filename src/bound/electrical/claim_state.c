#include "bound/electrical/claim_state.h"

#include "comm/exchange.h"
#include "comm/spread.h"

#include <stdio.h>
#include <string.h>

enum { TOLERANCE, FAN_OUTS, LEAVES, ROOT_WEIGHTS, CODES, FIRST_LEVEL, CLAIM_FIELDS };

typedef struct {
  Field field[CLAIM_FIELDS + 1];
} ClaimFields;

/* Returns the list of a claim's fields. Its codes must be spread evenly. */
static ClaimFields fields_of(ElectricalClaim *claim, const char *prefix)
{
  static const char *const NAMES[CLAIM_FIELDS] = {"tolerance",    "fan_outs", "leaves",
                                                  "root_weights", "codes",    "first_level"};
  ClaimFields list = {{[TOLERANCE] = KEPT_NUMBER("", &claim->tolerance),
                       [FAN_OUTS] = KEPT_ARRAY("", FIELD_SHARED, FIELD_INT32, claim->levels, claim->fan_out),
                       [LEAVES] = KEPT_BY_VERTEX("", FIELD_INT32, claim->leaf),
                       [ROOT_WEIGHTS] = KEPT_BY_VERTEX("", FIELD_DOUBLE, claim->root_weight),
                       [CODES] = KEPT_ARRAY("", FIELD_SPREAD, FIELD_INT16, claim->edges, claim->code),
                       [FIRST_LEVEL] = KEPT_COUNT("", &claim->first_level)}};
  for (int i = 0; i < CLAIM_FIELDS; i++)
    (void)snprintf(list.field[i].name, FIELD_NAME_BYTES, "%s%s", prefix, NAMES[i]);
  return list;
}

/* Returns the saved count of one of the fields, or -1. */
static int64_t saved_count(const Checkpoint *checkpoint, const char *prefix, int field)
{
  ClaimFields list = fields_of(&(ElectricalClaim){0}, prefix);
  return checkpoint_count(checkpoint, list.field[field].name);
}

Status claim_copy_state(const ElectricalClaim *claim, const char *prefix, Checkpoint *checkpoint)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  if (!checkpoint)
    return BALCUT_OK;
  bool allowed = status_allow_stop(false);
  int ranks;
  MPI_Comm_size(checkpoint->comm, &ranks);
  Global *range = POOL_NEW(&pool, Global, ranks + 1);
  void *codes = POOL_NEW(&pool, uint16_t, claim->own_edges);
  TRY(pool_agree(&pool, checkpoint->comm));
  memcpy(codes, claim->code, (size_t)claim->own_edges * sizeof *claim->code);
  Global first;
  exchange_ranges(checkpoint->comm, spread_evenly(checkpoint->comm, claim->edges, &first), range);
  TRY(spread_items(checkpoint->comm, range, claim->own_edges, NULL, sizeof *claim->code, &pool, &codes));
  ElectricalClaim even = *claim;
  even.code = codes;
  ClaimFields list = fields_of(&even, prefix);
  checkpoint_copy(checkpoint, list.field);
done:
  status_allow_stop(allowed);
  pool_free(&pool);
  return status;
}

bool claim_is_saved(const Checkpoint *checkpoint, const char *prefix)
{
  return saved_count(checkpoint, prefix, CODES) >= 0;
}

Status claim_recall(const Checkpoint *checkpoint, const char *prefix, Pool *pool, ElectricalClaim *claim)
{
  Status status = BALCUT_OK;
  *claim = (ElectricalClaim){.levels = MAX(saved_count(checkpoint, prefix, FAN_OUTS), 0),
                             .edges = MAX(saved_count(checkpoint, prefix, CODES), 0)};
  int64_t own_edges = spread_evenly(checkpoint->comm, claim->edges, &claim->first_edge);
  TRY(status_agree(checkpoint->comm, spread_check_share(own_edges)));
  claim->own_edges = (Local)own_edges;
  claim->fan_out = POOL_NEW(pool, int32_t, claim->levels);
  claim->leaf = POOL_NEW(pool, int32_t, checkpoint->owned);
  claim->root_weight = POOL_NEW(pool, double, checkpoint->owned);
  claim->code = POOL_NEW(pool, uint16_t, own_edges);
  TRY(pool_agree(pool, checkpoint->comm));
  ClaimFields list = fields_of(claim, prefix);
  /* The first level may be absent, and is then 0. */
  if (saved_count(checkpoint, prefix, FIRST_LEVEL) < 0)
    list.field[FIRST_LEVEL] = (Field)KEPT_END;
  if (!checkpoint_recall(checkpoint, list.field))
    status = FAIL(BALCUT_BAD_INPUT, "the checkpoint lacks its electrical routing; remove it to start afresh");
done:
  return status;
}
