// telesum for C++17: owning handles, operators and exceptions over the C API. MIT OR Apache-2.0.
//
// Handles are values: a copy shares the immutable object. A function that takes a Context uses by default the one of
// its thread. Anything in telesum.h that has no wrapper here is one line away:
//
//     auto poly = context.get(tsum_poly_parse, "x^2-1", 0); // throws on failure, and owns the last output

#ifndef TELESUM_HPP
#define TELESUM_HPP

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "telesum.h"

namespace telesum {

/** A failed call, with the message of tsum_ctx_error_message. */
class Error : public std::runtime_error {
  public:
    Error(tsum_status status, const char *message, std::size_t column = 0)
        : std::runtime_error(message), status_(status), column_(column) {}
    tsum_status status() const noexcept { return status_; }
    /** The place of a parse error, in characters from 1; otherwise 0. */
    std::size_t column() const noexcept { return column_; }

  private:
    tsum_status status_;
    std::size_t column_;
};

namespace detail {

inline void release(char *text) { tsum_string_free(text); }
inline void release(tsum_expr *handle) { tsum_expr_free(handle); }
inline void release(tsum_telescoper *handle) { tsum_telescoper_free(handle); }
inline void release(tsum_sum *handle) { tsum_sum_free(handle); }
inline void release(tsum_verdict *handle) { tsum_verdict_free(handle); }
inline void release(tsum_recurrence *handle) { tsum_recurrence_free(handle); }
inline void release(tsum_recurrence_solution *handle) { tsum_recurrence_solution_free(handle); }
inline void release(tsum_operator *handle) { tsum_operator_free(handle); }
inline void release(tsum_series *handle) { tsum_series_free(handle); }
inline void release(tsum_riordan *handle) { tsum_riordan_free(handle); }
inline void release(tsum_poly *handle) { tsum_poly_free(handle); }
inline void release(tsum_factors *handle) { tsum_factors_free(handle); }
inline void release(tsum_ratfun *handle) { tsum_ratfun_free(handle); }
inline void release(tsum_ratsum *handle) { tsum_ratsum_free(handle); }
inline void release(tsum_matrix *handle) { tsum_matrix_free(handle); }
inline void release(tsum_linear_options *handle) { tsum_linear_options_free(handle); }
inline void release(tsum_linear_solution *handle) { tsum_linear_solution_free(handle); }
inline void release(tsum_hensel_code *handle) { tsum_hensel_code_free(handle); }

struct Release {
    template <class T> void operator()(T *handle) const { release(handle); }
};

/** C would read the text only up to a NUL, and answer another question. */
inline const char *text(const std::string &text) {
    if (text.find('\0') != std::string::npos) throw Error(TSUM_ERROR_INVALID_ARGUMENT, "the text holds a NUL");
    return text.c_str();
}

} // namespace detail

/** Owns an object of the C API; it is empty where that gives NULL. */
template <class T> using Handle = std::shared_ptr<const T>;

/** Options, limits and worker threads. It serves one call at a time. */
class Context {
  public:
    Context() : ctx_(tsum_ctx_new(), tsum_ctx_free) {}

    /** The calling thread's own context. */
    static Context &current() {
        thread_local Context context;
        return context;
    }

    tsum_ctx *handle() const noexcept { return ctx_.get(); }

    /** Calls a C function with this context first, and throws if it fails. */
    template <class... Parameters, class... Arguments>
    void run(tsum_status (*function)(tsum_ctx *, Parameters...), Arguments... arguments) {
        const tsum_status status = function(handle(), arguments...);
        if (status == TSUM_ERROR_BUSY) throw Error(status, "the context is serving another call");
        if (status != TSUM_OK) throw Error(status, tsum_ctx_error_message(handle()), tsum_ctx_error_column(handle()));
    }

    /** As run, but returns the last output: a std::string, a Handle, or a plain value. */
    template <class... Parameters, class... Arguments>
    auto get(tsum_status (*function)(tsum_ctx *, Parameters...), Arguments... arguments) {
        using Output = std::remove_pointer_t<std::tuple_element_t<sizeof...(Arguments), std::tuple<Parameters...>>>;
        Output output{};
        run(function, arguments..., &output);
        if constexpr (std::is_same_v<Output, char *>) {
            return std::string(std::unique_ptr<char, detail::Release>(output).get());
        } else if constexpr (std::is_pointer_v<Output>) {
            return Handle<std::remove_pointer_t<Output>>(output, detail::Release());
        } else {
            return output;
        }
    }

    void set_threads(std::size_t threads) { run(tsum_ctx_set_threads, threads); }
    void set_limit(const std::string &name, std::uint64_t value) { run(tsum_ctx_set_limit, detail::text(name), value); }
    std::uint64_t limit(const std::string &name) { return get(tsum_ctx_limit, detail::text(name)); }
    void set_convention(const std::string &name, const std::string &value) {
        run(tsum_ctx_set_convention, detail::text(name), detail::text(value));
    }
    /** Ends the running call, or else the next. Any thread may do this. */
    void cancel() const noexcept { tsum_ctx_cancel(handle()); }

  private:
    std::unique_ptr<tsum_ctx, void (*)(tsum_ctx *)> ctx_;
};

/** An expression tree. The operators build trees and simplify nothing; == compares trees. */
class Expr {
  public:
    explicit Expr(Handle<tsum_expr> handle) : handle_(std::move(handle)) {}

    /** An integer. Floating-point numbers are refused, since they are not exact. */
    template <class T, std::enable_if_t<std::is_integral_v<T> && !std::is_same_v<T, bool> && sizeof(T) <= 8, int> = 0>
    Expr(T value) {
        if constexpr (std::is_signed_v<T>) {
            handle_ = Context::current().get(tsum_expr_from_int64, static_cast<std::int64_t>(value));
        } else {
            handle_ = Context::current().get(tsum_expr_parse, std::to_string(value).c_str());
        }
    }

    /** A node, as tsum_expr_new builds it. */
    Expr(tsum_head head, const char *name, const std::vector<Expr> &arguments)
        : handle_(Context::current().get(tsum_expr_new, head, name, handles(arguments).data(), arguments.size())) {}

    const tsum_expr *handle() const noexcept { return handle_.get(); }

    /** The expressions as an array for the C API, which lasts as long as they do. */
    static std::vector<const tsum_expr *> handles(const std::vector<Expr> &expressions) {
        std::vector<const tsum_expr *> result;
        for (const Expr &expression : expressions) result.push_back(expression.handle());
        return result;
    }

    tsum_head head() const { return Context::current().get(tsum_expr_head, handle()); }
    std::string name() const { return Context::current().get(tsum_expr_name, handle()); }
    std::int64_t to_int64() const { return Context::current().get(tsum_expr_to_int64, handle()); }
    std::string to_string(tsum_syntax syntax = TSUM_SYNTAX_PLAIN) const {
        return Context::current().get(tsum_expr_to_string, handle(), syntax);
    }
    std::vector<Expr> arguments() const {
        std::vector<Expr> result;
        for (std::size_t i = 0, count = Context::current().get(tsum_expr_argument_count, handle()); i < count; i++) {
            result.emplace_back(Context::current().get(tsum_expr_argument, handle(), i));
        }
        return result;
    }

    friend Expr pow(const Expr &base, const Expr &exponent) { return {TSUM_HEAD_POW, nullptr, {base, exponent}}; }
    friend Expr operator+(const Expr &a, const Expr &b) { return {TSUM_HEAD_ADD, nullptr, {a, b}}; }
    friend Expr operator*(const Expr &a, const Expr &b) { return {TSUM_HEAD_MUL, nullptr, {a, b}}; }
    friend Expr operator-(const Expr &a) { return Expr(-1) * a; }
    friend Expr operator-(const Expr &a, const Expr &b) { return a + -b; }
    friend Expr operator/(const Expr &a, const Expr &b) { return a * pow(b, -1); }
    Expr &operator+=(const Expr &other) { return *this = *this + other; }
    Expr &operator-=(const Expr &other) { return *this = *this - other; }
    Expr &operator*=(const Expr &other) { return *this = *this * other; }
    Expr &operator/=(const Expr &other) { return *this = *this / other; }
    friend bool operator==(const Expr &a, const Expr &b) {
        return Context::current().get(tsum_expr_equal, a.handle(), b.handle());
    }
    friend bool operator!=(const Expr &a, const Expr &b) { return !(a == b); }
    friend std::ostream &operator<<(std::ostream &out, const Expr &expr) { return out << expr.to_string(); }

  private:
    Handle<tsum_expr> handle_;
};

/** Reads any syntax. */
inline Expr parse(const std::string &text, Context &context = Context::current()) {
    return Expr(context.get(tsum_expr_parse, detail::text(text)));
}
inline Expr symbol(const std::string &name) { return {TSUM_HEAD_SYMBOL, detail::text(name), {}}; }
inline Expr boolean(bool value) { return {TSUM_HEAD_BOOLEAN, value ? "true" : "false", {}}; }
inline Expr list(const std::vector<Expr> &items) { return {TSUM_HEAD_LIST, nullptr, items}; }
/** The sign is one of "=", "!=", "<", "<=", ">" and ">=". */
inline Expr relation(const Expr &a, const std::string &sign, const Expr &b) {
    return {TSUM_HEAD_RELATION, detail::text(sign), {a, b}};
}
/** A function of the plain syntax, such as "harmonic", or a constant such as "pi". */
inline Expr function(const std::string &name, const std::vector<Expr> &arguments = {}) {
    return {TSUM_HEAD_FUNCTION, detail::text(name), arguments};
}
inline Expr factorial(const Expr &x) { return function("factorial", {x}); }
inline Expr binomial(const Expr &x, const Expr &k) { return function("binomial", {x, k}); }
inline Expr pochhammer(const Expr &x, const Expr &k) { return function("pochhammer", {x, k}); }

/** An evaluated sum. */
class Sum {
  public:
    struct Case {
        std::vector<Expr> conditions;
        Expr value;
    };
    struct Gap {
        std::vector<Expr> conditions;
        std::string reason;
    };

    explicit Sum(Handle<tsum_sum> handle) : handle_(std::move(handle)) {}
    const tsum_sum *handle() const noexcept { return handle_.get(); }

    tsum_sum_form kind() const { return Context::current().get(tsum_sum_kind, handle()); }
    tsum_proof proof() const { return Context::current().get(tsum_sum_proof, handle()); }
    /** The first case whose conditions hold gives the value. */
    std::vector<Case> cases() const {
        Context &context = Context::current();
        std::vector<Case> result;
        for (std::size_t i = 0, count = context.get(tsum_sum_case_count, handle()); i < count; i++) {
            result.push_back({Expr(context.get(tsum_sum_case_conditions, handle(), i)).arguments(),
                              Expr(context.get(tsum_sum_case_value, handle(), i))});
        }
        return result;
    }
    Expr recurrence_part(tsum_sum_part part) const {
        return Expr(Context::current().get(tsum_sum_recurrence_part, handle(), part));
    }
    /** The places where nothing is claimed. */
    std::vector<Gap> gaps() const {
        Context &context = Context::current();
        std::vector<Gap> result;
        for (std::size_t i = 0, count = context.get(tsum_sum_gap_count, handle()); i < count; i++) {
            result.push_back({Expr(context.get(tsum_sum_gap_conditions, handle(), i)).arguments(),
                              context.get(tsum_sum_gap_reason, handle(), i)});
        }
        return result;
    }
    /** The value to this many significant digits, within one unit of the last. */
    std::string to_decimal(std::uint64_t digits, Context &context = Context::current()) const {
        return context.get(tsum_sum_to_decimal, handle(), digits);
    }
    /** The sum at a relation `symbol = integer`, or at a list of them. */
    Sum at(const Expr &point, Context &context = Context::current()) const {
        return Sum(context.get(tsum_sum_at, handle(), point.handle()));
    }
    std::string to_string(tsum_syntax syntax = TSUM_SYNTAX_PLAIN) const {
        return Context::current().get(tsum_sum_to_string, handle(), syntax);
    }
    friend std::ostream &operator<<(std::ostream &out, const Sum &sum) { return out << sum.to_string(); }

  private:
    Handle<tsum_sum> handle_;
};

/** A formal Laurent series that is known up to an error term. */
class Series {
  public:
    explicit Series(Handle<tsum_series> handle) : handle_(std::move(handle)) {}
    /** The expansion at var = 0 up to O(var^precision), over Q or modulo a prime. */
    Series(const Expr &expr, const std::string &var, std::int64_t precision, std::uint64_t modulus = 0,
           Context &context = Context::current())
        : handle_(context.get(tsum_series_from_expr, expr.handle(), detail::text(var), precision, modulus)) {}
    const tsum_series *handle() const noexcept { return handle_.get(); }

    std::int64_t precision() const { return Context::current().get(tsum_series_precision, handle()); }
    std::int64_t order() const { return Context::current().get(tsum_series_order, handle()); }
    Expr coefficient(std::int64_t power) const {
        return Expr(Context::current().get(tsum_series_coefficient, handle(), power));
    }
    Expr to_expr() const { return Expr(Context::current().get(tsum_series_to_expr, handle())); }
    std::string to_string(tsum_syntax syntax = TSUM_SYNTAX_PLAIN) const {
        return Context::current().get(tsum_series_to_string, handle(), syntax);
    }

    Series truncate(std::int64_t precision) const { return with(tsum_series_truncate, precision); }
    Series inverse() const { return with(tsum_series_inverse); }
    Series derivative() const { return with(tsum_series_derivative); }
    Series integral() const { return with(tsum_series_integral); }
    Series revert() const { return with(tsum_series_revert); }
    Series compose(const Series &inner) const { return with(tsum_series_compose, inner.handle()); }
    Series in_powers_of(const Series &base) const { return with(tsum_series_in_powers_of, base.handle()); }
    /** A function such as "exp", "log" or "sin" at the series. */
    Series apply(const std::string &name) const { return with(tsum_series_apply, detail::text(name)); }

    friend Series pow(const Series &f, const Expr &exponent) { return f.with(tsum_series_pow, exponent.handle()); }
    friend Series operator+(const Series &f, const Series &g) { return f.with(tsum_series_add, g.handle()); }
    friend Series operator-(const Series &f, const Series &g) { return f.with(tsum_series_sub, g.handle()); }
    friend Series operator*(const Series &f, const Series &g) { return f.with(tsum_series_mul, g.handle()); }
    friend Series operator/(const Series &f, const Series &g) { return f.with(tsum_series_div, g.handle()); }
    friend Series operator*(const Expr &c, const Series &f) { return f.with(tsum_series_scale, c.handle()); }
    friend std::ostream &operator<<(std::ostream &out, const Series &f) { return out << f.to_string(); }

  private:
    template <class Function, class... Arguments> Series with(Function function, Arguments... arguments) const {
        return Series(Context::current().get(function, handle(), arguments...));
    }

    Handle<tsum_series> handle_;
};

/** The Riordan array whose entry (n, k) is the coefficient of x^n in g f^k. */
class Riordan {
  public:
    explicit Riordan(Handle<tsum_riordan> handle) : handle_(std::move(handle)) {}
    Riordan(const Series &g, const Series &f, Context &context = Context::current())
        : handle_(context.get(tsum_riordan_new, g.handle(), f.handle())) {}
    const tsum_riordan *handle() const noexcept { return handle_.get(); }

    Series g() const { return Series(Context::current().get(tsum_riordan_g, handle())); }
    Series f() const { return Series(Context::current().get(tsum_riordan_f, handle())); }
    std::size_t row_count() const { return Context::current().get(tsum_riordan_row_count, handle()); }
    Expr entry(std::size_t row, std::size_t column) const {
        return Expr(Context::current().get(tsum_riordan_entry, handle(), row, column));
    }
    Riordan inverse() const { return Riordan(Context::current().get(tsum_riordan_inverse, handle())); }
    Series row_sums(const Expr &weight = 1) const {
        return Series(Context::current().get(tsum_riordan_row_sums, handle(), weight.handle()));
    }
    Series a_sequence() const { return Series(Context::current().get(tsum_riordan_a_sequence, handle())); }
    Series z_sequence() const { return Series(Context::current().get(tsum_riordan_z_sequence, handle())); }

    friend Riordan operator*(const Riordan &a, const Riordan &b) {
        return Riordan(Context::current().get(tsum_riordan_mul, a.handle(), b.handle()));
    }
    friend Series operator*(const Riordan &a, const Series &column) {
        return Series(Context::current().get(tsum_riordan_apply, a.handle(), column.handle()));
    }

  private:
    Handle<tsum_riordan> handle_;
};

/** Evaluates an expression with sums. The facts are those of tsum_sum_evaluate_with. */
inline Sum evaluate(const Expr &expr, const std::vector<Expr> &facts = {}, Context &context = Context::current()) {
    return Sum(context.get(tsum_sum_evaluate_with, expr.handle(), Expr::handles(facts).data(), facts.size(), false));
}

/** Evaluates the sum of the term for k from `low` to `high`. */
inline Sum sum(const Expr &term, const Expr &k, const Expr &low, const Expr &high,
               Context &context = Context::current()) {
    return evaluate(function("sum", {term, k, low, high}), {}, context);
}

/** Whether an equation is proved or else refuted. If neither can be done, it throws with TSUM_ERROR_UNKNOWN. */
inline bool prove(const Expr &identity, const std::vector<Expr> &facts = {}, Context &context = Context::current()) {
    auto verdict = context.get(tsum_verdict_prove, identity.handle(), Expr::handles(facts).data(), facts.size(), false);
    return context.get(tsum_verdict_is_proved, verdict.get());
}

/** Coefficients c_0, ..., c_r with sum of c_i F(n+i,k) = G(n,k+1) - G(n,k), where G is the certificate times F. */
class Telescoper {
  public:
    explicit Telescoper(Handle<tsum_telescoper> handle) : handle_(std::move(handle)) {}
    const tsum_telescoper *handle() const noexcept { return handle_.get(); }

    std::size_t order() const { return Context::current().get(tsum_telescoper_order, handle()); }
    tsum_proof proof() const { return Context::current().get(tsum_telescoper_proof, handle()); }
    Expr coefficient(std::size_t index, Context &context = Context::current()) const {
        return Expr(context.get(tsum_telescoper_coefficient, handle(), index));
    }
    /** Empty if it was not asked for. */
    std::optional<Expr> certificate(Context &context = Context::current()) const {
        auto found = context.get(tsum_telescoper_certificate, handle());
        return found ? std::optional(Expr(found)) : std::nullopt;
    }
    std::string to_string(tsum_syntax syntax = TSUM_SYNTAX_PLAIN) const {
        return Context::current().get(tsum_telescoper_to_string, handle(), syntax);
    }
    friend std::ostream &operator<<(std::ostream &out, const Telescoper &found) { return out << found.to_string(); }

  private:
    Handle<tsum_telescoper> handle_;
};

namespace detail {

inline std::string variable(const Expr &expr) {
    if (expr.head() != TSUM_HEAD_SYMBOL) throw Error(TSUM_ERROR_INVALID_ARGUMENT, "a variable must be a symbol");
    return expr.name();
}

} // namespace detail

/** An antidifference as a telescoper of order 0; empty if there is provably no hypergeometric one. */
inline std::optional<Telescoper> gosper(const Expr &term, const Expr &k, Context &context = Context::current()) {
    auto found = context.get(tsum_telescoper_gosper, term.handle(), detail::variable(k).c_str());
    return found ? std::optional(Telescoper(found)) : std::nullopt;
}

/** The telescoper of least order; empty if there is provably none. */
inline std::optional<Telescoper> zeilberger(const Expr &term, const Expr &k, const Expr &n,
                                            bool with_certificate = true, Context &context = Context::current()) {
    auto found = context.get(tsum_telescoper_zeilberger, term.handle(), detail::variable(k).c_str(),
                             detail::variable(n).c_str(), TSUM_ANY_ORDER, with_certificate);
    return found ? std::optional(Telescoper(found)) : std::nullopt;
}

/** A shift or differential operator. In a product, the right factor acts first. */
class Operator {
  public:
    explicit Operator(Handle<tsum_operator> handle) : handle_(std::move(handle)) {}
    /** From a list of coefficients, or a polynomial in S or D, as tsum_operator_from_expr reads them. */
    Operator(const Expr &expr, const Expr &x, tsum_action action, Context &context = Context::current())
        : handle_(context.get(tsum_operator_from_expr, expr.handle(), detail::variable(x).c_str(), action)) {}
    const tsum_operator *handle() const noexcept { return handle_.get(); }

    tsum_action action() const { return Context::current().get(tsum_operator_action, handle()); }
    Expr variable() const { return symbol(Context::current().get(tsum_operator_variable, handle())); }
    /** -1 for the operator 0. */
    std::int64_t order() const { return Context::current().get(tsum_operator_order, handle()); }
    std::vector<Expr> coefficients(Context &context = Context::current()) const {
        return Expr(context.get(tsum_operator_coefficients, handle())).arguments();
    }
    std::string to_string(tsum_syntax syntax = TSUM_SYNTAX_PLAIN) const {
        return Context::current().get(tsum_operator_to_string, handle(), syntax);
    }

    Expr apply(const Expr &function, Context &context = Context::current()) const {
        return Expr(context.get(tsum_operator_apply, handle(), function.handle()));
    }
    Operator primitive(Context &context = Context::current()) const {
        return Operator(context.get(tsum_operator_primitive, handle()));
    }
    Operator adjoint(Context &context = Context::current()) const {
        return Operator(context.get(tsum_operator_adjoint, handle()));
    }
    Operator partial_sum(Context &context = Context::current()) const {
        return Operator(context.get(tsum_operator_partial_sum, handle()));
    }
    Operator to_recurrence(const Expr &n, Context &context = Context::current()) const {
        return Operator(context.get(tsum_operator_to_recurrence, handle(), detail::variable(n).c_str()));
    }
    Operator to_differential(const Expr &x, Context &context = Context::current()) const {
        return Operator(context.get(tsum_operator_to_differential, handle(), detail::variable(x).c_str()));
    }

    /** The q and r with a = q * b + r. */
    friend std::pair<Operator, Operator> div_rem(const Operator &a, const Operator &b,
                                                 Context &context = Context::current()) {
        tsum_operator *quotient = nullptr;
        const Operator remainder(context.get(tsum_operator_div_rem, a.handle(), b.handle(), &quotient));
        return {Operator(Handle<tsum_operator>(quotient, detail::Release())), remainder};
    }
    friend Operator gcrd(const Operator &a, const Operator &b, Context &context = Context::current()) {
        return Operator(context.get(tsum_operator_gcrd, a.handle(), b.handle()));
    }
    friend Operator lclm(const Operator &a, const Operator &b, Context &context = Context::current()) {
        return Operator(context.get(tsum_operator_lclm, a.handle(), b.handle()));
    }
    friend Operator symmetric_product(const Operator &a, const Operator &b, Context &context = Context::current()) {
        return Operator(context.get(tsum_operator_symmetric_product, a.handle(), b.handle()));
    }
    friend Operator operator+(const Operator &a, const Operator &b) {
        return Operator(Context::current().get(tsum_operator_add, a.handle(), b.handle()));
    }
    friend Operator operator-(const Operator &a, const Operator &b) {
        return Operator(Context::current().get(tsum_operator_sub, a.handle(), b.handle()));
    }
    friend Operator operator*(const Operator &a, const Operator &b) {
        return Operator(Context::current().get(tsum_operator_mul, a.handle(), b.handle()));
    }
    friend bool operator==(const Operator &a, const Operator &b) {
        return Context::current().get(tsum_operator_equal, a.handle(), b.handle());
    }
    friend bool operator!=(const Operator &a, const Operator &b) { return !(a == b); }
    friend std::ostream &operator<<(std::ostream &out, const Operator &op) { return out << op.to_string(); }

  private:
    Handle<tsum_operator> handle_;
};

/** Runs any operation by name, as tsum_call does, and gives the fields of its answer by their names. */
inline std::map<std::string, Expr> call(const std::string &operation, const std::map<std::string, Expr> &arguments,
                                        Context &context = Context::current()) {
    std::vector<const char *> keys;
    std::vector<const tsum_expr *> values;
    for (const auto &[key, value] : arguments) {
        keys.push_back(detail::text(key));
        values.push_back(value.handle());
    }
    const Expr answer(context.get(tsum_call, detail::text(operation), keys.data(), values.data(), keys.size()));
    std::map<std::string, Expr> fields;
    for (const Expr &field : answer.arguments()) {
        const std::vector<Expr> sides = field.arguments();
        fields.emplace(sides[0].name(), sides[1]);
    }
    return fields;
}

} // namespace telesum

#endif
