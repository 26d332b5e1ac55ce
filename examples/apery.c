/* Prints Apery's operator. From the top of the source tree:
 *
 *   cargo build --release
 *   cc examples/apery.c -Iinclude -Ltarget/release -ltelesum -o target/apery
 *   LD_LIBRARY_PATH=target/release target/apery
 */
#include <stdio.h>
#include <telesum.h>

int main(void) {
    tsum_ctx *ctx = tsum_ctx_new();
    tsum_expr *term = NULL;
    tsum_telescoper *telescoper = NULL;
    char *text = NULL;
    int failed = tsum_expr_parse(ctx, "binomial(n,k)^2*binomial(n+k,k)^2", &term) != TSUM_OK
              || tsum_telescoper_zeilberger(ctx, term, "k", "n", TSUM_ANY_ORDER, true, &telescoper) != TSUM_OK
              || tsum_telescoper_to_string(ctx, telescoper, TSUM_SYNTAX_PLAIN, &text) != TSUM_OK;
    puts(failed ? tsum_ctx_error_message(ctx) : text);
    tsum_string_free(text);
    tsum_telescoper_free(telescoper);
    tsum_expr_free(term);
    tsum_ctx_free(ctx);
    return failed;
}
