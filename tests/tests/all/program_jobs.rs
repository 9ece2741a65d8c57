//! Programs in the commands that take a model.

use twinstack_tests::binaries::Desk;

const COINS: &str = "import random
def coin():
    random.seed(1)
    return random.random() < 1/2
# twinstack: coin() ~ random.choice([False, True])
";

#[test]
fn a_certificate_comes_with_its_model_and_the_model_with_its_doubts() {
    let desk = Desk::default();
    desk.write("src/coins.py", COINS);
    let ran = desk.twinstack(&["prove", "src/coins.py", "-o", "p.cert"]);
    ran.expect(0, "question: coin() ~ random.choice([False, True])").expect(0, "written to p.ppda");
    ran.expect(0, "outside the trusted part").expect(0, "warning: src/coins.py:3: ");
    assert_eq!(ran.err.matches("warning").count(), 1);
    desk.check(&["p.ppda", "p.cert"]).expect(0, "verified bisimilar");
    for model in ["p.ppda", "src/coins.py"] {
        desk.twinstack(&["show", model, "p.cert"]).expect(0, "warning: coins.py:3: ");
        desk.twinstack(&["report", model, "p.cert"]).expect(0, "twinstack-check p.ppda p.cert");
    }
    assert_eq!(desk.twinstack(&["compile", "src/coins.py"]).out.as_bytes(), desk.read("p.ppda"));
    let json = desk.twinstack(&["prove", "src/coins.py", "-o", "p.cert", "--json"]).json();
    assert!(json["program"]["model"] == "p.ppda" && json["program"]["sides"][0] == "coin()");
}

#[test]
fn a_compiled_model_replaces_no_other() {
    let desk = Desk::default();
    desk.write("coins.py", COINS).write("mine.ppda", "kind lts\ninit s");
    desk.twinstack(&["prove", "coins.py", "-o", "mine.cert"]).expect(2, "mine.ppda: the compiled");
    assert_eq!(desk.read("mine.ppda"), b"kind lts\ninit s");
    desk.twinstack(&["prove", "coins.py", "-o", "new.ppda"]).expect(2, "name a .cert file");
    desk.twinstack(&["prove", "coins.py", "-o", "p.cert", "--strict"]).expect(2, "seed");
    assert!(["mine.cert", "new.ppda", "p.ppda"].iter().all(|name| !desk.path(name).exists()));
}

#[test]
fn the_question_and_the_inputs_come_from_the_flags() {
    let desk = Desk::default();
    desk.write("a.py", "print(input() == 'x')").write("b.py", "input()\nprint(False)");
    desk.twinstack(&["prove", "a.py", "b.py", "--inputs", "y,"]).expect(0, "a.py ~ b.py");
    desk.twinstack(&["prove", "a.py", "b.py", "--inputs", ""]).expect(0, "bisimilar");
    desk.twinstack(&["prove", "a.py", "b.py", "--inputs", "x,y"]).expect(1, "not-bisimilar");
    desk.twinstack(&["prove", "a.py", "--left", "-1", "--right", "1 - 2"]).expect(0, "-1 ~ 1 - 2");
    desk.write("m.aut", "des (0,0,1)");
    desk.twinstack(&["prove", "a.py", "m.aut"]).expect(2, "only with a program");
    desk.twinstack(&["minimise", "a.py", "-o", "q.aut"]).expect(2, "twinstack compile");
}

#[test]
fn an_archive_keeps_a_program_with_its_model() {
    let desk = Desk::default();
    desk.write("suite/coins.py", COINS);
    let batch = ["batch", "suite", "--archive", "kept"];
    desk.twinstack(&batch).expect(0, "1 in the archive");
    desk.twinstack(&batch).expect(0, "already archived");
    let other = ["prove", "suite/coins.py", "--left", "1", "--right", "2", "--archive", "kept"];
    let entry = desk.twinstack(&[&other[..], &["--json"]].concat()).json()["archived"].clone();
    assert_eq!(desk.read(&format!("{}/model.py", entry.as_str().unwrap())), COINS.as_bytes());
    desk.check(&["--archive", "kept"]).expect(0, "model.py:3: ");
    desk.twinstack(&["reproduce", "kept"]).expect(0, "2 of 2 reproduced");
}
