/** The kernels of the legacy interface. Their numbers are not all those of `eigenkit/elpa`. */

export const REAL_ELPA_KERNEL_GENERIC = 1;
export const REAL_ELPA_KERNEL_GENERIC_SIMPLE = 2;
export const REAL_ELPA_KERNEL_BGP = 3;
export const REAL_ELPA_KERNEL_BGQ = 4;
export const REAL_ELPA_KERNEL_SSE = 5;
export const REAL_ELPA_KERNEL_SSE_BLOCK2 = 6;
export const REAL_ELPA_KERNEL_SSE_BLOCK4 = 7;
export const REAL_ELPA_KERNEL_SSE_BLOCK6 = 8;
export const REAL_ELPA_KERNEL_AVX_BLOCK2 = 9;
export const REAL_ELPA_KERNEL_AVX_BLOCK4 = 10;
export const REAL_ELPA_KERNEL_AVX_BLOCK6 = 11;
export const REAL_ELPA_KERNEL_AVX2_BLOCK2 = 12;
export const REAL_ELPA_KERNEL_AVX2_BLOCK4 = 13;
export const REAL_ELPA_KERNEL_AVX2_BLOCK6 = 14;
export const REAL_ELPA_KERNEL_GPU = 15;

export const COMPLEX_ELPA_KERNEL_GENERIC = 1;
export const COMPLEX_ELPA_KERNEL_GENERIC_SIMPLE = 2;
export const COMPLEX_ELPA_KERNEL_BGP = 3;
export const COMPLEX_ELPA_KERNEL_BGQ = 4;
export const COMPLEX_ELPA_KERNEL_SSE = 5;
export const COMPLEX_ELPA_KERNEL_SSE_BLOCK1 = 6;
export const COMPLEX_ELPA_KERNEL_SSE_BLOCK2 = 7;
export const COMPLEX_ELPA_KERNEL_AVX_BLOCK1 = 8;
export const COMPLEX_ELPA_KERNEL_AVX_BLOCK2 = 9;
export const COMPLEX_ELPA_KERNEL_AVX2_BLOCK1 = 10;
export const COMPLEX_ELPA_KERNEL_AVX2_BLOCK2 = 11;
export const COMPLEX_ELPA_KERNEL_GPU = 12;
