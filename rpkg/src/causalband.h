#ifndef CAUSALBAND_H
#define CAUSALBAND_H

#define R_NO_REMAP
#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

SEXP cb_allocate(SEXP type, SEXP length);
SEXP cb_decode(SEXP codes, SEXP levels);
SEXP cb_export(SEXP values, SEXP levels, SEXP find_nulls);
SEXP cb_release(SEXP lent);
SEXP cb_open_exports(void);

SEXP cb_lazy_raw(SEXP call);
void cb_init_lazy_raw(DllInfo *dll);

#endif
