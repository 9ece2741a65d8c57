//! The reader of `.tra` files. Lines of `%%` part the transitions, the labels and the rewards.

#![no_main]

use twinstack_certs::Source;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut parts = text.split("\n%%\n");
    let mut source = Source::from_text("m.tra", parts.next().unwrap_or_default());
    if let Some(labels) = parts.next() {
        source = source.with_labels(Source::from_text("m.lab", labels));
    }
    let sides = [("", "m.srew"), ("", "m.trew"), (".", "m.state.rew"), (".", "m.trans.rew")];
    for ((tag, name), rewards) in sides.into_iter().zip(parts).filter(|side| !side.1.is_empty()) {
        source = source.with_rewards(tag.to_owned(), Source::from_text(name, rewards));
    }
    twinstack_fuzz::read(&source);
});
