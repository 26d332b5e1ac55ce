/* Prints binomial(2*n, n). Build it as examples/apery.c says. */
#include <stdio.h>
#include <telesum.h>

int main(void) {
    tsum_ctx *ctx = tsum_ctx_new();
    tsum_expr *expr = NULL;
    tsum_sum *sum = NULL;
    char *text = NULL;
    int failed = tsum_expr_parse(ctx, "sum(binomial(n,k)^2, k, 0, n)", &expr) != TSUM_OK
              || tsum_sum_evaluate(ctx, expr, &sum) != TSUM_OK
              || tsum_sum_to_string(ctx, sum, TSUM_SYNTAX_PLAIN, &text) != TSUM_OK;
    puts(failed ? tsum_ctx_error_message(ctx) : text);
    tsum_string_free(text);
    tsum_sum_free(sum);
    tsum_expr_free(expr);
    tsum_ctx_free(ctx);
    return failed;
}
