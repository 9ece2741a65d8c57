//! The bytes and the header (`spec/certificate.md`).

use crate::sheet::*;
use twinstack_certs::evidence::{BlockId, Evidence};
use twinstack_certs::{Certificate, DecodeError, Digest, Envelope, Model, Problem, Reading};
use twinstack_certs::{Source, Verdict, format_of};
use twinstack_checker::{Fault, check};

const MODEL: &str = "kind lts\ns -a-> 1/2 s + 1/2 t\nt -a-> t\ncheck s ~ t";

fn good() -> Certificate {
    certificate(&problem(MODEL), Evidence::Partition(vec![BlockId(0); 2]))
}

/// Changes the bytes before the seal, and seals them again.
fn resealed(change: impl FnOnce(&mut Vec<u8>)) -> Result<Verdict, Fault> {
    let mut bytes = good().to_bytes().unwrap();
    bytes.truncate(bytes.len() - 32);
    change(&mut bytes);
    bytes.extend(Digest::of(&bytes).0);
    judge_bytes(&problem(MODEL), &bytes)
}

fn altered(change: impl FnOnce(&mut Certificate)) -> Result<Verdict, Fault> {
    let mut certificate = good();
    change(&mut certificate);
    judge_bytes(&problem(MODEL), &certificate.to_bytes().unwrap())
}

fn is_malformed(result: Result<Verdict, Fault>) -> bool {
    matches!(result, Err(Fault::Damaged(DecodeError::Malformed(_))))
}

#[test]
fn the_claim_says_what_was_verified() {
    let problem = problem(MODEL);
    let claim = check(&problem, &good().to_bytes().unwrap()).unwrap();
    assert_eq!(claim.verdict(), Verdict::Bisimilar);
    assert_eq!((claim.model(), claim.question()), (problem.digest(), problem.question()));
}

#[test]
fn the_bytes_are_those_of_the_worked_example() {
    let spec = include_str!("../../../spec/certificate.md");
    let example = spec.split("```hex\n").nth(1).unwrap().split("```").next().unwrap();
    let digits = example.lines().flat_map(|line| line.split("  ").next().unwrap().split(' '));
    let bytes: Vec<u8> = digits.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    assert_eq!(bytes, good().to_bytes().unwrap());
}

#[test]
fn every_changed_byte_and_every_truncation_is_damage() {
    let (problem, bytes) = (problem(MODEL), good().to_bytes().unwrap());
    for position in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[position] ^= 1;
        for damaged in [&changed, &bytes[..position]] {
            assert!(matches!(judge_bytes(&problem, damaged), Err(Fault::Damaged(_))), "{position}");
        }
    }
}

#[test]
fn the_magic_and_the_version_are_not_optional() {
    let damaged = |cause| Err(Fault::Damaged(cause));
    assert_eq!(resealed(|bytes| drop(bytes.drain(..8))), damaged(DecodeError::NotACertificate));
    assert_eq!(resealed(|bytes| bytes[8] = 0), damaged(DecodeError::Version(0)));
    assert_eq!(resealed(|bytes| bytes[8] = 3), damaged(DecodeError::Version(3)));
    let missing = resealed(|bytes| drop(bytes.drain(8..12)));
    assert!(matches!(missing, Err(Fault::Damaged(DecodeError::Version(_)))));
}

#[test]
fn trailing_bytes_and_padded_integers_are_not_canonical() {
    let expected = Err(Fault::Damaged(DecodeError::NotCanonical));
    assert_eq!(resealed(|bytes| bytes.push(0)), expected);
    assert_eq!(resealed(|bytes| drop(bytes.splice(bytes.len() - 1.., [251, 0, 0]))), expected);
}

#[test]
fn an_index_is_not_cut_from_64_bits_to_32() {
    let two_to_the_32 = [253, 0, 0, 0, 0, 1, 0, 0, 0];
    assert!(is_malformed(resealed(|bytes| drop(bytes.splice(bytes.len() - 1.., two_to_the_32)))));
}

#[test]
fn an_unknown_kind_of_evidence_is_not_skipped() {
    assert!(is_malformed(resealed(|bytes| drop(bytes.splice(bytes.len() - 4.., [9])))));
}

#[test]
fn a_length_that_the_file_cannot_hold_allocates_nothing() {
    let a_billion = [252, 0, 202, 154, 59];
    // The list of blocks, then the text of the left side.
    assert!(is_malformed(resealed(|bytes| drop(bytes.splice(bytes.len() - 3.., a_billion)))));
    assert!(is_malformed(resealed(|bytes| drop(bytes.splice(46..47, a_billion)))));
}

#[test]
fn the_header_must_match_the_problem() {
    assert_eq!(altered(|_| {}), BISIMILAR);
    assert_eq!(altered(|c| c.options.actions = true), Err(Fault::OtherOptions));
    assert_eq!(altered(|c| c.model.0[31] ^= 1), Err(Fault::OtherModel));
    assert_eq!(altered(|c| c.question.right = "s".into()), Err(Fault::OtherQuestion));
    assert_eq!(altered(|c| c.verdict = Verdict::NotBisimilar), Err(Fault::WrongVerdict));
}

#[test]
fn a_rejection_names_the_step_and_the_condition() {
    let problem = problem(MODEL);
    let bytes = certificate(&problem, Evidence::Partition(vec![BlockId(0), BlockId(1)])).to_bytes();
    let rejection = check(&problem, &bytes.unwrap()).unwrap_err();
    assert_eq!(rejection.to_string(), "the question: the evidence does not reach the question");
    let rejection = check(&problem, b"").unwrap_err();
    assert_eq!(rejection.to_string(), "the file: this is not a Twinstack certificate");
}

#[test]
fn format_2_is_written_only_for_an_addition_and_binds_the_reading() {
    let read = |normalise: bool, keep: Option<&str>| {
        let mut reading = Reading::default();
        (reading.normalise, reading.keep) = (normalise, keep.map(Into::into));
        let model = Model::read_as(&Source::from_text("m.ppda", MODEL), &reading).unwrap();
        Problem::new(model, &good().question).unwrap()
    };
    let problems =
        [read(false, None), read(true, None), read(false, Some("a,b")), read(false, Some("a"))];
    let files = problems.each_ref().map(|p| Envelope::new(p, good().evidence).to_bytes().unwrap());
    assert_eq!(files.each_ref().map(|bytes| format_of(bytes).unwrap()), [1, 2, 2, 2]);
    assert_eq!(files[0], good().to_bytes().unwrap());
    for (own, bytes) in files.iter().enumerate() {
        assert_eq!(Certificate::from_bytes(bytes).unwrap(), good());
        for (other, problem) in problems.iter().enumerate() {
            let expected = if own == other { Ok(good().verdict) } else { Err(Fault::OtherOptions) };
            assert_eq!(judge_bytes(problem, bytes), expected);
        }
    }
    assert!(check(&read(false, Some("b, a,b")), &files[2]).is_ok());
}
