/* Times FLINT's null space of a polynomial matrix. The input is the numbers of rows and columns, and then each entry
 * as its length and coefficients. The output is the nullity and the seconds. */
#include <stdio.h>
#include <time.h>

#include <flint/fmpz_poly.h>
#include <flint/fmpz_poly_mat.h>

int main(void) {
    long rows, columns, nullity, runs = 0;
    fmpz_poly_mat_t matrix, basis;
    clock_t start;
    if (scanf("%ld %ld", &rows, &columns) != 2) return 1;
    fmpz_poly_mat_init(matrix, rows, columns);
    fmpz_poly_mat_init(basis, columns, columns);
    for (long i = 0; i < rows * columns; i++)
        if (fmpz_poly_read(fmpz_poly_mat_entry(matrix, i / columns, i % columns)) <= 0) return 1;
    start = clock();
    do {
        nullity = fmpz_poly_mat_nullspace(basis, matrix);
        runs++;
    } while (clock() - start < CLOCKS_PER_SEC / 20);
    printf("%ld %g\n", nullity, (double)(clock() - start) / CLOCKS_PER_SEC / runs);
    fmpz_poly_mat_clear(matrix);
    fmpz_poly_mat_clear(basis);
    return 0;
}
