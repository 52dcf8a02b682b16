#include "causalband.h"

static const R_CallMethodDef routines[] = {
    {"cb_allocate", (DL_FUNC)&cb_allocate, 2},
    {"cb_decode", (DL_FUNC)&cb_decode, 2},
    {"cb_export", (DL_FUNC)&cb_export, 3},
    {"cb_release", (DL_FUNC)&cb_release, 1},
    {"cb_open_exports", (DL_FUNC)&cb_open_exports, 0},
    {"cb_lazy_raw", (DL_FUNC)&cb_lazy_raw, 1},
    {NULL, NULL, 0}};

void R_init_causalband(DllInfo *dll) {
  R_registerRoutines(dll, NULL, routines, NULL, NULL);
  R_useDynamicSymbols(dll, FALSE);
  cb_init_lazy_raw(dll);
}
