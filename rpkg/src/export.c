/* Lends R vectors to Java by the Arrow C Data Interface.
 *
 * R owns everything. Numbers stay in the R vector, which the external pointer keeps alive. The
 * structs, the bitmaps and the text of any levels belong to the export, until cb_release() or
 * the garbage collector releases it. Java only reads them while a call is open. */

#include <stdint.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

#include "causalband.h"

/* The layout of these two is fixed by the interface's specification. */
struct ArrowSchema {
  const char *format, *name, *metadata;
  int64_t flags, n_children;
  struct ArrowSchema **children, *dictionary;
  void (*release)(struct ArrowSchema *);
  void *private_data;
};

struct ArrowArray {
  int64_t length, null_count, offset, n_buffers, n_children;
  const void **buffers;
  struct ArrowArray **children, *dictionary;
  void (*release)(struct ArrowArray *);
  void *private_data;
};

#define NULLABLE 2

typedef struct {
  struct ArrowSchema schema, levels_schema;
  struct ArrowArray array, levels;
  const void *buffers[2], *levels_buffers[3];
  uint8_t *validity, *bits;
  int32_t *ends;
  char *text;
} Export;

static int open_exports = 0;

static void release_schema(struct ArrowSchema *schema) { schema->release = NULL; }

static void release_array(struct ArrowArray *array) {
  Export *lent = array->private_data;
  if (lent != NULL) {
    R_Free(lent->validity);
    R_Free(lent->bits);
    R_Free(lent->ends);
    R_Free(lent->text);
    open_exports--;
  }
  array->release = NULL;
}

static void finalize(SEXP pointer) {
  Export *lent = R_ExternalPtrAddr(pointer);
  if (lent == NULL) return;
  lent->schema.release(&lent->schema);
  lent->array.release(&lent->array);
  R_Free(lent);
  R_ClearExternalPtr(pointer);
  R_SetExternalPtrProtected(pointer, R_NilValue);
}

static void describe(struct ArrowSchema *schema, const char *format, struct ArrowArray *array,
                     R_xlen_t length, const void **buffers, int n_buffers) {
  schema->format = format;
  schema->flags = NULLABLE;
  schema->release = release_schema;
  array->length = length;
  array->buffers = buffers;
  array->n_buffers = n_buffers;
  array->release = release_array;
}

/* R marks a missing integer in the value itself, which Arrow would read as a number. */
static void mark_nulls(Export *lent, const int *values, R_xlen_t length) {
  int64_t nulls = 0;
  for (R_xlen_t i = 0; i < length; i++) nulls += values[i] == NA_INTEGER;
  if (nulls == 0) return;
  lent->validity = R_Calloc(length / 8 + 1, uint8_t);
  for (R_xlen_t i = 0; i < length; i++) {
    if (values[i] != NA_INTEGER) lent->validity[i / 8] |= 1 << (i % 8);
  }
  lent->array.null_count = nulls;
  lent->buffers[0] = lent->validity;
}

/* Arrow keeps a logical value in one bit. */
static void pack_logical(Export *lent, const int *values, R_xlen_t length) {
  lent->bits = R_Calloc(length / 8 + 1, uint8_t);
  for (R_xlen_t i = 0; i < length; i++) lent->bits[i / 8] |= (values[i] != 0) << (i % 8);
  lent->schema.format = "b";
  lent->buffers[1] = lent->bits;
}

/* The levels are UTF-8 and none is missing. */
static void add_levels(Export *lent, SEXP levels) {
  R_xlen_t count = XLENGTH(levels);
  size_t bytes = 0;
  for (R_xlen_t i = 0; i < count; i++) bytes += LENGTH(STRING_ELT(levels, i));
  if (bytes >= INT32_MAX) Rf_error("A column's labels take over 2 GB. Use numbers for them.");
  lent->ends = R_Calloc(count + 1, int32_t);
  lent->text = R_Calloc(bytes + 1, char);
  for (R_xlen_t i = 0; i < count; i++) {
    SEXP level = STRING_ELT(levels, i);
    memcpy(lent->text + lent->ends[i], CHAR(level), LENGTH(level));
    lent->ends[i + 1] = lent->ends[i] + LENGTH(level);
  }
  lent->levels_buffers[1] = lent->ends;
  lent->levels_buffers[2] = lent->text;
  describe(&lent->levels_schema, "u", &lent->levels, count, lent->levels_buffers, 3);
  lent->schema.dictionary = &lent->levels_schema;
  lent->array.dictionary = &lent->levels;
}

/* Returns the export's owner, and the addresses of its schema and its array. With levels, the
 * values are codes counted from 0. */
SEXP cb_export(SEXP values, SEXP levels, SEXP find_nulls) {
  int whole = TYPEOF(values) == INTSXP || TYPEOF(values) == LGLSXP;
  if (!whole && TYPEOF(values) != REALSXP && TYPEOF(values) != RAWSXP) {
    Rf_error("Only numbers can be exported.");
  }
  const char *format = whole ? "i" : TYPEOF(values) == REALSXP ? "g" : "c";
  const void *data = DATAPTR_RO(values);
  SEXP result = PROTECT(Rf_allocVector(VECSXP, 3));
  SEXP pointer = SET_VECTOR_ELT(result, 0, R_MakeExternalPtr(NULL, R_NilValue, values));
  R_RegisterCFinalizer(pointer, finalize);

  Export *lent = R_Calloc(1, Export);
  describe(&lent->schema, format, &lent->array, XLENGTH(values), lent->buffers, 2);
  lent->buffers[1] = data;
  lent->array.private_data = lent;
  R_SetExternalPtrAddr(pointer, lent);
  open_exports++;

  if (whole && Rf_asLogical(find_nulls)) mark_nulls(lent, data, XLENGTH(values));
  if (TYPEOF(values) == LGLSXP) pack_logical(lent, data, XLENGTH(values));
  if (levels != R_NilValue) add_levels(lent, levels);
  /* rJava passes a long as a double, which holds any user-space address exactly. */
  SET_VECTOR_ELT(result, 1, Rf_ScalarReal((double)(uintptr_t)&lent->schema));
  SET_VECTOR_ELT(result, 2, Rf_ScalarReal((double)(uintptr_t)&lent->array));
  UNPROTECT(1);
  return result;
}

SEXP cb_release(SEXP lent) {
  finalize(VECTOR_ELT(lent, 0));
  return R_NilValue;
}

SEXP cb_open_exports(void) { return Rf_ScalarInteger(open_exports); }

/* A vector that nothing else refers to, for Java to fill. It is not zeroed first. */
SEXP cb_allocate(SEXP type, SEXP length) {
  SEXPTYPE kind = Rf_str2type(CHAR(Rf_asChar(type)));
  SEXP values = Rf_allocVector(kind, (R_xlen_t)Rf_asReal(length));
#ifdef MADV_HUGEPAGE
  /* Touching small pages for the first time costs more than filling them. This is only advice. */
  const uintptr_t huge = 1 << 21;
  size_t width = kind == REALSXP ? sizeof(double) : kind == INTSXP ? sizeof(int) : 1;
  uintptr_t start = (uintptr_t)DATAPTR_RO(values);
  uintptr_t end = (start + XLENGTH(values) * width) & ~(huge - 1);
  start = (start + huge - 1) & ~(huge - 1);
  if (start < end) madvise((void *)start, end - start, MADV_HUGEPAGE);
#endif
  return values;
}

/* levels[codes + 1], without the vectors that R would make on the way. */
SEXP cb_decode(SEXP codes, SEXP levels) {
  R_xlen_t length = XLENGTH(codes), count = XLENGTH(levels);
  SEXP labels = PROTECT(Rf_allocVector(STRSXP, length));
  const Rbyte *small = TYPEOF(codes) == RAWSXP ? RAW_RO(codes) : NULL;
  const int *large = small == NULL ? INTEGER_RO(codes) : NULL;
  const SEXP *level = STRING_PTR_RO(levels);
  for (R_xlen_t i = 0; i < length; i++) {
    int code = small != NULL ? small[i] : large[i];
    SET_STRING_ELT(labels, i, code >= 0 && code < count ? level[code] : NA_STRING);
  }
  UNPROTECT(1);
  return labels;
}
