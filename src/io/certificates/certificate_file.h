/* Writes and reads the HDF5 file of any kind of certificate, following the kind's description. A file that
 * was written on one number of ranks can be read on any other.
 *
 * Reading takes four steps, because the attributes say how the graph must be loaded, and the datasets can
 * only be read once it is: certificate_file_open(), certificate_file_read_attributes(),
 * certificate_file_read_datasets() and certificate_file_check_digest(). The reader checks that a file is well
 * formed and fits its subject. Whether its claim is true is for the kind's verifier to decide. */
#ifndef BALCUT_IO_CERTIFICATES_CERTIFICATE_FILE_H
#define BALCUT_IO_CERTIFICATES_CERTIFICATE_FILE_H

#include "io/certificates/certificate_format.h"
#include "io/hdf5/hdf5_file.h"

/* A certificate's file that is open for reading. */
typedef struct {
  MPI_Comm comm;
  Hdf5Reader hdf5;
  int kind; /* the position of its format in the list that it was opened with */
  const CertificateFormat *format;
  int version;
  bool unchanged; /* the datasets have been read, and the digest matches or is rightly absent */
} CertificateFile;

/* Collective. Writes the record, with its digest, in the version that the format chooses for it. The same
 * content gives the same bytes. Each rank writes its own entries, without copying them, unless the file is
 * compressed. Fails with BALCUT_UNMET if a dataset is longer than its cap, or as io/output.h describes, and
 * then leaves any older file in place. */
Status certificate_file_write(const CertificateFormat *format, CertificateSubject subject, const char *path,
                              const void *record);

/* Collective. Opens the file, finds its kind among the `count` formats, and checks its version. Fails with
 * BALCUT_BAD_INPUT if it is not a certificate or has an unknown kind or version, and with BALCUT_UNMET if it
 * lacks a digest that its version requires. Call certificate_file_close() afterwards, also after a failure.
 * Reads only a few attributes. */
Status certificate_file_open(MPI_Comm comm, const char *path, const CertificateFormat *const *formats,
                             int count, CertificateFile *file);

/* Collective. Reads all attributes into a zeroed record of the file's kind. Fails with BALCUT_BAD_INPUT if
 * one is missing, has the wrong type or is an unknown choice, or if the content needs a newer version than
 * the file states. Allocates nothing. */
Status certificate_file_read_attributes(const CertificateFile *file, void *record);

/* Collective. Checks the record's attributes against the subject, reads this rank's entries of every dataset
 * into the record, and computes the digest. The arrays are allocated in `pool`, which the caller frees, also
 * after a failure. Fails with BALCUT_BAD_INPUT if a dataset is missing, is damaged or has the wrong type,
 * with BALCUT_UNMET if an attribute, a length or an entry breaks a rule of the format, and with BALCUT_FAILED
 * if the entries do not fit in memory. Time and memory are linear in this rank's entries. */
Status certificate_file_read_datasets(CertificateFile *file, CertificateSubject subject, Pool *pool,
                                      void *record);

/* Collective. Fails with BALCUT_UNMET unless the content that was read is the content that was written, as
 * far as the digest can tell. Takes one agreement between the ranks. */
Status certificate_file_check_digest(const CertificateFile *file);

/* Closes the file if it is open. Takes constant time. */
void certificate_file_close(CertificateFile *file);

#endif
