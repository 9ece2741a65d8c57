//! `twinstack._native`: the libraries and the two commands, for the Python package to wrap.

mod builder;
mod calls;
mod commands;
mod errors;
mod waiting;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::builder::Builder;
    #[pymodule_export]
    use crate::calls::{Answer, Minimisation, Verified, check, minimise, prove};
    #[pymodule_export]
    use crate::commands::{run_checker, run_prover};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
