//! The names by which a caller forces an algorithm. Every choice gives the same result.

use crate::context::{Error, Result};

macro_rules! methods {
    ($($(#[$doc:meta])* $Method:ident $what:literal { $($(#[$variant_doc:meta])* $Variant:ident $name:literal,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub(crate) enum $Method {
            /// Chooses by size.
            #[default]
            Auto,
            $($(#[$variant_doc])* $Variant,)*
        }

        impl $Method {
            pub(crate) const ALL: &[Self] = &[Self::Auto, $(Self::$Variant),*];

            /// The name that options use.
            pub(crate) fn name(self) -> &'static str {
                ["auto", $($name),*][self as usize]
            }

            /// The method with this name.
            pub(crate) fn from_name(name: &str) -> Result<Self> {
                Self::ALL.iter().copied().find(|method| method.name() == name).ok_or_else(|| {
                    let names: Vec<&str> = Self::ALL.iter().map(|method| method.name()).collect();
                    Error::InvalidArgument(format!("no {} method is called `{name}`; there are {}", $what, names.join(", ")))
                })
            }
        }
    )*};
}

methods! {
    /// Products of dense polynomials.
    MulMethod "multiplication" {
        School "school",
        Karatsuba "karatsuba",
        /// Number-theoretic transforms. A ring that has none uses Karatsuba's method.
        Ntt "ntt",
    }
    /// Products of sparse polynomials.
    SparseMethod "multiplication" {
        /// Merges one row of partial products at a time into the sum.
        School "school",
        Geobucket "geobucket",
        Heap "heap",
        /// Adds the products into a dense array, a slice at a time. Beyond `2^64` cells, the heap is used.
        Array "array",
        /// Kronecker substitution, then Karatsuba's method.
        Karatsuba "karatsuba",
        /// Kronecker substitution, then number-theoretic transforms.
        Ntt "ntt",
    }
    /// Division with remainder.
    DivMethod "division" {
        School "school",
        Newton "newton",
    }
    /// Powers.
    PowMethod "power" {
        Squaring "squaring",
        /// J. C. P. Miller's recurrence, from the differential equation of the generating function.
        Recurrence "recurrence",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_lead_back_to_their_methods() {
        SparseMethod::ALL.iter().for_each(|&method| assert_eq!(SparseMethod::from_name(method.name()), Ok(method)));
        let message = PowMethod::from_name("fast").unwrap_err().to_string();
        assert_eq!(message, "no power method is called `fast`; there are auto, squaring, recurrence");
    }
}
