#include "harness.h"

static void is(tsum_ctx *ctx, tsum_ratfun *ratfun, const char *wanted) {
    char *text;
    OK(tsum_ratfun_to_string(ctx, ratfun, TSUM_SYNTAX_PLAIN, &text));
    TEXT_IS(text, wanted);
    tsum_ratfun_free(ratfun);
}

static void arithmetic(tsum_ctx *ctx) {
    tsum_expr *expr = parse(ctx, "(y^2-x^2)/(2*y-2*x)");
    tsum_ratfun *a, *b, *zero, *out;
    bool equal = true;
    OK(tsum_ratfun_from_expr(ctx, expr, &a));
    tsum_expr_free(expr);
    OK(tsum_ratfun_parse(ctx, "1/w", &b));
    OK(tsum_ratfun_equal(ctx, a, b, &equal));
    CHECK(!equal);
    OK(tsum_ratfun_add(ctx, a, b, &out));
    is(ctx, out, "(w*x+w*y+2)/(2*w)");
    OK(tsum_ratfun_mul(ctx, a, b, &out));
    is(ctx, out, "(x+y)/(2*w)");
    OK(tsum_ratfun_div(ctx, a, b, &out));
    OK(tsum_ratfun_to_expr(ctx, out, &expr));
    EXPR_IS(expr, "(w*x+w*y)/2");
    OK(tsum_ratfun_to_factored_expr(ctx, out, &expr));
    EXPR_IS(expr, "w*(x+y)/2");
    tsum_ratfun_free(out);
    OK(tsum_ratfun_sub(ctx, a, a, &zero));
    FAILS(tsum_ratfun_div(ctx, a, zero, &out), TSUM_ERROR_UNDEFINED, "division by zero");
    FAILS(tsum_ratfun_parse(ctx, "1+2^x", &out), TSUM_ERROR_UNSUPPORTED, "`2^x` is not a rational function");
    is(ctx, zero, "0");
    tsum_ratfun_free(a);
    tsum_ratfun_free(b);
}

int main(void) {
    tsum_ctx *ctx = tsum_ctx_new();
    arithmetic(ctx);
    tsum_ctx_free(ctx);
    return 0;
}
