// The C++ header. `make check` runs this.
#include <limits>
#include <sstream>
#include <telesum.hpp>
#include <thread>

#define CHECK(condition) ((condition) ? void() : throw std::logic_error("failed: " #condition))

using telesum::Expr;

static_assert(!std::is_constructible_v<Expr, double> && !std::is_constructible_v<Expr, bool>);

template <class Work> static telesum::Error failure(Work work) {
    try {
        work();
    } catch (const telesum::Error &error) {
        return error;
    }
    throw std::logic_error("nothing was thrown");
}

static std::string expanded(const Expr &expr) { return telesum::call("expand", {{"expr", expr}}).at("value").to_string(); }

static void expressions() {
    const Expr x = telesum::symbol("x");
    CHECK(expanded((x + 1) * (x - 1) - pow(x, 2)) == "-1");
    CHECK(expanded(-(6 * x) / 4 * 2) == "-3*x");
    Expr y = x;
    ((y += 3) *= 4) -= 2;
    CHECK(expanded(y /= 2) == "2*x+5" && x.name() == "x");
    CHECK(x + 1 == telesum::parse("x+1") && x + 1 != 1 + x);
    CHECK(Expr(std::numeric_limits<std::uint64_t>::max()).to_string() == "18446744073709551615");
    CHECK(Expr(std::numeric_limits<std::int64_t>::min()).to_int64() == std::numeric_limits<std::int64_t>::min());
    CHECK(factorial(x).head() == TSUM_HEAD_FUNCTION && pochhammer(x, 2).arguments().at(1) == 2);
    CHECK(binomial(x, 2).to_string(TSUM_SYNTAX_MATHEMATICA) == "Binomial[x, 2]");
}

static void infinite_sums() {
    const telesum::Sum basel = telesum::evaluate(telesum::parse("sum(1/k^2, k, 1, inf)"));
    CHECK(basel.to_string() == "pi^2/6" && basel.to_decimal(10) == "1.644934067" && basel.gaps().empty());
    const auto gaps = telesum::evaluate(telesum::parse("sum(1/(k-2), k, 0, n)")).gaps();
    CHECK(gaps.size() == 1 && gaps[0].conditions.size() == 1 && !gaps[0].reason.empty());
}

static void sums() {
    const Expr n = telesum::symbol("n"), k = telesum::symbol("k");
    const telesum::Sum alternating = sum(pow(-1, k) * binomial(n, k), k, 0, n);
    const auto cases = alternating.cases();
    CHECK(alternating.kind() == TSUM_SUM_CLOSED && cases.size() == 2);
    CHECK(cases[0].conditions.at(0) == relation(n, "=", 0) && cases[0].value == 1 && cases[1].value == 0);

    const telesum::Sum franel = sum(pow(binomial(n, k), 3), k, 0, n);
    CHECK(franel.recurrence_part(TSUM_PART_COEFFICIENTS).arguments().size() == 3);
    std::ostringstream text;
    text << franel.at(telesum::list({relation(n, "=", 4)})) << ' ' << n;
    CHECK(text.str() == "346 n");

    CHECK(prove(telesum::parse("sum(binomial(n,k), k, 0, n) = 2^n")));
    CHECK(!prove(telesum::parse("sum(binomial(n,k), k, 0, n) = 2^n + n")));

    CHECK(!gosper(factorial(k), k) && gosper(k * factorial(k), k)->certificate()->to_string() == "1/k");
    const auto found = zeilberger(binomial(n, k), k, n, false);
    CHECK(found->order() == 1 && found->coefficient(0).to_string() == "-2" && !found->certificate());
    CHECK(found->proof() == TSUM_PROOF_PROBABILISTIC);
    const auto fields = telesum::call(
        "zeilberger", {{"term", binomial(n, k)}, {"var", k}, {"in", n}, {"certificate", telesum::boolean(false)}});
    CHECK(fields.at("status").name() == "telescoper" && fields.count("certificate") == 0);
}

static void errors() {
    const telesum::Error error = failure([] { telesum::parse("binomial(n,,k)"); });
    CHECK(error.status() == TSUM_ERROR_PARSE && error.column() == 12 && *error.what() != 0);
    CHECK(failure([] { telesum::parse(std::string("1\0+2", 4)); }).status() == TSUM_ERROR_INVALID_ARGUMENT);
    CHECK(failure([] { telesum::gosper(1, 2); }).status() == TSUM_ERROR_INVALID_ARGUMENT);

    telesum::Context context;
    context.set_threads(1);
    context.set_limit("nesting", 3);
    CHECK(context.limit("nesting") == 3);
    CHECK(failure([&] { telesum::parse("exp(exp(exp(exp(exp(x)))))", context); }).status() == TSUM_ERROR_LIMIT);
    context.set_limit("nesting", 100);
    CHECK(failure([&] { context.set_convention("binomial", "other"); }).status() == TSUM_ERROR_INVALID_ARGUMENT);
    const Expr question = telesum::parse("sum(binomial(n,k)^2, k, 0, n)");
    context.cancel();
    CHECK(failure([&] { evaluate(question, {}, context); }).status() == TSUM_ERROR_CANCELLED);
    CHECK(evaluate(question, {}, context).to_string() == "binomial(2*n, n)");
}

static void series() {
    const Expr x = telesum::symbol("x");
    const telesum::Series one(1, "x", 4), t(x, "x", 4), g = (one - t).inverse(), f = t * g;
    CHECK(f.order() == 1 && f.precision() == 4 && f.coefficient(3) == 1);
    CHECK(f.revert().to_string() == "x-x^2+x^3+O(x^4)" && f.compose(f.revert()).to_expr() == x);
    CHECK(g.in_powers_of(f).to_string() == "1+x+O(x^4)");
    CHECK(g.apply("log").derivative().to_string() == g.truncate(3).to_string());
    CHECK((2 * pow(g, 2).integral() / (one + one)).to_string() == "x+x^2+x^3+x^4+O(x^5)");
    CHECK(failure([&] { f.coefficient(4); }).status() == TSUM_ERROR_UNKNOWN);

    const telesum::Riordan pascal(g, f);
    CHECK(pascal.row_count() == 4 && pascal.inverse().entry(3, 2).to_int64() == -3);
    CHECK((pascal * g).to_string() == pascal.row_sums().to_string());
    CHECK((pascal * pascal).g().coefficient(3) == 8 && pascal.f().to_string() == f.to_string());
    CHECK(pascal.a_sequence().to_string() == "1+x+O(x^3)" && pascal.z_sequence().to_string() == "1+O(x^3)");
}

static void operators() {
    const Expr x = telesum::symbol("x"), n = telesum::symbol("n");
    const auto read = [&](const char *text) {
        return telesum::Operator(telesum::parse(text), x, TSUM_ACTION_DERIVATIVE);
    };
    const telesum::Operator d = read("D"), t = read("x"), e = read("D - 1");
    CHECK(d * t - t * d == read("1") && d + t != d);
    CHECK(d.order() == 1 && d.variable() == x && d.action() == TSUM_ACTION_DERIVATIVE);
    const auto [quotient, remainder] = div_rem(d * d, e);
    CHECK(quotient == read("D + 1") && remainder.coefficients() == std::vector<Expr>{1});
    CHECK(lclm(d, e) == e.partial_sum() && gcrd(d * e, e) == e && symmetric_product(e, e) == read("D - 2"));
    CHECK(e.adjoint().to_string() == "-D - 1" && e.apply(x).to_string() == "-(x-1)");
    CHECK(e.to_recurrence(n).to_differential(x).primitive() == e);
}

static void handles() {
    telesum::Handle<tsum_poly> poly;
    std::optional<Expr> expr;
    std::thread([&] {
        poly = telesum::Context::current().get(tsum_poly_parse, "(x-1)*(x+1)", 0);
        expr = telesum::parse("n!");
    }).join();
    CHECK(telesum::Context::current().get(tsum_poly_to_string, poly.get(), TSUM_SYNTAX_PLAIN) == "x^2-1");
    CHECK(expr->to_string() == "factorial(n)");
}

int main() {
    expressions();
    sums();
    infinite_sums();
    errors();
    series();
    operators();
    handles();
}
