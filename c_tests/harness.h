/* Checks for the C tests. Each test is a program that prints nothing and returns 0. */
#ifndef HARNESS_H
#define HARNESS_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <telesum.h>

#define CHECK(condition) check((condition), #condition, "", __FILE__, __LINE__)
/* These expect the context in a variable `ctx`. */
#define OK(call) check_status(ctx, (call), TSUM_OK, "", #call, __FILE__, __LINE__)
#define FAILS(call, status, words) check_status(ctx, (call), (status), (words), #call, __FILE__, __LINE__)
/* These free their first argument. */
#define TEXT_IS(text, wanted) check_text((text), (wanted), __FILE__, __LINE__)
#define EXPR_IS(expr, wanted) check_text(take_text(ctx, (expr)), (wanted), __FILE__, __LINE__)

static inline void check(bool holds, const char *what, const char *detail, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: %s: %s\n", file, line, what, detail);
        exit(1);
    }
}

static inline void check_status(tsum_ctx *ctx, tsum_status status, tsum_status wanted, const char *words,
                                const char *what, const char *file, int line) {
    const char *message = tsum_ctx_error_message(ctx);
    check(status == wanted && strstr(message, words) != NULL, what, message, file, line);
}

static inline void check_text(char *text, const char *wanted, const char *file, int line) {
    check(strcmp(text, wanted) == 0, wanted, text, file, line);
    tsum_string_free(text);
}

static inline tsum_expr *parse(tsum_ctx *ctx, const char *text) {
    tsum_expr *expr = NULL;
    OK(tsum_expr_parse(ctx, text, &expr));
    return expr;
}

static inline char *take_text(tsum_ctx *ctx, tsum_expr *expr) {
    char *text = NULL;
    OK(tsum_expr_to_string(ctx, expr, TSUM_SYNTAX_PLAIN, &text));
    tsum_expr_free(expr);
    return text;
}

#endif
