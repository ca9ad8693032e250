/* The HDF5 types of a certificate's attributes and entries, which the reader and the writer share. */
#ifndef BALCUT_IO_CERTIFICATES_CERTIFICATE_TYPES_H
#define BALCUT_IO_CERTIFICATES_CERTIFICATE_TYPES_H

#include "io/certificates/certificate_format.h"

#include <hdf5.h>

/* The type of a numeric attribute, in memory and in the file. */
static inline hid_t attribute_hdf5_type(AttributeType type)
{
  return type == ATTRIBUTE_HASH    ? H5T_NATIVE_UINT64
         : type == ATTRIBUTE_COUNT ? H5T_NATIVE_INT64
                                   : H5T_NATIVE_DOUBLE;
}

typedef struct {
  hid_t in_memory;
  hid_t in_file;
} EntryHdf5Types;

/* The types of a dataset's entries. They are HDF5's own, and are not to be closed. */
static inline EntryHdf5Types entry_hdf5_types(EntryType type)
{
  switch (type) {
  case ENTRY_SIDE:
    return (EntryHdf5Types){H5T_NATIVE_INT8, H5T_STD_I8LE};
  case ENTRY_UINT8:
    return (EntryHdf5Types){H5T_NATIVE_UINT8, H5T_STD_U8LE};
  case ENTRY_UINT16:
    return (EntryHdf5Types){H5T_NATIVE_UINT16, H5T_STD_U16LE};
  case ENTRY_FLOAT32:
    return (EntryHdf5Types){H5T_NATIVE_FLOAT, H5T_IEEE_F32LE};
  case ENTRY_INT32:
    return (EntryHdf5Types){H5T_NATIVE_INT32, H5T_STD_I32LE};
  case ENTRY_INT64:
    return (EntryHdf5Types){H5T_NATIVE_INT64, H5T_STD_I64LE};
  case ENTRY_WHOLE_REAL:
    return (EntryHdf5Types){H5T_NATIVE_DOUBLE, H5T_STD_I64LE};
  default:
    return (EntryHdf5Types){H5T_NATIVE_DOUBLE, H5T_IEEE_F64LE};
  }
}

#endif
