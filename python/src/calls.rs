//! `prove`, `check` and `minimise`, and their results.

use crate::errors::{Doubts, doubts};
use crate::waiting::wait_for;
use clap::ValueEnum;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;
use twinstack::{Engine, Input, Monitor, Options, Question};

/// The attributes of `twinstack._requests.Request`.
#[derive(FromPyObject)]
pub struct Request {
    /// A path; or a name, and the text.
    models: Vec<(PathBuf, Option<String>)>,
    question: Option<(String, String)>,
    inputs: Option<Vec<String>>,
    actions: bool,
    rationalise: bool,
    normalise: bool,
    keep: Option<String>,
    strict: bool,
}

/// The attributes of `twinstack._requests.Limits`.
#[derive(FromPyObject)]
pub struct Limits {
    timeout: Option<f64>,
    memory: Option<u64>,
    engine: Option<String>,
    jobs: Option<NonZeroUsize>,
}

impl Request {
    fn input(self) -> Input {
        let mut input =
            self.models.into_iter().fold(Input::default(), |input, model| match model {
                (name, Some(text)) => input.with_text(&name.to_string_lossy(), &text),
                (path, None) => input.with_file(path),
            });
        input.question = self.question.map(|(left, right)| Question { left, right });
        (input.inputs, input.strict) = (self.inputs, self.strict);
        let reading = &mut input.reading;
        (reading.options.actions, reading.options.rationalise) = (self.actions, self.rationalise);
        (reading.normalise, reading.keep) = (self.normalise, self.keep.as_deref().map(Into::into));
        input
    }
}

impl Limits {
    /// As on the command line, 0 is no limit.
    fn options(self) -> PyResult<Options> {
        let timeout = self.timeout.filter(|&seconds| seconds != 0.0 && seconds != f64::INFINITY);
        let timeout = timeout.map(Duration::try_from_secs_f64).transpose();
        let engine = self.engine.map(|name| Engine::from_str(&name, false)).transpose();
        let engines: Vec<String> = Engine::value_variants().iter().map(Engine::to_string).collect();
        let mut options = Options::default();
        options.timeout =
            timeout.or(Err(PyValueError::new_err("timeout is a number of seconds")))?;
        options.memory = self.memory.filter(|&mib| mib > 0).map(|mib| mib.saturating_mul(1 << 20));
        options.engine =
            engine.or(Err(PyValueError::new_err(format!("the engines are {engines:?}"))))?;
        let jobs = self.jobs.or_else(|| std::thread::available_parallelism().ok());
        options.jobs = jobs.map_or(1, NonZeroUsize::get);
        Ok(options)
    }
}

fn watched(mut options: Options, monitor: Monitor) -> Options {
    options.monitor = Some(monitor);
    options
}

#[pyfunction]
pub fn prove(py: Python<'_>, request: Request, limits: Limits) -> PyResult<Answer> {
    let options = limits.options()?;
    wait_for(py, move |monitor| {
        let answer = twinstack::answer(&request.input(), &watched(options, monitor))?;
        // These explain a difference, which is a search too.
        let (json, summary) = (answer.json().to_string(), answer.to_string());
        Ok(Answer { json, summary, doubts: doubts(answer.doubts()), answer: Arc::new(answer) })
    })
}

#[pyfunction]
pub fn check(py: Python<'_>, request: Request, certificate: Vec<u8>) -> PyResult<Verified> {
    wait_for(py, move |_| {
        let verified = twinstack::verify(&request.input(), &certificate)?;
        Ok(Verified {
            verdict: verified.verdict().to_string(),
            question: verified.question().to_string(),
            model_sha256: verified.model().to_string(),
            doubts: doubts(verified.doubts()),
            verified: Arc::new(verified),
        })
    })
}

#[pyfunction]
pub fn minimise(
    py: Python<'_>,
    request: Request,
    name: String,
    limits: Limits,
) -> PyResult<Minimisation> {
    let options = limits.options()?;
    wait_for(py, move |monitor| {
        let result = twinstack::minimise(&request.input(), &name, &watched(options, monitor))?;
        let quotient = result.quotient().ok();
        Ok(Minimisation {
            json: result.json().to_string(),
            doubts: doubts(result.doubts()),
            text: quotient.map_or("", |quotient| quotient.text()).to_owned(),
            certificate: quotient.map_or(Vec::new(), |quotient| quotient.certificate().to_vec()),
        })
    })
}

#[pyclass(frozen, module = "twinstack._native")]
pub struct Answer {
    answer: Arc<twinstack::Answer>,
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    summary: String,
    #[pyo3(get)]
    doubts: Doubts,
}

#[pymethods]
impl Answer {
    fn certificate(&self) -> Option<&[u8]> {
        self.answer.proof().map(|proof| proof.bytes())
    }

    fn compiled(&self) -> Option<&str> {
        self.answer.compiled()
    }

    fn report(&self, py: Python<'_>, certificate_name: String) -> PyResult<String> {
        let answer = Arc::clone(&self.answer);
        wait_for(py, move |_| answer.report(&certificate_name))
    }

    fn archive(&self, py: Python<'_>, folder: PathBuf) -> PyResult<(PathBuf, Vec<String>)> {
        let answer = Arc::clone(&self.answer);
        wait_for(py, move |_| twinstack::archive(&answer, &folder))
    }
}

#[pyclass(frozen, module = "twinstack._native")]
pub struct Verified {
    verified: Arc<twinstack::Verified>,
    #[pyo3(get)]
    verdict: String,
    #[pyo3(get)]
    question: String,
    #[pyo3(get)]
    model_sha256: String,
    #[pyo3(get)]
    doubts: Doubts,
}

#[pymethods]
impl Verified {
    fn report(&self, py: Python<'_>, certificate_name: String) -> PyResult<String> {
        let verified = Arc::clone(&self.verified);
        wait_for(py, move |_| verified.report(&certificate_name))
    }
}

#[pyclass(frozen, get_all, module = "twinstack._native")]
pub struct Minimisation {
    json: String,
    doubts: Doubts,
    text: String,
    certificate: Vec<u8>,
}
