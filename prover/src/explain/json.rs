//! A certificate as JSON, in the model's names, and back (`docs/audit.md`).
//!
//! The JSON is the certificate's own structure. Only the model's ids are replaced, by names where
//! a name is unambiguous, so that every certificate converts back to the same bytes.

use crate::api::doubt::Doubt;
use crate::support::{Map, id};
use serde_json::{Value, json};
use twinstack_certs::evidence::Evidence;
use twinstack_certs::{
    ActionId, Additions, Certificate, Digest, Envelope, Id, Model, Names, Problem,
};
use twinstack_certs::{Question, Reading, Verdict};

/// The labels of one name space.
struct Labels {
    what: &'static str,
    by_id: Vec<String>,
    /// A hidden id may share its label with another; the first has it.
    ids: Map<String, usize>,
}

impl Labels {
    fn new<I: Id>(what: &'static str, names: &Names<I>, marks_files: bool) -> Labels {
        let label = |(file, name): (twinstack_certs::Side, _)| match marks_files {
            true => format!("{}:{name}", file.pick(1, 2)),
            false => format!("{name}"),
        };
        let by_id = (0..names.count()).filter_map(|index| names.get(id(index))).map(label);
        let by_id: Vec<String> = by_id.collect();
        let ids = by_id.iter().cloned().zip(0..by_id.len()).rev().collect();
        Labels { what, by_id, ids }
    }

    fn name(&self, value: &mut Value) -> Result<(), String> {
        if let Some(index) = value.as_u64().and_then(|index| usize::try_from(index).ok())
            && let Some(label) = self.by_id.get(index).filter(|label| self.ids[*label] == index)
        {
            *value = json!(label);
        }
        Ok(())
    }

    fn number(&self, value: &mut Value) -> Result<(), String> {
        if let Some(label) = value.as_str() {
            let unknown = || format!("the model has no {} {value}", self.what);
            *value = json!(self.ids.get(label).ok_or_else(unknown)?);
        }
        Ok(())
    }
}

struct Dictionary {
    states: Labels,
    symbols: Labels,
    actions: Labels,
}

type Translate = fn(&Labels, &mut Value) -> Result<(), String>;

impl Dictionary {
    fn new(model: &Model) -> Dictionary {
        let has_two = model.parts().len() > 1;
        Dictionary {
            states: Labels::new("state", model.states(), has_two),
            symbols: Labels::new("symbol", model.symbols(), has_two),
            actions: Labels::new::<ActionId>("action", model.actions(), false),
        }
    }

    /// Translates each field that holds ids of the model. The JSON reader bounds the depth.
    fn walk(&self, value: &mut Value, translate: Translate) -> Result<(), String> {
        match value {
            Value::Array(items) => items.iter_mut().try_for_each(|item| self.walk(item, translate)),
            Value::Object(fields) => {
                // A table of distances has `exits` too, but they are lengths.
                let is_head = fields.contains_key("symbol");
                fields.iter_mut().try_for_each(|(key, field)| match (key.as_str(), field) {
                    ("state", field) => translate(&self.states, field),
                    ("symbol" | "unit" | "floor", field) => translate(&self.symbols, field),
                    ("goal", field) => translate(&self.actions, field),
                    ("exits", Value::Array(exits)) if is_head => {
                        exits.iter_mut().try_for_each(|exit| translate(&self.states, exit))
                    }
                    (_, field) => self.walk(field, translate),
                })
            }
            _ => Ok(()),
        }
    }
}

/// `status` says what the checker made of the certificate. It and the doubts are not read back.
pub fn write(model: &Model, envelope: &Envelope, status: &str, doubts: &[Doubt]) -> String {
    let Envelope { certificate, additions } = envelope;
    let dictionary = Dictionary::new(model);
    let mut value = json!(certificate);
    value["model"] = json!(certificate.model.to_string());
    value["format"] = json!(if additions.is_some() { 2 } else { 1 });
    value["warnings"] = json!(doubts);
    if let Some(additions) = additions {
        value["additions"] = json!(additions);
    }
    value["status"] = json!(status);
    let named = match value["evidence"].get_mut("Partition") {
        Some(Value::Array(blocks)) => {
            blocks.iter_mut().enumerate().try_for_each(|(state, entry)| {
                *entry = json!([state, entry]);
                dictionary.states.name(&mut entry[0])
            })
        }
        _ => dictionary.walk(&mut value["evidence"], Labels::name),
    };
    let named = named.and_then(|()| {
        value.get_mut("additions").map_or(Ok(()), |more| dictionary.walk(more, Labels::name))
    });
    named.expect("an id that has no name stays a number");
    let mut text = String::new();
    lay_out(&value, 0, &mut text);
    text + "\n"
}

/// One line for each entry of a list.
fn lay_out(value: &Value, depth: usize, text: &mut String) {
    let is_nested = |item: &Value| item.is_object() || item.is_array();
    let (brackets, items): (_, Vec<(Option<&String>, &Value)>) = match value {
        Value::Object(fields) if fields.values().any(is_nested) => {
            (['{', '}'], fields.iter().map(|(key, field)| (Some(key), field)).collect())
        }
        Value::Array(items) if items.iter().any(is_nested) => {
            (['[', ']'], items.iter().map(|item| (None, item)).collect())
        }
        _ => return text.push_str(&compact(value)),
    };
    text.push(brackets[0]);
    for (position, (key, item)) in items.into_iter().enumerate() {
        text.extend([if position == 0 { "\n" } else { ",\n" }, &"  ".repeat(depth + 1)]);
        text.extend(key.map(|key| format!("\"{key}\": ")));
        // A lemma may hold the whole strategy.
        match key.is_some() || item.get("steps").is_some() {
            true => lay_out(item, depth + 1, text),
            false => text.push_str(&compact(item)),
        }
    }
    text.extend(["\n", &"  ".repeat(depth)]);
    text.push(brackets[1]);
}

/// JSON escapes only some of the characters that a terminal acts on.
fn compact(value: &Value) -> String {
    let text = value.to_string();
    if text.bytes().all(|byte| byte < 0x7f) {
        return text;
    }
    let escaped = text.chars().map(String::from).map(|letter| match letter.chars().next() {
        Some(unsafe_letter) if twinstack_certs::printable(&letter) != letter => {
            format!("\\u{:04x}", u32::from(unsafe_letter))
        }
        _ => letter,
    });
    escaped.collect()
}

/// How to read the model for this JSON: as its format did, if it states one.
pub fn reading(asked: &Reading, value: &Value) -> Reading {
    let stand_in = Certificate {
        model: Digest([0; 32]),
        options: asked.options,
        question: Question { left: String::new(), right: String::new() },
        verdict: Verdict::Bisimilar,
        evidence: Evidence::Partition(Vec::new()),
    };
    let bytes = stand_in.to_bytes().ok().filter(|_| value["format"] == 1);
    asked.for_certificate(&bytes.unwrap_or_default())
}

/// The certificate that some JSON describes. A header field that it lacks is the problem's.
pub fn read(problem: &Problem, value: Value) -> Result<Envelope, String> {
    let Value::Object(mut fields) = value else {
        return Err("expected a JSON object".to_owned());
    };
    fields.remove("status");
    fields.remove("warnings");
    let dictionary = Dictionary::new(problem.model());
    let additions =
        additions(problem, &dictionary, fields.remove("format"), fields.remove("additions"))?;
    let model = match fields.remove("model") {
        Some(hex) => digest(&hex).ok_or("`model` must be 64 hexadecimal digits")?,
        None => problem.digest(),
    };
    fields.insert("model".to_owned(), json!(model));
    fields.entry("options").or_insert(json!(problem.model().options()));
    fields.entry("question").or_insert(json!(problem.question()));
    let mut evidence = fields.remove("evidence").ok_or("`evidence` is missing")?;
    match evidence.get_mut("Partition") {
        Some(Value::Array(entries)) => *entries = blocks(&dictionary.states, entries)?,
        _ => dictionary.walk(&mut evidence, Labels::number)?,
    }
    let evidence: Evidence =
        serde_json::from_value(evidence).map_err(|error| format!("in `evidence`: {error}"))?;
    // The header is read around a stand-in, so that a large evidence is converted only once.
    fields.entry("verdict").or_insert(json!(evidence.verdict()));
    fields.insert("evidence".to_owned(), json!(Evidence::Partition(Vec::new())));
    let header: Certificate = serde_json::from_value(fields.into()).map_err(|e| e.to_string())?;
    Ok(Envelope { certificate: Certificate { evidence, ..header }, additions })
}

/// What format 2 appends. Without a `format`, that format is taken only if it is needed.
fn additions(
    problem: &Problem,
    dictionary: &Dictionary,
    format: Option<Value>,
    stated: Option<Value>,
) -> Result<Option<Additions>, String> {
    let needed = Envelope::new(problem, Evidence::Partition(Vec::new())).additions;
    match (format.map(|format| format.as_u64()), stated) {
        (Some(Some(1)), None) => Ok(None),
        (Some(Some(1)), Some(_)) => Err("`additions` need `format` 2".to_owned()),
        (Some(Some(2)), None) => Ok(Some(needed.unwrap_or_default())),
        (None, None) => Ok(needed),
        (None | Some(Some(2)), Some(mut stated)) => {
            dictionary.walk(&mut stated, Labels::number)?;
            serde_json::from_value(stated).map_err(|error| format!("in `additions`: {error}"))
        }
        _ => Err("this version reads `format` 1 and 2 only".to_owned()),
    }
}

/// From `[state, block]` pairs in any order to the blocks in the order of the states.
fn blocks(states: &Labels, entries: &mut [Value]) -> Result<Vec<Value>, String> {
    let mut blocks: Vec<Option<Value>> = vec![None; entries.len()];
    for entry in entries {
        let Some([state, block]) = entry.as_array_mut().map(Vec::as_mut_slice) else {
            return Err("an entry of `Partition` is [state, block]".to_owned());
        };
        let faulty = format!("`Partition` repeats the state {state}, or lacks an earlier one");
        states.number(state)?;
        let slot = state.as_u64().and_then(|index| blocks.get_mut(usize::try_from(index).ok()?));
        *slot.filter(|slot| slot.is_none()).ok_or(faulty)? = Some(block.take());
    }
    Ok(blocks.into_iter().flatten().collect())
}

fn digest(hex: &Value) -> Option<Digest> {
    let digits = hex.as_str()?.chars().map(|digit| Some(digit.to_digit(16)? as u8));
    let digits: [u8; 64] = digits.collect::<Option<Vec<u8>>>()?.try_into().ok()?;
    Some(Digest(std::array::from_fn(|byte| 16 * digits[2 * byte] + digits[2 * byte + 1])))
}
