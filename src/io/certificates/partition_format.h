/* The file of a partition with a lower bound on its cut weight. */
#ifndef BALCUT_IO_CERTIFICATES_PARTITION_FORMAT_H
#define BALCUT_IO_CERTIFICATES_PARTITION_FORMAT_H

#include "bound/kway/parts_certificate.h"
#include "io/certificates/certificate_format.h"
#include "io/graph_file.h"

/* The record of PARTITION_FORMAT. */
typedef struct {
  PartsCertificate certificate;
  WeightRule weights; /* how the graph was loaded */
  int claim;          /* always 0, since the format has only one */
} StoredPartition;

extern const CertificateFormat PARTITION_FORMAT;

#endif
