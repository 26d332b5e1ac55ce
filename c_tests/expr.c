#include "harness.h"

/* A copy made from the accessors alone, as a binding would make it. */
static tsum_expr *rebuild(tsum_ctx *ctx, const tsum_expr *expr) {
    tsum_head head;
    char *name;
    size_t count;
    tsum_expr *arguments[8], *copy;
    OK(tsum_expr_head(ctx, expr, &head));
    OK(tsum_expr_name(ctx, expr, &name));
    OK(tsum_expr_argument_count(ctx, expr, &count));
    for (size_t i = 0; i < count; i++) {
        tsum_expr *argument;
        OK(tsum_expr_argument(ctx, expr, i, &argument));
        arguments[i] = rebuild(ctx, argument);
        tsum_expr_free(argument);
    }
    OK(tsum_expr_new(ctx, head, name, (const tsum_expr *const *)arguments, count, &copy));
    for (size_t i = 0; i < count; i++) tsum_expr_free(arguments[i]);
    tsum_string_free(name);
    return copy;
}

static void trees(tsum_ctx *ctx) {
    const char *text = "[(-1)^k*binomial(n, k)/(pi+100000000000000000000), m <= n]";
    tsum_expr *expr = parse(ctx, text), *rebuilt = rebuild(ctx, expr), *copy;
    bool equal = false;
    OK(tsum_expr_equal(ctx, expr, rebuilt, &equal));
    CHECK(equal);
    OK(tsum_expr_copy(ctx, expr, &copy));
    tsum_expr_free(expr);
    EXPR_IS(copy, text);
    EXPR_IS(rebuilt, text);
}

static void integers(tsum_ctx *ctx) {
    const uint8_t bytes[9] = {0, 0, 0, 0, 0, 0, 0, 0, 1};
    uint8_t back[9];
    tsum_expr *expr;
    int64_t value = 0;
    size_t count = 0;
    bool negative = false;
    OK(tsum_expr_from_int64(ctx, INT64_MIN, &expr));
    OK(tsum_expr_to_int64(ctx, expr, &value));
    CHECK(value == INT64_MIN);
    tsum_expr_free(expr);

    OK(tsum_expr_from_bytes(ctx, true, bytes, 9, &expr));
    FAILS(tsum_expr_to_int64(ctx, expr, &value), TSUM_ERROR_INVALID_ARGUMENT, "does not fit");
    OK(tsum_expr_to_bytes(ctx, expr, 0, NULL, &count, &negative));
    CHECK(count == 9 && negative);
    FAILS(tsum_expr_to_bytes(ctx, expr, 8, back, &count, &negative), TSUM_ERROR_INVALID_ARGUMENT, "needs 9 bytes");
    OK(tsum_expr_to_bytes(ctx, expr, 9, back, &count, &negative));
    CHECK(memcmp(bytes, back, 9) == 0);
    EXPR_IS(expr, "-18446744073709551616");
}

static void syntaxes(tsum_ctx *ctx) {
    tsum_expr *expr = parse(ctx, "Sum[Binomial[n, k] Global`I^k, {k, n}]");
    char *text;
    OK(tsum_expr_to_string(ctx, expr, TSUM_SYNTAX_LATEX, &text));
    CHECK(strcmp(text, "\\sum_{k=1}^{n} \\binom{n}{k} I^{k}") == 0);
    tsum_string_free(text);
    EXPR_IS(expr, "sum(binomial(n, k)*I^k, k, 1, n)");

    OK(tsum_expr_parse_as(ctx, "I*E", TSUM_SYNTAX_MAPLE, &expr));
    EXPR_IS(expr, "sqrt(-1)*E");
    FAILS(tsum_expr_parse_as(ctx, "x", 99, &expr), TSUM_ERROR_INVALID_ARGUMENT, "not a tsum_syntax");
}

static void bad_input_leaves_the_output_alone(tsum_ctx *ctx) {
    tsum_expr *x = parse(ctx, "x"), *out = x;
    const tsum_expr *with_null[2] = {x, NULL};
    char *text = NULL;
    FAILS(tsum_expr_parse(ctx, "1 + * 2", &out), TSUM_ERROR_PARSE, "expected an expression");
    CHECK(tsum_ctx_error_column(ctx) == 5);
    FAILS(tsum_expr_parse(ctx, NULL, &out), TSUM_ERROR_INVALID_ARGUMENT, "`text` is NULL");
    FAILS(tsum_expr_parse(ctx, "\xff", &out), TSUM_ERROR_INVALID_ARGUMENT, "not UTF-8");
    FAILS(tsum_expr_parse(ctx, "x", NULL), TSUM_ERROR_INVALID_ARGUMENT, "`out` is NULL");
    CHECK(tsum_expr_parse(NULL, "x", &out) == TSUM_ERROR_INVALID_ARGUMENT);
    FAILS(tsum_expr_new(ctx, 99, NULL, NULL, 0, &out), TSUM_ERROR_INVALID_ARGUMENT, "not a tsum_head");
    FAILS(tsum_expr_new(ctx, TSUM_HEAD_POW, NULL, with_null, 1, &out), TSUM_ERROR_INVALID_ARGUMENT, "2 arguments");
    FAILS(tsum_expr_new(ctx, TSUM_HEAD_ADD, NULL, with_null, 2, &out), TSUM_ERROR_INVALID_ARGUMENT, "[1]` is NULL");
    FAILS(tsum_expr_new(ctx, TSUM_HEAD_SYMBOL, "a+b", NULL, 0, &out), TSUM_ERROR_INVALID_ARGUMENT, "name of a symbol");
    FAILS(tsum_expr_argument(ctx, x, 0, &out), TSUM_ERROR_INVALID_ARGUMENT, "index 0");
    FAILS(tsum_expr_to_string(ctx, x, -1, &text), TSUM_ERROR_INVALID_ARGUMENT, "not a tsum_syntax");
    CHECK(out == x && text == NULL);
    tsum_expr_free(x);
    tsum_expr_free(NULL);
    tsum_string_free(NULL);
}

int main(void) {
    tsum_ctx *ctx = tsum_ctx_new();
    trees(ctx);
    integers(ctx);
    syntaxes(ctx);
    bad_input_leaves_the_output_alone(ctx);
    tsum_ctx_free(ctx);
    return 0;
}
