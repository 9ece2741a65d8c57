//! What lies around a model's text: compression, and the files beside a `.tra`.

use crate::limits::{FREE_UNPACKED_BYTES, Limit, MAX_FILE_BYTES, UNPACKED_PER_BYTE};
use crate::source::unpacked_name;
use crate::{Format, InputError, Source};
use std::io::Read;
use std::path::{Path, PathBuf};

/// Enough for the largest dictionary that `xz -9` uses.
const XZ_MEMORY_KIB: u32 = 1 << 17;

/// Takes off gzip or xz, whatever the file's name, and then the tar around a `.drn`.
pub(crate) fn unpack(source: &mut Source, mut bytes: Vec<u8>) -> Result<Vec<u8>, InputError> {
    let packed = bytes.as_slice();
    let decoder: Option<Box<dyn Read>> = match packed {
        [0x1f, 0x8b, ..] => Some(Box::new(flate2::bufread::MultiGzDecoder::new(packed))),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            Some(Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, XZ_MEMORY_KIB)))
        }
        _ => None,
    };
    if let Some(unpacked) = decoder.map(|decoder| expand(decoder, packed.len())) {
        bytes = unpacked?;
        source.needs_format_2 = true;
    }
    if Format::of(source.name.as_ref()) == Some(Format::Drn) {
        only_member(bytes)
    } else {
        Ok(bytes)
    }
}

fn expand(decoder: impl Read, packed: usize) -> Result<Vec<u8>, InputError> {
    let most = packed.saturating_mul(UNPACKED_PER_BYTE).saturating_add(FREE_UNPACKED_BYTES);
    let most = most.min(MAX_FILE_BYTES);
    let mut bytes = Vec::new();
    let read = decoder.take(most as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|why| InputError::new(format!("the compressed file is damaged: {why}")))?;
    if bytes.len() > most { Err(Limit::Unpacked.into()) } else { Ok(bytes) }
}

/// Storm may wrap a `.drn` file in a tar archive: a header, the one file, and then zeros.
fn only_member(bytes: Vec<u8>) -> Result<Vec<u8>, InputError> {
    let (header, body) = match bytes.split_first_chunk::<512>() {
        Some((header, body))
            if [&b"ustar\0"[..], b"ustar "].contains(&&header[257..263]) && header.contains(&0) =>
        {
            (header, body)
        }
        _ => return Ok(bytes),
    };
    let size = String::from_utf8_lossy(&header[124..136]);
    let size = usize::from_str_radix(size.trim_matches([' ', '\0']), 8).unwrap_or(usize::MAX);
    match body.split_at_checked(size) {
        Some((file, rest)) if rest.iter().all(|&byte| byte == 0) => Ok(file.to_vec()),
        _ => Err(InputError::new("this tar archive does not hold just one file; unpack it first")),
    }
}

/// The `.lab` beside a `.tra`, then its reward files. Those of one reward model share a tag.
pub(crate) fn side_files(model: &Path) -> Vec<(Option<String>, PathBuf)> {
    if Format::of(model) != Some(Format::Tra) {
        return Vec::new();
    }
    let stem = unpacked_name(model).with_extension("");
    let mut files = Vec::from_iter(find(&stem, "", "lab").map(|labels| (None, labels)));
    // `m2.srew` is the second reward model of `m.tra`, unless there is an `m2.tra`.
    let is_own = |tag: &str| tag.is_empty() || find(&stem, tag, "tra").is_none();
    for tag in std::iter::once(String::new()).chain((1..).map(|number: u32| number.to_string())) {
        let pair = ["srew", "trew"].map(|extension| find(&stem, &tag, extension));
        if !is_own(&tag) || !tag.is_empty() && pair == [None, None] {
            break;
        }
        files.extend(pair.into_iter().flatten().map(|path| (Some(tag.clone()), path)));
    }
    let listing = model.with_file_name(".").read_dir().into_iter().flatten().flatten();
    let paths = listing.map(|item| model.with_file_name(item.file_name()));
    let named = paths.filter_map(|path| Some((storm_reward_name(&stem, &path)?, path)));
    let mut named: Vec<_> = named.filter(|(name, _)| is_own(name)).collect();
    named.sort();
    files.extend(named.into_iter().map(|(name, path)| (Some(name + "."), path)));
    files
}

fn find(stem: &Path, tag: &str, extension: &str) -> Option<PathBuf> {
    let cases = [extension.to_owned(), extension.to_uppercase(), extension.replace("lab", "Lab")];
    let endings = ["", ".gz", ".xz"].map(|packing| cases.clone().map(|case| case + packing));
    endings.into_iter().flatten().find_map(|ending| {
        let mut path = stem.to_owned();
        path.as_mut_os_string().push(format!("{tag}.{ending}"));
        path.symlink_metadata().is_ok().then_some(path)
    })
}

/// What stands for `[.NAME]`, if the path is `STEM[.NAME][.state|.trans].rew`.
fn storm_reward_name(stem: &Path, path: &Path) -> Option<String> {
    let path = unpacked_name(path);
    let rest = path.file_name()?.to_str()?.strip_prefix(stem.file_name()?.to_str()?)?;
    let name =
        [".state.rew", ".trans.rew", ".rew"].iter().find_map(|end| rest.strip_suffix(end))?;
    (name.is_empty() || name.rfind('.') == Some(0)).then(|| name.to_owned())
}

/// Names a format that is not read, and an export that is.
pub(super) fn unknown_format(name: &str) -> InputError {
    let extension = unpacked_name(name.as_ref()).extension().map(|text| text.to_ascii_lowercase());
    let advice = match extension.as_ref().and_then(|text| text.to_str()).unwrap_or_default() {
        "pexp" => {
            "this is PRISM's combined format (.pexp); run `prism -importmodel FILE -exportmodel m.all`"
        }
        "prism" | "pm" | "nm" | "sm" | "ma" => {
            "this is the PRISM language; run `prism FILE -exportmodel m.all`, or export .drn from Storm"
        }
        "jani" | "modest" => {
            "this is JANI or Modest; build it with that tool or Storm, and export .drn or .umb"
        }
        "lts" | "fsm" | "lps" | "mcrl2" => {
            "this is a format of mCRL2; write .aut with `ltsconvert` or `lps2lts`"
        }
        "py" => "this is a program; name the .ppda file that was written beside its certificate",
        "bcg" => "this is CADP's binary format; run `bcg_io FILE m.aut`",
        "lab" | "sta" | "srew" | "trew" | "rew" => "this file belongs beside a .tra; name the .tra",
        "dot" | "json" | "drdd" | "m" => {
            "DOT, JSON, .drdd and MATLAB exports are not read; export .drn or .tra"
        }
        _ => "unknown format",
    };
    InputError::new(format!("{advice}; a model's name ends in .ppda, .aut, .drn, .tra or .umb"))
}
