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

static void accessors(tsum_ctx *ctx) {
    tsum_expr *half = parse(ctx, "1/2"), *a = parse(ctx, "a"), *list;
    const tsum_expr *top[] = {a, half, half}, *bottom[] = {half, a};
    tsum_ratfun *f, *numerator, *value, *out;
    int64_t degree = 0;
    OK(tsum_ratfun_from_coefficients(ctx, "x", top, 3, bottom, 2, &f));
    FAILS(tsum_ratfun_from_coefficients(ctx, "x", top, 3, NULL, 0, &out), TSUM_ERROR_UNDEFINED, "division by zero");
    FAILS(tsum_ratfun_from_coefficients(ctx, "a", top, 3, bottom, 2, &out), TSUM_ERROR_INVALID_ARGUMENT, "contains a");
    OK(tsum_ratfun_variables(ctx, f, &list));
    EXPR_IS(list, "[a, x]");
    OK(tsum_ratfun_degree(ctx, f, "x", &degree));
    CHECK(degree == 1);
    FAILS(tsum_ratfun_degree(ctx, f, "x+1", &degree), TSUM_ERROR_INVALID_ARGUMENT, "name of a symbol");
    OK(tsum_ratfun_denominator(ctx, f, &out));
    is(ctx, out, "2*a*x+1");
    OK(tsum_ratfun_numerator(ctx, f, &numerator));
    OK(tsum_ratfun_coefficient(ctx, numerator, "x", 0, &out));
    is(ctx, out, "2*a");
    FAILS(tsum_ratfun_coefficient(ctx, f, "x", 0, &out), TSUM_ERROR_INVALID_ARGUMENT, "not a polynomial in x");
    tsum_expr *by = parse(ctx, "-1");
    OK(tsum_ratfun_shift(ctx, numerator, "x", by, &out));
    tsum_expr_free(by);
    is(ctx, out, "2*a+x^2-x");
    OK(tsum_ratfun_parse(ctx, "1/y", &value));
    OK(tsum_ratfun_compose(ctx, numerator, "a", value, &out));
    is(ctx, out, "(x^2*y+x*y+2)/y");
    OK(tsum_ratfun_pow(ctx, value, -3, &out));
    is(ctx, out, "y^3");
    OK(tsum_ratfun_derivative(ctx, value, "y", &out));
    is(ctx, out, "-1/y^2");
    tsum_ratfun_free(value);
    tsum_ratfun_free(numerator);
    tsum_ratfun_free(f);
    tsum_expr_free(a);
    tsum_expr_free(half);
}

static void structure(tsum_ctx *ctx) {
    tsum_ratfun *f, *p, *q;
    tsum_expr *out;
    OK(tsum_ratfun_parse(ctx, "(x+2)/x^2+x", &f));
    OK(tsum_ratfun_partial_fractions(ctx, f, "x", &out));
    EXPR_IS(out, "[x, [1, x, 1], [2, x, 2]]");
    OK(tsum_ratfun_full_partial_fractions(ctx, f, "x", &out));
    EXPR_IS(out, "x+1/x+2/x^2");
    FAILS(tsum_ratfun_greatest_factorial_factors(ctx, f, "x", &out), TSUM_ERROR_INVALID_ARGUMENT, "not a polynomial in x");
    tsum_ratfun_free(f);
    OK(tsum_ratfun_parse(ctx, "x*(x+1)^2*(x+3)", &p));
    OK(tsum_ratfun_shift_classes(ctx, p, "x", &out));
    EXPR_IS(out, "[[x, [[0, 1], [1, 2], [3, 1]]]]");
    OK(tsum_ratfun_dispersion(ctx, p, "x", "resultant", &out));
    EXPR_IS(out, "3");
    FAILS(tsum_ratfun_dispersion(ctx, p, "x", "guess", &out), TSUM_ERROR_INVALID_ARGUMENT, "no method");
    OK(tsum_ratfun_shift_saturation(ctx, p, "x", &out));
    EXPR_IS(out, "x^2*(x+1)^2*(x+2)^2*(x+3)^2");
    OK(tsum_ratfun_shift_plus(ctx, p, "x", &out));
    EXPR_IS(out, "(x+3)^4");
    OK(tsum_ratfun_greatest_factorial_factors(ctx, p, "x", &out));
    EXPR_IS(out, "[(x+1)*(x+3), x+1]");
    OK(tsum_ratfun_parse(ctx, "x^2-1", &q));
    OK(tsum_ratfun_factor_part(ctx, p, "x", q, &out));
    EXPR_IS(out, "(x+1)^2");
    OK(tsum_ratfun_div(ctx, p, q, &f));
    OK(tsum_ratfun_gosper_form(ctx, f, "x", NULL, &out));
    EXPR_IS(out, "[1, (x+1)*(x+3), 1, x-1]");
    tsum_ratfun_free(f);
    tsum_ratfun_free(p);
    tsum_ratfun_free(q);
}

int main(void) {
    tsum_ctx *ctx = tsum_ctx_new();
    arithmetic(ctx);
    accessors(ctx);
    structure(ctx);
    tsum_ctx_free(ctx);
    return 0;
}
