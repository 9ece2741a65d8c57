//! Judges a certificate against its files, as `twinstack-check` does.

use super::compile::compile;
use super::input::Input;
use crate::api::doubt::Doubt;
use crate::api::failure::Failure;
use crate::api::outcome::Options;
use crate::explain::doubts;
use crate::explain::source::Sources;
use crate::run::Resource;
use twinstack_certs::{Certificate, Digest, Problem, Question, Verdict};
use twinstack_checker::{Asker, Fault, PoseError, Rejection};

/// A certificate that could be decoded, and what the checker said of it.
#[derive(Clone, Debug)]
pub struct Examined {
    pub input: Input,
    pub problem: Problem,
    pub asker: Asker,
    pub sources: Sources,
    pub bytes: Vec<u8>,
    pub certificate: Certificate,
    pub judgement: Result<(), Rejection>,
    pub doubts: Vec<Doubt>,
}

/// It fails with [`Failure::Rejected`] if the bytes are not even a certificate about these names.
pub fn examine(input: &Input, bytes: Vec<u8>) -> Result<Examined, Failure> {
    let mut input = match input.has_program() {
        true => compile(input.clone(), Options::default())?.map_err(not_compiled)?.model,
        false => input.clone(),
    };
    input.reading = input.reading.for_certificate(&bytes);
    let posed = twinstack_checker::pose(input.model()?, input.question.clone(), &bytes);
    let (problem, asker) = posed.map_err(|error| match error {
        PoseError::Input(error) => Failure::from(error),
        PoseError::Rejected(rejection) => Failure::from(rejection),
    })?;
    let certificate = Certificate::from_bytes(&bytes).map_err(Rejection::from)?;
    let (sources, judgement) = (input.sources(), twinstack_checker::check(&problem, &bytes));
    let mut doubts = doubts::of_problem(&problem, &sources);
    doubts.extend(asker.doubt().map(Doubt::from));
    if let Ok(claim) = &judgement {
        let rationalised = || input.rationalised(&problem);
        doubts.extend(doubts::of_verdict(&problem, claim.verdict(), &sources, rationalised));
    }
    // As for the checker, a rejection comes before any doubt.
    let doubts = if judgement.is_ok() { input.admit(doubts)? } else { doubts };
    let judgement = judgement.map(drop);
    Ok(Examined { input, problem, asker, sources, bytes, certificate, judgement, doubts })
}

fn not_compiled(resource: Resource) -> Failure {
    let advice = "name the .ppda file that was written with the certificate";
    Failure::new(format!("the compiler ran {}; {advice}", resource.shortage()))
}

impl Examined {
    pub fn verified(self) -> Result<Verified, Failure> {
        self.judgement.clone()?;
        Ok(Verified(self))
    }
}

/// A limit says nothing about the certificate, so it is an error and no rejection.
impl From<Rejection> for Failure {
    fn from(rejection: Rejection) -> Failure {
        match rejection.fault {
            Fault::Limit(_) => Failure::new(rejection),
            _ => Failure::Rejected(Box::new(rejection)),
        }
    }
}

/// A certificate that the checker accepted for an [`Input`].
#[derive(Clone, Debug)]
pub struct Verified(pub(crate) Examined);

impl Verified {
    /// The answer that it proves.
    pub fn verdict(&self) -> Verdict {
        self.0.certificate.verdict
    }

    /// The question that it answers.
    pub fn question(&self) -> &Question {
        self.0.problem.question()
    }

    /// The SHA-256 of the parsed model.
    pub fn model(&self) -> Digest {
        self.0.problem.digest()
    }

    /// The reasons to think that the verdict is not about what was meant.
    pub fn doubts(&self) -> &[Doubt] {
        &self.0.doubts
    }
}
