#include "io/certificates/cut_format.h"

#include "io/certificates/electrical_format.h"

#define AT(field) .offset = offsetof(StoredCut, field)

const char *const MEASURE_NAMES[] = {[MEASURE_VOLUME] = "volume", [MEASURE_VERTICES] = "vertices", NULL};
static const char *const CLAIMS[] = {[CLAIM_CUT] = "cut", [CLAIM_OVERLAP] = "overlap", NULL};

static const FormatCondition SPECTRAL = {AT(certificate.kind), .value = BOUND_SPECTRAL};
static const FormatCondition ROUTING = {AT(certificate.kind), .value = BOUND_ROUTING};
static const FormatCondition SEEDED = {AT(certificate.routing.recipe), SEEDED_RECIPE, true, &ROUTING};
static const FormatCondition PLANNED = {AT(certificate.routing.recipe), PLANNED_RECIPE, true, &ROUTING};
static const FormatCondition FLOW = {AT(certificate.kind), .value = BOUND_FLOW};
static const FormatCondition ELECTRICAL = {AT(certificate.kind), .value = BOUND_ELECTRICAL};

static const FormatGroup GROUPS[] = {
    {"/spectral", &SPECTRAL}, {"/routing", &ROUTING}, {"/flow", &FLOW}, {"/electrical", &ELECTRICAL}, {0}};

static const FormatAttribute ATTRIBUTES[] = {
    {"/", "graph_checksum", ATTRIBUTE_HASH, AT(certificate.graph_checksum)},
    {"/", "measure_checksum", ATTRIBUTE_HASH, AT(certificate.measure_checksum)},
    {"/", "vertices", ATTRIBUTE_COUNT, AT(certificate.vertices), .rule = MUST_BE_SUBJECT_ITEMS},
    {"/", "measure", ATTRIBUTE_CHOICE, AT(measure), .choices = MEASURE_NAMES,
     .presence = OPTIONAL_IN_VERSION_1},
    {"/", "weights", ATTRIBUTE_CHOICE, AT(weights), .choices = WEIGHT_RULE_NAMES,
     .presence = OPTIONAL_IN_VERSION_1},
    {"/", "claim", ATTRIBUTE_CHOICE, AT(certificate.claim), .choices = CLAIMS},
    {"/", "balance", ATTRIBUTE_REAL, AT(certificate.balance)},
    {"/", "gamma", ATTRIBUTE_REAL, AT(certificate.gamma), .presence = OPTIONAL_IN_VERSION_1},
    {"/", "cut_weight", ATTRIBUTE_REAL, AT(certificate.cut_weight)},
    {"/", "conductance", ATTRIBUTE_REAL, AT(certificate.conductance)},
    {"/", "cut_balance", ATTRIBUTE_REAL, AT(certificate.cut_balance)},
    {"/", "bound_kind", ATTRIBUTE_CHOICE, AT(certificate.kind), .choices = BOUND_NAMES},
    {"/", "lower_bound", ATTRIBUTE_REAL, AT(certificate.lower_bound)},
    {"/", "directed", ATTRIBUTE_COUNT, AT(directed), .presence = OMITTED_AT_DEFAULT},
    {"/spectral/beta", "alpha", ATTRIBUTE_REAL, AT(certificate.alpha), .when = &SPECTRAL},
    {"/spectral", "weight_cap", ATTRIBUTE_REAL, AT(certificate.tempering.weight_cap), .when = &SPECTRAL,
     .presence = OMITTED_AT_DEFAULT, .since_version = 2},
    {"/spectral", "measure_floor", ATTRIBUTE_REAL, AT(certificate.tempering.measure_floor), .when = &SPECTRAL,
     .presence = OMITTED_AT_DEFAULT, .since_version = 2},
    {"/routing", "recipe", ATTRIBUTE_COUNT, AT(certificate.routing.recipe), .when = &ROUTING},
    {"/routing", "seed", ATTRIBUTE_HASH, AT(certificate.routing.seeded.seed), .when = &SEEDED},
    {"/routing", "batch", ATTRIBUTE_COUNT, AT(certificate.routing.seeded.batch), .when = &SEEDED},
    {"/routing", "rounds", ATTRIBUTE_COUNT, AT(certificate.routing.seeded.rounds), .when = &SEEDED},
    {"/routing", "congestion", ATTRIBUTE_REAL, AT(certificate.routing.seeded.congestion), .when = &SEEDED},
    {"/routing", "throughput", ATTRIBUTE_REAL, AT(certificate.routing.seeded.throughput), .when = &SEEDED},
    {"/routing", "unit", ATTRIBUTE_REAL, AT(certificate.routing.plan.unit), .when = &PLANNED},
    {"/routing", "copies", ATTRIBUTE_COUNT, AT(certificate.routing.plan.copies), .when = &PLANNED},
    {"/flow/beta", "alpha", ATTRIBUTE_REAL, AT(certificate.alpha), .when = &FLOW},
    {"/flow", "recipe", ATTRIBUTE_COUNT, AT(certificate.flow.recipe), .when = &FLOW},
    {"/flow", "congestion", ATTRIBUTE_REAL, AT(certificate.flow.congestion), .when = &FLOW},
    {"/flow", "spare", ATTRIBUTE_REAL, AT(certificate.flow.spare), .when = &FLOW},
    {"/electrical", "tolerance", ATTRIBUTE_REAL, AT(certificate.electrical.tolerance), .when = &ELECTRICAL},
    {0},
};

static const FormatExtent STEP_WORDS = {HELD_BY_RANK_0,
                                        .length_offset = offsetof(StoredCut, certificate.flow.words),
                                        .length_on_all_ranks = true, .bytes_per_entry = sizeof(int32_t)};

static const FormatExtent ROUNDS = {HELD_BY_EVERY_RANK,
                                    .length_offset = offsetof(StoredCut, certificate.routing.plan.rounds),
                                    .cap = {.per_arc = PLAN_BYTES_PER_ARC / PLAN_BYTES_PER_ROUND,
                                            .fixed = PLAN_SMALL_BYTES / PLAN_BYTES_PER_ROUND}};
static const FormatExtent TREES = {HELD_BY_EVERY_RANK,
                                   .length_offset = offsetof(StoredCut, certificate.routing.plan.trees),
                                   .cap = {.per_arc = PLAN_BYTES_PER_ARC / PLAN_BYTES_PER_TREE,
                                           .fixed = PLAN_SMALL_BYTES / PLAN_BYTES_PER_TREE}};

static const FormatExtent LEVELS = ELECTRICAL_LEVELS(StoredCut);
static const FormatExtent EDGES = ELECTRICAL_EDGES(StoredCut);

static const FormatDataset DATASETS[] = {
    {"/labels", ENTRY_SIDE, AT(certificate.side)},
    {"/spectral/beta", ENTRY_REAL, AT(certificate.beta), .when = &SPECTRAL},
    {"/routing/ends", ENTRY_INT64, AT(certificate.routing.plan.end), .when = &PLANNED, .extent = &ROUNDS},
    {"/routing/slopes", ENTRY_REAL, AT(certificate.routing.plan.slope), .when = &PLANNED, .extent = &ROUNDS},
    {"/routing/floors", ENTRY_REAL, AT(certificate.routing.plan.least), .when = &PLANNED, .extent = &ROUNDS},
    {"/routing/scales", ENTRY_REAL, AT(certificate.routing.plan.scale), .when = &PLANNED, .extent = &ROUNDS},
    {"/routing/gains", ENTRY_REAL, AT(certificate.routing.plan.gain), .when = &PLANNED, .extent = &ROUNDS},
    {"/routing/roots", ENTRY_INT64, AT(certificate.routing.plan.root), .when = &PLANNED, .extent = &TREES},
    {"/routing/radii", ENTRY_INT32, AT(certificate.routing.plan.radius), .when = &PLANNED, .extent = &TREES},
    {"/routing/shares", ENTRY_REAL, AT(certificate.routing.plan.share), .when = &PLANNED, .extent = &TREES},
    {"/flow/beta", ENTRY_REAL, AT(certificate.beta), .when = &FLOW},
    {"/flow/steps", ENTRY_INT32, AT(certificate.flow.step), .when = &FLOW, .extent = &STEP_WORDS,
     .index_is_unmixed = true, .compresses_file = true},
    ELECTRICAL_DATASETS(StoredCut, &ELECTRICAL, &LEVELS, &EDGES),
    {0},
};

/* Version 1 has the proofs that release 0.1.0 can check, and no others. */
static int version_of_proof(const void *record)
{
  const Certificate *certificate = &((const StoredCut *)record)->certificate;
  BoundKind kind = certificate->kind;
  bool is_released = kind == BOUND_NONE || kind == BOUND_SPECTRAL ||
                     (kind == BOUND_ROUTING && certificate->routing.recipe <= 1) ||
                     (kind == BOUND_FLOW && certificate->flow.recipe <= 1);
  return is_released ? 1 : 2;
}

const CertificateFormat CUT_FORMAT = {.claims = CLAIMS,
                                      .version = 2,
                                      .oldest_version = 1,
                                      .version_of_proof = version_of_proof,
                                      .most_rank_0_bytes = FLOW_MOST_BYTES,
                                      .groups = GROUPS,
                                      .attributes = ATTRIBUTES,
                                      .datasets = DATASETS};
