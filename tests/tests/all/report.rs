//! `twinstack report`, as text and in a browser.

use crate::samples::{self, STRATEGY, proved};
use serde_json::json;
use std::path::PathBuf;
use std::process::Command;
use twinstack_certs::Digest;
use twinstack_tests::binaries::{Desk, Ran, binary};

const MARKUP: &str = "</code></text><img src=x><script>alert('$1')</script>&lt;";

fn report(desk: &Desk) -> String {
    desk.twinstack(&["report", "m.ppda", "m.cert", "-o", "m.html"]).expect(0, "verified");
    String::from_utf8(desk.read("m.html")).unwrap()
}

fn without_tags(html: &str) -> String {
    let text: String = html.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect();
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&amp;", "&")];
    entities.into_iter().fold(text, |text, (entity, sign)| text.replace(entity, sign))
}

#[track_caller]
fn assert_says(page: &str, text: &str) {
    assert!(without_tags(page).contains(text), "no {text:?} in:\n{}", without_tags(page));
}

/// Runs the command that the page gives.
fn recheck(desk: &Desk, page: &str) -> Ran {
    let command = &page[page.find("<pre id=\"command\"").unwrap()..page.find("</pre>").unwrap()];
    let folder = binary("twinstack-check").parent().unwrap().display().to_string();
    let mut shell = Command::new("bash");
    shell.env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
    Ran::of(shell.args(["-c", &without_tags(command)]).current_dir(desk.path("")))
}

/// Every name that stands alone becomes markup.
fn with_markup(model: &str) -> String {
    let names = ["s", "u", "X", "p", "I"];
    let words = model.split_inclusive([' ', '^', '\n']).map(|word| {
        let (name, rest) = word.split_at(word.trim_end_matches([' ', '^', '\n']).len());
        if names.contains(&name) { format!("\"{name}{MARKUP}\"{rest}") } else { word.to_owned() }
    });
    words.collect::<String>().replace("-a->", &format!("-\"{MARKUP}\"->"))
}

#[test]
fn each_kind_has_its_picture_its_digests_and_a_command_that_works() {
    let pictures = ["class=\"classes\"", "Base pairs", "class=\"ray\"", "<details", "Distances"];
    for ((model, engine, kind), picture) in samples::of_each_kind().into_iter().zip(pictures) {
        let desk = proved(&model, Some(engine));
        let page = report(&desk);
        assert!(page.contains(picture) && page.contains(kind), "{page}");
        let checked = desk.check(&["m.ppda", "m.cert", "--json"]).json();
        assert_says(&page, checked["model_sha256"].as_str().unwrap());
        for file in ["m.ppda", "m.cert"] {
            assert_says(&page, &Digest::of(&desk.read(file)).to_string());
        }
        recheck(&desk, &page).expect(0, "verified");
        assert!(["://", "<script", "src=", "href=", "url("].iter().all(|s| !page.contains(s)));
        assert_eq!(page, report(&desk));
    }
}

#[test]
fn names_stay_text_on_the_page_and_in_its_command() {
    for (model, engine, _) in samples::of_each_kind() {
        let desk = proved(&with_markup(&model), Some(engine));
        let page = report(&desk);
        assert!(!page.contains("<img") && !page.contains("<script"), "{page}");
        assert_says(&page, MARKUP);
        recheck(&desk, &page).expect(0, "verified");
    }
    let desk = proved(&STRATEGY.replace(" s ", " \"\u{1b}'\u{202e}\" "), None);
    let page = report(&desk);
    assert!(!page.contains(['\u{1b}', '\u{202e}']));
    recheck(&desk, &page).expect(0, "verified");
}

#[test]
fn a_difference_opens_with_its_cause_and_marks_its_lines_and_its_round() {
    let page = report(&proved(STRATEGY, None));
    let header = &page[page.find("<header").unwrap()..page.find("<section").unwrap()];
    assert_says(
        header,
        "a leads to u with probability 1/2 on the left, but to the matching u with 1/3",
    );
    assert_says(header, "a, b has probability 1/2 on the left and 1/3 on the right");
    let marked: Vec<&str> = page.split("<div class=\"line marked\"").skip(1).collect();
    assert_says(
        &format!("<{}", marked[0].split("</div>").next().unwrap()),
        "2s -a-> 1/2 u + 1/2 v",
    );
    assert_says(
        &format!("<{}", marked[1].split("</div>").next().unwrap()),
        "3t -a-> 1/3 u + 2/3 v",
    );
    assert_says(&page, "1stThe difference arises here.");
    assert_eq!(page.matches("<g class=\"node marked\"").count(), 2);
    let page = report(&proved("kind lts\ns -go-> s\ncheck t ~ s", None));
    assert_says(&page, "the right side can do go, and the left side cannot");
    // The cancellation passes over the move of `A`.
    assert_says(&report(&samples::split()), "2BE DThe difference arises here.");
}

#[test]
fn a_small_system_has_its_classes_coloured_and_a_sampler_its_bars() {
    let page = report(&proved(include_str!("../../../examples/dice.ppda"), None));
    let hues = page.split("fill: hsl(").skip(1).map(|rest| rest.split(' ').next().unwrap());
    let hues: Vec<&str> = hues.collect();
    assert_eq!((hues.len(), hues.iter().collect::<std::collections::BTreeSet<_>>().len()), (10, 3));
    assert_says(&page, "what is seen after roll");
    assert_says(&page, "low 2/3 2/3");
}

#[test]
fn other_tools_files_are_shown_without_inner_names() {
    let chain = |weights: [&str; 2]| {
        format!(
            "@type: DTMC\n@nr_states\n2\n@model\nstate 0 init\n action 0\n  0 : {}\n  1 : {}\n\
             state 1 done\n action 0\n  1 : 1\n",
            weights[0], weights[1]
        )
    };
    let desk = Desk::default();
    desk.write("a.drn", chain(["1/2", "1/2"])).write("b.drn", chain(["1/3", "2/3"]));
    for (other, status) in [("b.drn", 1), ("a.drn", 0)] {
        desk.twinstack(&["prove", "a.drn", other, "-o", "m.cert"]).expect(status, "bisimilar");
        let page = desk.twinstack(&["report", "a.drn", other, "m.cert"]).out;
        assert_says(&page, "step");
        assert!(["__NOLABEL__", "1:0", "2:0"].iter().all(|inner| !page.contains(inner)), "{page}");
    }
}

#[test]
fn a_long_play_skips_its_middle_and_still_ends() {
    let page = report(&samples::tower(60));
    assert_says(&page, "2^61BCThe difference arises here.");
    assert_says(&page, "rounds later");
    let far = 10u128.pow(30);
    let page = report(&proved(&samples::halves(2 * far + 1, far), Some("counter")));
    assert_says(&page, "p I^(2×10^30 + 1) Z ≁ q I^(10^30) Z");
    assert_says(&page, "(2×10^30 moves)");
    assert_says(&page, "Defender has no answer.");
}

/// `X60` stops after `2^61 - 1` moves.
fn doubling() -> String {
    let levels = (1..=60).map(|n| format!("X{n} -a-> X{0} X{0}\n", n - 1));
    format!("kind bpa\nX0 -a-> eps\n{}", levels.collect::<String>())
}

#[test]
fn a_shortest_path_is_followed_to_its_end() {
    for question in ["X60 ~ X60 X0", "X0 X60 ~ X60", "X60 ~ X59 X0^2 X59"] {
        let page = report(&proved(&format!("{}check {question}", doubling()), Some("grammar")));
        assert_says(&page, "come to a stop in 2^61 - 1 moves");
        assert_says(&page, "(2^61 - 1 moves)");
        assert_says(&page, "Defender has no answer.");
    }
}

#[test]
fn a_play_whose_stack_outgrows_the_memory_says_how_it_ends() {
    let norms = (0..=60).map(|level| (format!("X{level}"), Some((2u64 << level) - 1)));
    let (heads, norms): (Vec<_>, Vec<_>) = (norms.chain([("Y".to_owned(), None)]))
        .map(|(symbol, norm)| {
            let head = json!({"state": "", "symbol": symbol, "exits": [""]});
            (head, json!({"inside": null, "exits": [norm.map(|norm| norm.to_string())]}))
        })
        .unzip();
    let terms = json!([{"functor": "Dead", "arguments": []},
        {"functor": {"Head": 60}, "arguments": [0]}, {"functor": {"Head": 61}, "arguments": [0]}]);
    let strategy = json!({
        "table": {"heads": heads, "terms": terms, "depth": 1},
        "distances": [{"goal": null, "heads": norms}],
        "lemmas": [{"leaves": [], "steps": [{"Distance": {"pair": [1, 2], "table": 0}}]}],
    });
    let model = format!("{}Y -a-> Y Y\ncheck X60 ~ Y", doubling());
    let page = report(&samples::sealed(&model, json!({"Strategy": strategy})));
    assert_says(&page, "but the right side never can");
    assert_says(&page, "in round 2^61 and the other is not");
}

#[test]
fn a_huge_certificate_is_summarised() {
    let chain: String = (0..20_000).map(|n| format!("s{n} -a-> s{}\n", n + 1)).collect();
    for (question, summary) in [("s0 ~ s0", "of 20001 classes"), ("s0 ~ s1", "Showing 40 of")] {
        let page = report(&proved(&format!("kind lts\n{chain}check {question}"), None));
        assert_says(&page, summary);
        assert!(page.len() < 100_000);
        assert!(question == "s0 ~ s0" || page.contains("Defender has no answer."));
    }
}

#[test]
fn an_unverified_certificate_gets_no_page() {
    let desk = proved(STRATEGY, None);
    let run = |more: &[&str]| desk.twinstack(&[&["report", "m.ppda", "m.cert"], more].concat());
    run(&["-o", "m.cert"]).expect(2, "this is an input");
    run(&["-o", "m.html", "--left", "s", "--right", "s"]).expect(1, "another question");
    desk.write("m.ppda", STRATEGY.replace("1/3 u + 2/3", "1/2 u + 1/2"));
    run(&["-o", "m.html"]).expect(1, "another model");
    assert!(!desk.path("m.html").exists() && run(&[]).out.is_empty());
}

/// Loads each page in a frame, and writes down what the browser made of it.
const INSPECTOR: &str = r#"<!DOCTYPE html><meta charset="utf-8"><body><script>
for (const [number, width] of [0, 1, 2, 3, 4].flatMap(n => [[n, 1000], [n, 380]])) {
  const frame = Object.assign(document.createElement("iframe"), {src: `${number}.html`, width});
  frame.onload = () => {
    const page = frame.contentDocument, root = page.documentElement, faults = [];
    if (root.scrollWidth > root.clientWidth) faults.push("overflows");
    if (page.querySelector("img, script")) faults.push("markup");
    if (!page.body.innerText.includes("<img src=x>")) faults.push("names lost");
    if (page.defaultView.getComputedStyle(page.querySelector("h1")).fontSize != "32px") faults.push("unstyled");
    if ([...page.querySelectorAll("svg .dots")].some(dots => dots.getBBox().width == 0)) faults.push("empty plot");
    const branch = page.querySelector("details"), before = branch?.offsetHeight;
    branch?.querySelector("summary").click();
    if (branch && branch.offsetHeight >= before) faults.push("does not fold");
    document.body.append(`[${number} at ${width}: ${faults.join(", ") || "sound"}]`);
  };
  document.body.append(frame);
}
</script>"#;

fn chromium(desk: &Desk) -> Option<Command> {
    let folders: Vec<PathBuf> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let mut paths = names.iter().flat_map(|name| folders.iter().map(move |dir| dir.join(name)));
    let mut browser = Command::new(paths.find(|path| path.is_file())?);
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]);
    browser.args(["--disable-background-networking", "--disable-component-update"]);
    browser.args(["--disable-sync", "--allow-file-access-from-files"]);
    browser.arg(format!("--user-data-dir={}", desk.path("profile").display()));
    if Ran::of(Command::new("id").arg("-u")).out.trim() == "0" {
        browser.arg("--no-sandbox");
    }
    browser.current_dir(desk.path(""));
    Some(browser)
}

#[test]
fn a_browser_shows_folds_and_prints_the_page() {
    let desk = Desk::default();
    let Some(mut browser) = chromium(&desk) else {
        assert!(std::env::var_os("CI").is_none(), "CI must have chromium on PATH");
        // Past the harness, which hides what a passing test prints.
        let notice = b"skipped: the browser test needs chromium on PATH\n";
        return std::io::Write::write_all(&mut std::io::stderr(), notice).unwrap();
    };
    for (number, (model, engine, _)) in samples::of_each_kind().into_iter().enumerate() {
        desk.write(&format!("{number}.html"), report(&proved(&with_markup(&model), Some(engine))));
    }
    let address = |file: &str| format!("file://{}", desk.path(file).display());
    desk.write("inspector.html", INSPECTOR);
    let seen = Ran::of(browser.args(["--dump-dom", &address("inspector.html")]));
    assert_eq!(seen.out.matches(": sound]").count(), 10, "{seen:#?}");
    Ran::of(chromium(&desk).unwrap().args(["--print-to-pdf=page.pdf", &address("4.html")]));
    assert!(desk.read("page.pdf").starts_with(b"%PDF"));
}
