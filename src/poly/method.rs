//! The names by which a caller forces an algorithm. Every choice gives the same result.

use crate::context::{Error, Result};

/// An algorithm for products, powers or division. Every choice gives the same result, and one that does not apply to
/// the operation or its input is an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PolynomialMethod {
    /// Chooses by the size and density of the input.
    #[default]
    Auto,
    /// Products and division, a term at a time.
    School,
    /// Products by Karatsuba's method, after Kronecker substitution.
    Karatsuba,
    /// Products by number-theoretic transforms, after Kronecker substitution.
    Ntt,
    /// Products whose rows are merged in buckets of growing size.
    Geobucket,
    /// Products whose terms come in order from a heap.
    Heap,
    /// Products that are added up in a dense array, a slice at a time.
    Array,
    /// Division in one variable by Newton's iteration.
    Newton,
    /// Powers by repeated squaring.
    Squaring,
    /// Powers by J. C. P. Miller's recurrence, from the differential equation of the generating function.
    Recurrence,
}

impl PolynomialMethod {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::School,
        Self::Karatsuba,
        Self::Ntt,
        Self::Geobucket,
        Self::Heap,
        Self::Array,
        Self::Newton,
        Self::Squaring,
        Self::Recurrence,
    ];

    /// The name that options use.
    pub fn name(self) -> &'static str {
        ["auto", "school", "karatsuba", "ntt", "geobucket", "heap", "array", "newton", "squaring", "recurrence"]
            [self as usize]
    }

    /// The method with this name.
    pub fn from_name(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|method| method.name() == name).ok_or_else(|| {
            let names = Self::ALL.iter().map(|own| own.name()).collect::<Vec<_>>().join(", ");
            Error::InvalidArgument(format!("no method is called `{name}`; there are {names}"))
        })
    }

    /// The error for a method that the input rules out.
    pub(super) fn needs(self, what: &str) -> Error {
        Error::InvalidArgument(format!("the method `{}` needs {what}", self.name()))
    }

    /// What the method means for one kind of work.
    pub(crate) fn select<T>(self, work: &str, meaning: impl Fn(Self) -> Option<T>) -> Result<T> {
        meaning(self).ok_or_else(|| {
            let names: Vec<&str> =
                Self::ALL.iter().copied().filter(|&m| meaning(m).is_some()).map(Self::name).collect();
            let (name, names) = (self.name(), names.join(", "));
            Error::InvalidArgument(format!("the method `{name}` does not apply to {work}; there are {names}"))
        })
    }
}

macro_rules! methods {
    ($($(#[$doc:meta])* $Method:ident { $($Variant:ident),* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub(crate) enum $Method {
            #[default]
            Auto,
            $($Variant,)*
        }

        impl $Method {
            #[cfg(test)]
            pub(crate) const ALL: &[Self] = &[Self::Auto, $(Self::$Variant),*];

            /// The method of this kind that a caller's choice names, if it names one.
            pub(crate) fn named(method: PolynomialMethod) -> Option<Self> {
                match method {
                    PolynomialMethod::Auto => Some(Self::Auto),
                    $(PolynomialMethod::$Variant => Some(Self::$Variant),)*
                    _ => None,
                }
            }
        }
    )*};
}

methods! {
    /// Products of dense polynomials. A ring that has no transforms uses Karatsuba's method for them.
    MulMethod { School, Karatsuba, Ntt }
    /// Products of sparse polynomials. Beyond `2^64` cells, the heap stands in for the array.
    SparseMethod { School, Geobucket, Heap, Array, Karatsuba, Ntt }
    /// Division with remainder.
    DivMethod { School, Newton }
    /// Powers.
    PowMethod { Squaring, Recurrence }
}
