/* As much of an OpenBLAS built without threads as eigenkit gets to see. */
int scipy_openblas_get_parallel(void) { return 0; }
