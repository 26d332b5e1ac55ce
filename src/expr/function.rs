//! The functions and constants that have a fixed meaning.

use std::ops::RangeInclusive;

macro_rules! functions {
    ($($variant:ident $name:literal $arity:expr, $doc:literal;)*) => {
        /// A function with a fixed meaning; a constant is one without arguments.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Function {
            $(#[doc = $doc] $variant,)*
        }

        impl Function {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name in the plain syntax.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The numbers of arguments that it takes.
            pub fn arity(self) -> RangeInclusive<usize> {
                match self { $(Self::$variant => $arity,)* }
            }

            /// The function with this name in the plain syntax.
            pub fn from_name(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$variant),)* _ => None }
            }
        }
    };
}

functions! {
    Factorial "factorial" 1..=1, "`gamma(x+1)`.";
    Gamma "gamma" 1..=1, "Euler's gamma function.";
    Binomial "binomial" 2..=2, "For an integer k, `x(x-1)...(x-k+1)/k!` if k >= 0, and 0 otherwise.";
    Pochhammer "pochhammer" 2..=2, "The rising factorial `x(x+1)...(x+k-1)`.";
    Catalan "catalan" 1..=1, "`binomial(2*n, n)/(n+1)`.";
    Fibonacci "fibonacci" 1..=1, "The Fibonacci numbers, from `fibonacci(0) = 0`.";
    Harmonic "harmonic" 1..=3, "`harmonic(n, r, x)` is the sum of `x^j/j^r` for j = 1..n; r and x default to 1.";
    Stirling1 "stirling1" 2..=2, "The signed Stirling numbers of the first kind.";
    Stirling2 "stirling2" 2..=2, "The Stirling numbers of the second kind.";
    Bernoulli "bernoulli" 1..=2, "The Bernoulli numbers, with `bernoulli(1) = -1/2`, and polynomials.";
    Floor "floor" 1..=1, "The greatest integer not above x.";
    Ceiling "ceiling" 1..=1, "The least integer not below x.";
    Mod "mod" 2..=2, "`x - m*floor(x/m)`.";
    Abs "abs" 1..=1, "The absolute value.";
    Re "re" 1..=1, "The real part.";
    Im "im" 1..=1, "The imaginary part.";
    Min "min" 1..=usize::MAX, "The least argument.";
    Max "max" 1..=usize::MAX, "The greatest argument.";
    Sqrt "sqrt" 1..=1, "The principal square root.";
    Exp "exp" 1..=1, "The exponential function.";
    Log "log" 1..=1, "The principal natural logarithm.";
    Sin "sin" 1..=1, "The sine.";
    Cos "cos" 1..=1, "The cosine.";
    Tan "tan" 1..=1, "The tangent.";
    Cot "cot" 1..=1, "The cotangent.";
    Sec "sec" 1..=1, "The secant.";
    Csc "csc" 1..=1, "The cosecant.";
    Sinh "sinh" 1..=1, "The hyperbolic sine.";
    Cosh "cosh" 1..=1, "The hyperbolic cosine.";
    Tanh "tanh" 1..=1, "The hyperbolic tangent.";
    Coth "coth" 1..=1, "The hyperbolic cotangent.";
    Sech "sech" 1..=1, "The hyperbolic secant.";
    Csch "csch" 1..=1, "The hyperbolic cosecant.";
    Asin "asin" 1..=1, "The inverse sine.";
    Acos "acos" 1..=1, "The inverse cosine.";
    Atan "atan" 1..=1, "The inverse tangent.";
    Acot "acot" 1..=1, "The inverse cotangent.";
    Asec "asec" 1..=1, "The inverse secant.";
    Acsc "acsc" 1..=1, "The inverse cosecant.";
    Asinh "asinh" 1..=1, "The inverse hyperbolic sine.";
    Acosh "acosh" 1..=1, "The inverse hyperbolic cosine.";
    Atanh "atanh" 1..=1, "The inverse hyperbolic tangent.";
    Acoth "acoth" 1..=1, "The inverse hyperbolic cotangent.";
    Asech "asech" 1..=1, "The inverse hyperbolic secant.";
    Acsch "acsch" 1..=1, "The inverse hyperbolic cosecant.";
    Zeta "zeta" 1..=1, "Riemann's zeta function.";
    Polygamma "polygamma" 2..=2, "`polygamma(m, x)` is derivative m+1 of `log(gamma(x))`.";
    Polylog "polylog" 2..=2, "`polylog(s, x)` is the sum of `x^j/j^s` for j >= 1.";
    Pi "pi" 0..=0, "The number pi.";
    EulerGamma "euler_gamma" 0..=0, "Euler's constant.";
    Infinity "inf" 0..=0, "Positive infinity.";
    Sum "sum" 4..=4, "`sum(term, k, lo, hi)`, which is 0 if hi < lo.";
    Product "product" 4..=4, "`product(term, k, lo, hi)`, which is 1 if hi < lo.";
    Root "root" 3..=3, "`root(poly, z, i)` is the i-th root from 1, by real and then imaginary part.";
    RootSum "rootsum" 3..=3, "`rootsum(poly, z, body)` is the sum of the body over the roots z.";
}

impl Function {
    /// If the second argument is a variable that the function binds: the arguments in which it is bound.
    pub(crate) fn scope(self) -> &'static [usize] {
        match self {
            Self::Sum | Self::Product | Self::Root => &[0, 1],
            Self::RootSum => &[0, 1, 2],
            _ => &[],
        }
    }
}
