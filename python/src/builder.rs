//! [`ModelBuilder`], for `twinstack.Model`.

use crate::errors::exception;
use num_bigint::BigUint;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use twinstack::{Config, Kind, ModelBuilder};

/// A state, and the powers of symbols from the top down.
type Names = (Option<String>, Vec<(String, BigUint)>);

fn config((state, stack): Names) -> Config {
    let top = state.map_or_else(Config::default, Config::state);
    stack.into_iter().fold(top, |config, (symbol, exponent)| config.power(symbol, exponent))
}

#[pyclass(module = "twinstack._native")]
pub struct Builder(ModelBuilder);

#[pymethods]
impl Builder {
    #[new]
    fn new(kind: &str) -> PyResult<Builder> {
        Ok(Builder(ModelBuilder::new(match kind {
            "pda" => Kind::Pda,
            "bpa" => Kind::Bpa,
            "lts" => Kind::Lts,
            _ => return Err(PyValueError::new_err("the kind is 'pda', 'bpa' or 'lts'")),
        })))
    }

    fn rule(
        &mut self,
        head: Names,
        action: &str,
        outcomes: Vec<((BigUint, BigUint), Names)>,
    ) -> PyResult<()> {
        let outcomes = outcomes.into_iter().map(|(weight, names)| (weight, config(names)));
        self.0.rule(&config(head), action, outcomes).map(drop).map_err(exception)
    }

    fn silent(&mut self, action: &str) -> PyResult<()> {
        self.0.silent(action).map(drop).map_err(exception)
    }

    fn dead(&mut self, name: &str) -> PyResult<()> {
        self.0.dead(name).map(drop).map_err(exception)
    }

    fn init(&mut self, start: Names) -> PyResult<()> {
        self.0.init(&config(start)).map(drop).map_err(exception)
    }

    fn check(&mut self, left: Names, right: Names) -> PyResult<()> {
        self.0.check(&config(left), &config(right)).map(drop).map_err(exception)
    }

    fn spell(&self, names: Names) -> PyResult<String> {
        self.0.spell(&config(names)).map_err(exception)
    }

    fn text(&self) -> String {
        self.0.text()
    }
}
