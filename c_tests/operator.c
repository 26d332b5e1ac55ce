#include "harness.h"

static tsum_operator *shift(tsum_ctx *ctx, const char *source) {
    tsum_operator *op = NULL;
    OK(tsum_operator_parse(ctx, source, "n", TSUM_ACTION_SHIFT, &op));
    return op;
}

/* Frees the operator. */
static char *take(tsum_ctx *ctx, tsum_operator *op) {
    char *text = NULL;
    OK(tsum_operator_to_string(ctx, op, TSUM_SYNTAX_PLAIN, &text));
    tsum_operator_free(op);
    return text;
}

static void arithmetic(tsum_ctx *ctx) {
    tsum_operator *a = shift(ctx, "S - 2"), *b = shift(ctx, "[-(n+1), 1]"), *multiple, *out, *rest;
    int64_t order;
    bool equal;
    char *text;
    OK(tsum_operator_add(ctx, a, b, &out));
    TEXT_IS(take(ctx, out), "2*S + (-n-3)");
    OK(tsum_operator_sub(ctx, a, a, &out));
    OK(tsum_operator_order(ctx, out, &order));
    CHECK(order == -1);
    FAILS(tsum_operator_div_rem(ctx, a, out, &multiple, &rest), TSUM_ERROR_UNDEFINED, "zero");
    TEXT_IS(take(ctx, out), "0");
    OK(tsum_operator_mul(ctx, a, b, &out));
    OK(tsum_operator_to_string(ctx, out, TSUM_SYNTAX_LATEX, &text));
    TEXT_IS(text, "S^{2} + (-n-4) S + (2 n+2)");
    TEXT_IS(take(ctx, out), "S^2 + (-n-4)*S + (2*n+2)");
    OK(tsum_operator_lclm(ctx, a, b, &multiple));
    OK(tsum_operator_div_rem(ctx, multiple, a, &out, &rest));
    TEXT_IS(take(ctx, out), "(n-1)*S + (-n^2-n)");
    TEXT_IS(take(ctx, rest), "0");
    OK(tsum_operator_gcrd(ctx, multiple, a, &out));
    OK(tsum_operator_equal(ctx, out, a, &equal));
    CHECK(equal);
    tsum_operator_free(out);
    OK(tsum_operator_symmetric_product(ctx, a, b, &out));
    TEXT_IS(take(ctx, out), "S + (-2*n-2)");
    OK(tsum_operator_partial_sum(ctx, a, &out));
    TEXT_IS(take(ctx, out), "S^2 - 3*S + 2");
    OK(tsum_operator_adjoint(ctx, b, &out));
    TEXT_IS(take(ctx, out), "(-n-2)*S + 1");
    FAILS(tsum_operator_parse(ctx, "S*n", "n", TSUM_ACTION_SHIFT, &out), TSUM_ERROR_INVALID_ARGUMENT, "to the right");
    FAILS(tsum_operator_parse(ctx, "S", "n", 2, &out), TSUM_ERROR_INVALID_ARGUMENT, "tsum_action");
    tsum_operator_free(multiple);
    tsum_operator_free(a);
    tsum_operator_free(b);
}

static void derivatives(tsum_ctx *ctx) {
    tsum_expr *expr = parse(ctx, "D/2 - c/2"), *value;
    tsum_operator *half, *op, *recurrence, *out;
    tsum_action action;
    char *text;
    OK(tsum_operator_from_expr(ctx, expr, "x", TSUM_ACTION_DERIVATIVE, &half));
    tsum_expr_free(expr);
    OK(tsum_operator_primitive(ctx, half, &op));
    tsum_operator_free(half);
    OK(tsum_operator_coefficients(ctx, op, &value));
    EXPR_IS(value, "[-c, 1]");
    expr = parse(ctx, "x^2");
    OK(tsum_operator_apply(ctx, op, expr, &value));
    EXPR_IS(value, "-x*(x*c-2)");
    tsum_expr_free(expr);

    FAILS(tsum_operator_to_recurrence(ctx, op, "c", &out), TSUM_ERROR_INVALID_ARGUMENT, "parameter");
    OK(tsum_operator_to_recurrence(ctx, op, "n", &recurrence));
    OK(tsum_operator_action(ctx, recurrence, &action));
    CHECK(action == TSUM_ACTION_SHIFT);
    OK(tsum_operator_variable(ctx, recurrence, &text));
    TEXT_IS(text, "n");
    FAILS(tsum_operator_add(ctx, op, recurrence, &out), TSUM_ERROR_INVALID_ARGUMENT, "differ");
    OK(tsum_operator_to_differential(ctx, recurrence, "z", &out));
    TEXT_IS(take(ctx, out), "z*D - z*c");
    TEXT_IS(take(ctx, recurrence), "(n+1)*S - c");
    tsum_operator_free(op);
}

int main(void) {
    tsum_ctx *ctx = tsum_ctx_new();
    arithmetic(ctx);
    derivatives(ctx);
    tsum_ctx_free(ctx);
    return 0;
}
