/* A raw vector whose bytes are made when something first reads them.
 *
 * saveRDS() cannot save a Java object and has no hook. So a calibration holds one of these, which
 * asks Java for the saved format at that moment and is written as a plain raw vector. A calibration
 * that is never saved pays nothing. */

#include "causalband.h"

#include <R_ext/Altrep.h>

static R_altrep_class_t lazy_raw;

static SEXP bytes(SEXP x) {
  if (R_altrep_data2(x) == R_NilValue) {
    SEXP made = PROTECT(Rf_eval(R_altrep_data1(x), R_BaseEnv));
    if (TYPEOF(made) != RAWSXP) Rf_error("The calibration could not be saved.");
    R_set_altrep_data2(x, made);
    UNPROTECT(1);
  }
  return R_altrep_data2(x);
}

static R_xlen_t lazy_length(SEXP x) { return XLENGTH(bytes(x)); }

static void *lazy_data(SEXP x, Rboolean writeable) {
  (void)writeable;
  return RAW(bytes(x));
}

SEXP cb_lazy_raw(SEXP call) { return R_new_altrep(lazy_raw, call, R_NilValue); }

void cb_init_lazy_raw(DllInfo *dll) {
  lazy_raw = R_make_altraw_class("lazy_raw", "causalband", dll);
  R_set_altrep_Length_method(lazy_raw, lazy_length);
  R_set_altvec_Dataptr_method(lazy_raw, lazy_data);
}
