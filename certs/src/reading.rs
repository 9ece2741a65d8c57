//! The choices that change what a file means.

use crate::evidence::text;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// The choices that a certificate of format 1 can record. [`Reading`] has them all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Action names in Storm's and PRISM's files are observable.
    pub actions: bool,
    /// A long decimal in those files is the simplest fraction within its rounding.
    pub rationalise: bool,
}

impl ReadOptions {
    /// The command-line flags that select these options.
    pub fn flags(self) -> Vec<&'static str> {
        let flags = [(self.actions, "--actions"), (self.rationalise, "--rationalise")];
        flags.into_iter().filter_map(|(set, flag)| set.then_some(flag)).collect()
    }
}

/// How files are read. Its JSON is that of its `options`, and of each other choice that is made.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// `--actions` and `--rationalise`.
    #[serde(flatten)]
    pub options: ReadOptions,
    /// Each row of Storm's and PRISM's files is divided by its sum.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub normalise: bool,
    /// Only these labels and reward models are observable.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub keep: Option<Keep>,
    #[serde(skip)]
    pub(crate) as_format_1: bool,
}

impl Reading {
    /// The command-line flags that select this reading.
    pub fn flags(&self) -> Vec<String> {
        let mut flags: Vec<String> = self.options.flags().into_iter().map(Into::into).collect();
        flags.extend(self.normalise.then(|| "--normalise".into()));
        flags.extend(self.keep.iter().map(|keep| format!("--keep={}", keep.0)));
        flags
    }

    /// Whether a label or a reward model is observed.
    pub fn keeps(&self, name: &str) -> bool {
        self.keep.as_ref().is_none_or(|keep| keep.names().any(|kept| kept == name))
    }

    /// The reading under which this certificate file is checked: that of its own format.
    pub fn for_certificate(&self, bytes: &[u8]) -> Reading {
        Reading { as_format_1: crate::format_of(bytes) == Ok(1), ..self.clone() }
    }
}

impl From<ReadOptions> for Reading {
    fn from(options: ReadOptions) -> Reading {
        Reading { options, ..Reading::default() }
    }
}

/// A set of names, made from a list with commas between them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Keep(#[serde(deserialize_with = "text")] String);

impl Keep {
    /// The names, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.split(',')
    }
}

impl From<&str> for Keep {
    fn from(list: &str) -> Keep {
        let names: BTreeSet<&str> = list.split(',').map(str::trim).collect();
        Keep(Vec::from_iter(names).join(","))
    }
}
