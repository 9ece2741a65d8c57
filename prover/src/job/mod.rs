//! One task of the command line or the library, from its files to an explained result.

mod answer;
mod asked;
pub mod compile;
mod examine;
pub mod input;
mod quotient;
mod report;
mod supervisor;

pub use answer::{Answer, Hints, answer};
pub use examine::{Examined, Verified, examine};
pub use quotient::{Minimisation, Output, Quotient, minimise};
