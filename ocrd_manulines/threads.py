"""The commands work on pages in parallel, so threads within a page would only compete for the cores."""

import os


def use_one_thread() -> None:
    """Hold OpenCV, BLAS and OpenMP to one thread in this process and its children."""
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"  # for the libraries that are not loaded yet
    import cv2
    from threadpoolctl import threadpool_limits

    cv2.setNumThreads(1)
    threadpool_limits(1)
