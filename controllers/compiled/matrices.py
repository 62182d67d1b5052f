"""Small matrices in compiled code, which can make no arrays."""

from controllers.vectors import Array


def copy_matrix(source: Array, target: Array) -> None:
    """target[:] = source, which Numba would do by way of a new array."""
    for i in range(source.shape[0]):
        for j in range(source.shape[1]):
            target[i, j] = source[i, j]


def invert(matrix: Array) -> float:
    """Inverts a small positive definite matrix in place, and gives its determinant.

    Gauss-Jordan needs no pivoting on such a matrix, and is much faster than calling LAPACK.
    """
    determinant, size = 1.0, len(matrix)
    for k in range(size):
        pivot, matrix[k, k] = matrix[k, k], 1.0
        determinant *= pivot
        for j in range(size):
            matrix[k, j] /= pivot
        for i in range(size):
            if i != k:
                factor, matrix[i, k] = matrix[i, k], 0.0
                for j in range(size):
                    matrix[i, j] -= factor * matrix[k, j]
    return determinant
