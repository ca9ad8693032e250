#include "io/certificates/partition_format.h"

#include "io/certificates/electrical_format.h"

#define AT(field) .offset = offsetof(StoredPartition, field)
#define LENGTH_AT(field) .length_offset = offsetof(StoredPartition, field)

static const char *const CLAIMS[] = {"partition", NULL};

static const FormatCondition ROUTED = {AT(certificate.kind), .value = PARTS_ROUTED};
static const FormatCondition ELECTRICAL = {AT(certificate.kind), .value = PARTS_ELECTRICAL};

static const FormatGroup GROUPS[] = {{"/funnels", &ROUTED}, {"/electrical", &ELECTRICAL}, {0}};

static const FormatAttribute ATTRIBUTES[] = {
    {"/", "claim", ATTRIBUTE_CHOICE, AT(claim), .choices = CLAIMS},
    {"/", "weights", ATTRIBUTE_CHOICE, AT(weights), .choices = WEIGHT_RULE_NAMES},
    {"/", "graph_checksum", ATTRIBUTE_HASH, AT(certificate.graph_checksum)},
    {"/", "measure_checksum", ATTRIBUTE_HASH, AT(certificate.measure_checksum)},
    {"/", "vertices", ATTRIBUTE_COUNT, AT(certificate.vertices), .rule = MUST_BE_SUBJECT_ITEMS},
    {"/", "cut_weight", ATTRIBUTE_REAL, AT(certificate.cut_weight)},
    {"/", "lower_bound", ATTRIBUTE_REAL, AT(certificate.lower_bound)},
    {"/", "bound_kind", ATTRIBUTE_CHOICE, AT(certificate.kind), .choices = PARTS_BOUND_NAMES},
    {"/funnels", "recipe", ATTRIBUTE_COUNT, AT(certificate.proof.recipe), .when = &ROUTED},
    {"/funnels", "mass_exponent", ATTRIBUTE_COUNT, AT(certificate.proof.mass_exponent), .when = &ROUTED},
    {"/funnels", "branches", ATTRIBUTE_COUNT, AT(certificate.proof.shape.branches), .when = &ROUTED},
    {"/funnels", "shrink", ATTRIBUTE_COUNT, AT(certificate.proof.shape.shrink), .when = &ROUTED},
    {"/funnels", "core", ATTRIBUTE_COUNT, AT(certificate.proof.shape.core), .when = &ROUTED},
    {"/funnels", "least_arcs", ATTRIBUTE_COUNT, AT(certificate.proof.shape.least_arcs), .when = &ROUTED},
    {"/funnels", "congestion", ATTRIBUTE_REAL, AT(certificate.proof.congestion), .when = &ROUTED},
    {"/electrical", "tolerance", ATTRIBUTE_REAL, AT(certificate.electrical.tolerance), .when = &ELECTRICAL},
    {"/electrical", "first_level", ATTRIBUTE_COUNT, AT(certificate.electrical.first_level),
     .when = &ELECTRICAL},
    {0},
};

static const FormatExtent PARTS = {HELD_BY_EVERY_RANK, LENGTH_AT(certificate.parts)};
static const FormatExtent ROUNDS = {HELD_BY_EVERY_RANK, LENGTH_AT(certificate.proof.rounds),
                                    .cap = {.fixed = PROOF_MOST_ROUNDS}};
static const FormatExtent ROOTS = {HELD_BY_EVERY_RANK, LENGTH_AT(certificate.proof.roots),
                                   .cap = {.fixed = PROOF_MOST_ROOTS}};
static const FormatExtent LEVELS = ELECTRICAL_LEVELS(StoredPartition);
static const FormatExtent EDGES = ELECTRICAL_EDGES(StoredPartition);

static const FormatDataset DATASETS[] = {
    {"/labels", ENTRY_INT32, AT(certificate.label)},
    {"/limits", ENTRY_REAL, AT(certificate.limit), .extent = &PARTS, .must_be_finite = true},
    {"/funnels/power", ENTRY_REAL, AT(certificate.proof.power), .when = &ROUTED, .extent = &ROUNDS},
    {"/funnels/base", ENTRY_REAL, AT(certificate.proof.base), .when = &ROUTED, .extent = &ROUNDS},
    {"/funnels/offset", ENTRY_REAL, AT(certificate.proof.offset), .when = &ROUTED, .extent = &ROUNDS},
    {"/funnels/decay", ENTRY_REAL, AT(certificate.proof.decay), .when = &ROUTED, .extent = &ROUNDS},
    {"/funnels/tolerance", ENTRY_INT32, AT(certificate.proof.tolerance), .when = &ROUTED, .extent = &ROUNDS},
    {"/funnels/ends", ENTRY_INT64, AT(certificate.proof.end), .when = &ROUTED, .extent = &ROUNDS,
     .ends_of = "/funnels/roots"},
    {"/funnels/roots", ENTRY_INT64, AT(certificate.proof.root), .when = &ROUTED, .extent = &ROOTS},
    ELECTRICAL_DATASETS(StoredPartition, &ELECTRICAL, &LEVELS, &EDGES),
    {0},
};

const CertificateFormat PARTITION_FORMAT = {.claims = CLAIMS,
                                            .version = DIGEST_REQUIRED_VERSION,
                                            .oldest_version = DIGEST_REQUIRED_VERSION,
                                            .groups = GROUPS,
                                            .attributes = ATTRIBUTES,
                                            .datasets = DATASETS};
