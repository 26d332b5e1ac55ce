#include "harness.h"

static tsum_poly *poly(tsum_ctx *ctx, const char *text, uint64_t modulus) {
    tsum_poly *out = NULL;
    OK(tsum_poly_parse(ctx, text, modulus, &out));
    return out;
}

static void is(tsum_ctx *ctx, tsum_poly *f, const char *wanted) {
    char *text;
    OK(tsum_poly_to_string(ctx, f, TSUM_SYNTAX_PLAIN, &text));
    TEXT_IS(text, wanted);
    tsum_poly_free(f);
}

static void constructors(tsum_ctx *ctx) {
    tsum_expr *half = parse(ctx, "1/2"), *three = parse(ctx, "3"), *expr = parse(ctx, "3*x^2+(x+1)/2");
    const tsum_expr *coefficients[] = {half, half, three};
    const char *variables[] = {"y", "x"};
    const uint32_t exponents[] = {1, 0, 0, 100000000, 1, 0};
    const int64_t words[] = {-1, 0, 8, 0};
    tsum_poly *f, *g, *out = NULL;
    tsum_ratfun *ratfun;
    bool equal = false;
    OK(tsum_poly_from_expr(ctx, expr, 0, &f));
    OK(tsum_poly_from_coefficients(ctx, "x", coefficients, 3, 0, &g));
    OK(tsum_poly_equal(ctx, f, g, &equal));
    CHECK(equal);
    FAILS(tsum_poly_with_modulus(ctx, f, 2, &out), TSUM_ERROR_UNDEFINED, "no inverse modulo 2");
    FAILS(tsum_poly_parse(ctx, "x", 6, &out), TSUM_ERROR_INVALID_ARGUMENT, "not a prime");
    FAILS(tsum_poly_parse(ctx, "1+1/x", 0, &out), TSUM_ERROR_UNSUPPORTED, "`1/x` is not a polynomial");
    FAILS(tsum_poly_from_terms(ctx, variables, 2, NULL, coefficients, 3, 0, &out), TSUM_ERROR_INVALID_ARGUMENT, "NULL");
    CHECK(out == NULL);
    OK(tsum_poly_with_modulus(ctx, f, 5, &out));
    is(ctx, out, "3*x^2+3*x+3");
    OK(tsum_poly_to_ratfun(ctx, f, &ratfun));
    OK(tsum_poly_from_ratfun(ctx, ratfun, &out));
    is(ctx, out, "3*x^2+x/2+1/2");
    OK(tsum_poly_from_int64(ctx, "t", words, 4, 7, &out));
    is(ctx, out, "t^2+6");
    OK(tsum_poly_from_terms(ctx, variables, 2, exponents, coefficients, 3, 0, &out));
    is(ctx, out, "x^100000000/2+7*y/2");
    tsum_ratfun_free(ratfun);
    tsum_poly_free(f);
    tsum_poly_free(g);
    tsum_poly_free(NULL);
    tsum_expr_free(half);
    tsum_expr_free(three);
    tsum_expr_free(expr);
}

static void accessors(tsum_ctx *ctx) {
    tsum_poly *f = poly(ctx, "y^3*x/4+x^2-5*x", 0), *zero = poly(ctx, "7*x", 7), *out;
    tsum_expr *expr;
    uint32_t exponents[2];
    uint64_t modulus;
    int64_t degree;
    size_t count;
    OK(tsum_poly_variables(ctx, f, &expr));
    EXPR_IS(expr, "[x, y]");
    OK(tsum_poly_to_expr(ctx, f, &expr));
    EXPR_IS(expr, "x^2+x*y^3/4-5*x");
    OK(tsum_poly_degree(ctx, f, "x", &degree));
    CHECK(degree == 2);
    OK(tsum_poly_degree(ctx, f, NULL, &degree));
    CHECK(degree == 4);
    OK(tsum_poly_degree(ctx, zero, "x", &degree));
    CHECK(degree == -1);
    OK(tsum_poly_modulus(ctx, zero, &modulus));
    CHECK(modulus == 7);
    OK(tsum_poly_term_count(ctx, f, &count));
    CHECK(count == 3);
    OK(tsum_poly_term(ctx, f, 1, 2, exponents, &expr));
    EXPR_IS(expr, "1/4");
    CHECK(exponents[0] == 1 && exponents[1] == 3);
    FAILS(tsum_poly_term(ctx, f, 0, 1, exponents, &expr), TSUM_ERROR_INVALID_ARGUMENT, "room for 2");
    FAILS(tsum_poly_term(ctx, f, 3, 2, exponents, &expr), TSUM_ERROR_INVALID_ARGUMENT, "not below 3");
    OK(tsum_poly_coefficient(ctx, f, "x", 1, &out));
    is(ctx, out, "y^3/4-5");
    FAILS(tsum_poly_add(ctx, f, zero, &out), TSUM_ERROR_INVALID_ARGUMENT, "modulo 7");
    tsum_poly_free(f);
    tsum_poly_free(zero);
}

static void arithmetic(tsum_ctx *ctx) {
    tsum_poly *f = poly(ctx, "x^3+2", 0), *g = poly(ctx, "1-x", 0), *out, *rest;
    tsum_expr *half = parse(ctx, "1/2"), *square = parse(ctx, "(pi+1)^2"), *expr;
    const tsum_expr *values[] = {half};
    const char *variables[] = {"x"};
    OK(tsum_poly_add(ctx, f, g, &out));
    is(ctx, out, "x^3-x+3");
    OK(tsum_poly_sub(ctx, f, g, &out));
    is(ctx, out, "x^3+x+1");
    OK(tsum_poly_mul(ctx, f, g, "ntt", &out));
    is(ctx, out, "-x^4+x^3-2*x+2");
    FAILS(tsum_poly_mul(ctx, f, g, "newton", &out), TSUM_ERROR_INVALID_ARGUMENT, "does not apply to products");
    OK(tsum_poly_pow(ctx, g, 2, NULL, &out));
    is(ctx, out, "x^2-2*x+1");
    FAILS(tsum_poly_pow(ctx, g, UINT64_MAX, NULL, &out), TSUM_ERROR_LIMIT, "exponent");
    OK(tsum_poly_pow_truncated(ctx, g, -2, "x", 3, "recurrence", &out));
    is(ctx, out, "3*x^2+2*x+1");
    OK(tsum_poly_div_rem(ctx, f, g, NULL, "newton", &out, &rest));
    is(ctx, out, "-x^2-x-1");
    is(ctx, rest, "3");
    OK(tsum_poly_div_rem_by_power(ctx, f, g, 2, "x", NULL, &out, &rest));
    is(ctx, out, "x+2");
    is(ctx, rest, "3*x");
    OK(tsum_poly_evaluate(ctx, f, variables, values, 1, &out));
    is(ctx, out, "17/8");
    OK(tsum_poly_shift(ctx, g, "x", half, &out));
    is(ctx, out, "-x+1/2");
    OK(tsum_poly_derivative(ctx, f, "x", &out));
    is(ctx, out, "3*x^2");
    OK(tsum_poly_compose(ctx, f, "x", g, &out));
    is(ctx, out, "-x^3+3*x^2-3*x+3");
    OK(tsum_expr_expand(ctx, square, 0, NULL, &expr));
    EXPR_IS(expr, "pi^2+2*pi+1");
    tsum_expr_free(half);
    tsum_expr_free(square);
    tsum_poly_free(f);
    tsum_poly_free(g);
}

static void divisors(tsum_ctx *ctx) {
    tsum_poly *f = poly(ctx, "(x-1)^2*(2*x+1)*(x+3)/5", 0), *g = poly(ctx, "x^2-1", 0), *h = poly(ctx, "x-2", 0);
    tsum_poly *out, *s, *t;
    tsum_factors *factors;
    tsum_expr *expr;
    uint32_t multiplicity;
    size_t count;
    OK(tsum_poly_gcd(ctx, f, g, &out));
    is(ctx, out, "x/5-1/5");
    OK(tsum_poly_extended_gcd(ctx, g, h, &out, &s, &t));
    is(ctx, out, "1");
    is(ctx, s, "1/3");
    is(ctx, t, "-x/3-2/3");
    OK(tsum_poly_resultant(ctx, g, h, "x", &out));
    is(ctx, out, "3");
    OK(tsum_poly_roots(ctx, f, &expr));
    EXPR_IS(expr, "[[-3, 1], [-1/2, 1], [1, 2]]");
    OK(tsum_poly_integer_roots(ctx, f, &expr));
    EXPR_IS(expr, "[[-3, 1], [1, 2]]");
    OK(tsum_poly_factor(ctx, f, &factors));
    OK(tsum_factors_unit(ctx, factors, &expr));
    EXPR_IS(expr, "1/5");
    OK(tsum_factors_factor_count(ctx, factors, &count));
    CHECK(count == 3);
    OK(tsum_factors_factor(ctx, factors, 0, &out, &multiplicity));
    is(ctx, out, "x-1");
    CHECK(multiplicity == 2);
    FAILS(tsum_factors_factor(ctx, factors, 3, &out, &multiplicity), TSUM_ERROR_INVALID_ARGUMENT, "not below 3");
    tsum_factors_free(factors);
    OK(tsum_poly_square_free(ctx, f, &factors));
    OK(tsum_factors_to_expr(ctx, factors, &expr));
    EXPR_IS(expr, "(2*x^2+7*x+3)*(x-1)^2/5");
    tsum_factors_free(factors);
    tsum_poly_free(f);
    tsum_poly_free(g);
    tsum_poly_free(h);
}

static void interpolation(tsum_ctx *ctx) {
    tsum_expr *one = parse(ctx, "1"), *two = parse(ctx, "2"), *half = parse(ctx, "1/2");
    const tsum_expr *points[] = {half, one, two}, *values[] = {two, one, half};
    tsum_poly *series = poly(ctx, "1+x^2", 0), *top, *bottom;
    OK(tsum_poly_interpolate(ctx, "x", points, values, 3, 0, &top));
    is(ctx, top, "x^2-7*x/2+7/2");
    OK(tsum_poly_cauchy_interpolate(ctx, "x", points, values, 3, 1, 0, &top, &bottom));
    is(ctx, top, "1");
    is(ctx, bottom, "x");
    OK(tsum_poly_pade(ctx, series, 0, 2, &top, &bottom));
    is(ctx, top, "1");
    is(ctx, bottom, "-x^2+1");
    OK(tsum_poly_pade(ctx, series, 1, 1, &top, &bottom));
    CHECK(top == NULL && bottom == NULL);
    tsum_poly_free(series);
    tsum_expr_free(one);
    tsum_expr_free(two);
    tsum_expr_free(half);
}

int main(void) {
    tsum_ctx *ctx = tsum_ctx_new();
    constructors(ctx);
    accessors(ctx);
    arithmetic(ctx);
    divisors(ctx);
    interpolation(ctx);
    tsum_ctx_free(ctx);
    return 0;
}
