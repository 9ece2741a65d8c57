//! Python programs: verdicts, refusals, and what the compiler skips. `.ci/cpython` tests the language.

use twinstack_tests::binaries::{Desk, Ran};

/// Compiles a program, after a first line that imports `random`.
fn compile(program: &str, left: &str, right: &str) -> (Desk, Ran) {
    let desk = Desk::default();
    desk.write("p.py", format!("import random\n{program}\n"));
    let ran = desk.twinstack(&[
        "compile",
        "p.py",
        "--left",
        left,
        "--right",
        right,
        "-o",
        "m.ppda",
        "--timeout",
        "0",
    ]);
    (desk, ran)
}

/// The status of `prove` on the compiled model.
#[track_caller]
fn verdict(program: &str, left: &str, right: &str) -> i32 {
    let (desk, ran) = compile(program, left, right);
    ran.expect(0, "written to m.ppda");
    let ran = desk.twinstack(&["prove", "m.ppda"]);
    assert!(ran.status <= 1 && ran.err.is_empty(), "{ran:#?}");
    ran.status
}

#[track_caller]
fn assert_alike(program: &str, left: &str, right: &str) {
    assert_eq!(verdict(program, left, right), 0, "{left} ~ {right}");
}

#[track_caller]
fn assert_apart(program: &str, left: &str, right: &str) {
    assert_eq!(verdict(program, left, right), 1, "{left} ~ {right}");
}

/// `program` defines `f`, and line 1 is the import.
#[track_caller]
fn assert_refused(program: &str, line: usize, cause: &str) {
    let (desk, ran) = compile(program, "f()", "None");
    let quoted = program.lines().nth(line - 2).unwrap().trim().chars().take(30).collect::<String>();
    ran.expect(2, &format!("p.py:{line}:")).expect(2, cause).expect(2, &quoted);
    assert!(!desk.path("m.ppda").exists());
}

#[test]
fn events_of_different_kinds_or_texts_differ() {
    assert_apart("", "print('return 1', end='') or 1", "1");
    assert_apart("", "True", "1");
    assert_apart("", "print('\\u00e9')", "print('e\\u0301')");
    assert_apart("", "print('a', 'b')", "print('a', end=' ') or print('b')");
    assert_alike("import sys", "print('\"#')", "sys.stdout.write('\"#\\n') and None");
    assert_alike("", "[{2: 0, 1: {'b', 'a'}}]", "[{1: {'a', 'b'}, 2: 0}]");
    assert_alike("def f(): raise IndexError('mine')", "f()", "[][0]");
}

#[test]
fn a_run_without_a_next_event_is_dead() {
    let program = "def spin():\n n = 0\n while True: n = (n + 1) % 1000\n\
                   def toss():\n while random.random() < 2: random.randrange(2)\n\
                   def again(): return again()";
    assert_alike(program, "print(1) or spin()", "print(1) or toss()");
    assert_alike(program, "print(1) or again()", "print(1) or spin()");
    assert_apart(program, "print(1) or spin()", "print(1)");
}

#[test]
fn random_floats_are_ideal() {
    let (order, coin) = ("random.sample('abc', 3)", "random.choice([True, False])");
    assert_alike("", "sorted('abc', key=lambda _: random.random())", order);
    assert_alike("", "[x for _, x in sorted((random.random(), x) for x in 'abc')]", order);
    assert_alike("", "max('abc', key=lambda _: random.random())", "random.choice('abc')");
    assert_alike("", "random.random() < random.random()", coin);
    assert_alike("", "random.uniform(0, 2) > random.random()", "random.randrange(4) > 0");
    assert_alike("", "random.random() < 0.1 + 0.2", "random.randrange(10) < 3");
    assert_alike("from random import random", "round(random() * 2)", "random.choice([0, 1, 1, 2])");
    assert_apart("", "random.random() < 0.33", "random.randrange(3) == 0");
    assert_refused("def f():\n return random.random() + random.random() < 1", 3, "not exact");
    let reused = "def f():\n a, b = random.random(), random.random()\n return a < b and a < 0.5";
    assert_refused(reused, 4, "compared with another");
}

#[test]
fn the_order_of_a_set_is_allowed_where_it_cannot_matter() {
    let program = "def pick(s):\n rest = [x for x in s if x != 'b']\n return random.choice(rest)";
    assert_alike(program, "pick(set('abcd'))", "random.choice('acd')");
    assert_alike("", "random.choice(list(set(range(40))))", "random.randrange(40)");
    assert_alike("", "sum(x * x for x in {1, 2, 3, 4})", "30");
    assert_refused("def f():\n return list({1, 2})", 3, "sorted(");
    assert_refused("def f():\n return {'a', 'b'}.pop()", 3, "sorted(");
    assert_refused("def f():\n print({1, 2})", 3, "sorted(");
    assert_refused("def f():\n return random.choices(list({1, 2}), [1, 2])", 3, "sorted(");
    assert_refused("def f():\n return max({'a', 'b'}, key=len)", 3, "sorted(");
}

#[test]
fn recursion_is_a_loop_or_is_written_out_or_is_the_stack() {
    let kind = |program, side| {
        let model = String::from_utf8(compile(program, side, "None").0.read("m.ppda")).unwrap();
        model.lines().find(|line| line.starts_with("kind ")).unwrap().to_owned()
    };
    let retry = "def f():\n if random.randrange(3): f()\n else: print('done')";
    assert_eq!(kind(retry, "f()"), "kind lts");
    let bounded = "def f(n):\n print(n)\n return n and f(n - 1) + random.randrange(2)";
    assert_eq!(kind(bounded, "f(3)"), "kind lts");
    let tree = "def f():\n if random.randrange(3): return print(0)\n print(1); f(); f(); print(2)";
    assert_eq!(kind(tree, "f()"), "kind bpa");
    assert_refused(
        "def f():\n while random.randrange(3) == 0:\n  print(1)\n  f()",
        3,
        "before the recursive",
    );
    assert_refused("def f():\n return 1 + f()", 3, "calls deep");
}

#[test]
fn variables_that_are_only_counted_are_forgotten() {
    let program = "calls = 0\ndef f():\n global calls\n tries = 0\n while random.randrange(2):\n  \
                   tries += 1\n  calls += 1\n return 'out'";
    assert_alike(program, "f()", "'out'");
}

#[test]
fn a_value_that_keeps_growing_is_named() {
    let list = "def f():\n seen = []\n while True:\n  seen.append(1)\n  print(len(seen) % 2)";
    assert_refused(list, 5, "`seen` keeps growing");
    let field = "class C: n = 0\ndef f():\n c = C()\n while c.n >= 0:\n  c.n += 1";
    assert_refused(field, 6, "`c.n` keeps growing");
    let depth =
        "def f(depth=0):\n print(depth % 2)\n if random.randrange(2):\n  f(depth + 1)\n print()";
    assert_refused(depth, 5, "`depth` keeps growing");
    let size = "def f():\n print()\n return 1 + f() if random.randrange(2) else 0";
    assert_refused(size, 4, "the result of `f` keeps growing");
}

#[test]
fn what_is_not_exact_is_refused_at_its_line() {
    for (body, cause) in [
        ("return 2 ** 10 ** 10", "bits"),
        ("return [0] * 10 ** 10", "items"),
        ("return random.getrandbits(64)", "outcomes"),
        ("return random.gauss(0, 1)", "`random.gauss`"),
        ("import numpy; return numpy.zeros(2)", "`numpy`"),
        ("return 1 / 2", "float"),
        ("print(f'{1 / 3:.2f}')", "float"),
        ("print(object())", "address"),
        ("return hash('a') % 2", "`hash`"),
        ("return 'a' * 2 is 'aa'", "`==`"),
        ("return input()", "--inputs"),
        ("return 'a'.encode()", "`encode`"),
        ("return sorted([{1}, {3}, {1, 2}])", "not total"),
        ("return f())", "not valid Python"),
    ] {
        assert_refused(&format!("def f(): {body}"), 2, cause);
    }
    assert_refused("def f[T](): return T == 5\nT = 5", 2, "a type parameter");
    let generic = "from typing import Generic, TypeVar\nclass Box(Generic[TypeVar('T')]): pass\n";
    assert_refused(&format!("{generic}def f(): return Box[int] is Box"), 4, "a generic alias");
    assert_alike("def f[T](x: T) -> T: return x", "f(1)", "1");
    assert_refused(
        "x = 1 // 0\ndef f(): return x",
        2,
        "importing the file raises ZeroDivisionError",
    );
    assert_refused("def f():\n with f: pass", 3, "`with`");
    assert_refused("from pylab import *\ndef f(): return sum([1])", 3, "import *");
    assert_refused(
        "random.random = lambda: 0\ndef f(): return random.random() < 1",
        2,
        "attribute",
    );
    assert_refused(&format!("def f(): return {}1", "1 + ".repeat(100_000)), 2, "nested too deeply");
}

#[test]
fn code_that_is_not_reached_may_hold_anything() {
    let program = "import numpy\nasync def g():\n async with numpy.x: yield b''\n\
                   def f(n):\n return open(1j) if n else f'{n}'";
    assert_alike(program, "f(0)", "'0'");
}

#[test]
fn a_demonstration_is_skipped_with_a_note() {
    let program = "import matplotlib.pyplot as plt
FACES = [1, 2, 3]
class Die:
    def __init__(self, faces): self.faces = faces
    def roll(self): return random.choice(self.faces)
die = Die(FACES)
def shuffled(items):
    random.shuffle(items)
    return items
random.seed(1)
counts = {face: 0 for face in FACES}
for _ in range(10 ** 9):
    counts[die.roll()] += 1
    shuffled([1, 2])
plt.bar(list(counts), [n / 10 for n in counts.values()])";
    let (_, ran) = compile(program, "die.roll()", "shuffled([1, 2, 3])[0]");
    ran.expect(0, "skipped the top-level statements at lines 11, 13, 16");
    ran.expect(0, "p.py:11: `seed` does nothing");
}

#[test]
fn the_question_comes_from_flags_or_a_comment_or_is_the_scripts() {
    let desk = Desk::default();
    let compiled = |files: &[&str]| desk.twinstack(&[&["compile"], files].concat());
    desk.write("a.py", "print(__name__)\ntext = '# twinstack: 1 ~ 2'\n")
        .write("b.py", "print('__main__')");
    compiled(&["a.py"]).expect(2, "there is no question");
    compiled(&["a.py", "b.py", "-o", "m.ppda"]).expect(0, "question: a.py ~ b.py");
    desk.twinstack(&["prove", "m.ppda"]).expect(0, "bisimilar");
    compiled(&["a.py", "b.py", "--left", "text", "--right", "text"]).expect(2, "defines no `text`");
    compiled(&["a.py", "--left", "txet", "--right", "1"]).expect(2, "did you mean `text`");
    desk.write("c.py", "# twinstack: 1 - ~2 ~ ~3\n# twinstack input: a\n");
    compiled(&["c.py", "-o", "m.ppda"])
        .expect(0, "question: 1 - ~2 ~ ~3")
        .expect(0, "c.py:2: this comment is not read");
    desk.write("d.py", "# twinstack: 1 ~ 2\n# twinstack: 1 ~ 3\n");
    compiled(&["d.py"]).expect(2, "d.py:2: this differs");
    compiled(&["c.py", "-o", "c.py"]).expect(2, "this is an input");
}

#[test]
fn the_model_quotes_the_program_and_its_values() {
    let program =
        "def f():\n    first = random.randrange(2)\n    return random.randrange(2) + first";
    let model = String::from_utf8(compile(program, "f()", "0").0.read("m.ppda")).unwrap();
    assert!(model.contains("# p.py:3|    first = random.randrange(2)\n"), "{model}");
    assert!(model.contains("# p.py:4 in f: first=1\n"), "{model}");
}

#[test]
fn a_random_key_may_break_ties() {
    let scores = "score = {'a': 1, 'b': 0, 'c': 1}\nkey = lambda x: (score[x], random.random(), x)";
    assert_alike(scores, "max('abc', key=key)", "random.choice('ac')");
    assert_alike(scores, "min('abc', key=key)", "'b'");
    assert_alike(scores, "sorted('abc', key=key)", "['b'] + random.sample('ac', 2)");
    assert_alike(scores, "sorted('abc', key=key, reverse=True)", "random.sample('ac', 2) + ['b']");
}

#[test]
fn a_comparison_in_a_sort_may_change_nothing() {
    let program = "import functools\ndef f():\n    seen = []
    return sorted(range(40), key=functools.cmp_to_key(lambda a, b: seen.append(a) or a - b)), seen";
    assert_refused(program, 5, "changes something");
}

#[test]
fn a_count_of_attempts_is_forgotten_or_named() {
    let retry = "        x = random.getrandbits(2)\n        if x < 3: return x";
    let counted = format!("def f():\n    n = 0\n    while True:\n        n = n + 1\n{retry}");
    assert_alike(&counted, "f()", "random.randrange(3)");
    let endless = format!("import itertools\ndef f():\n    for _ in itertools.count():\n{retry}");
    compile(&endless, "f()", "None").1.expect(2, "`count` keeps growing");
}

#[test]
fn an_import_that_a_handler_waits_for_is_doubted() {
    let program = "try:\n    import numpy\n    n = 1\nexcept ImportError:\n    n = 2";
    compile(program, "n", "1").1.expect(0, "p.py:3: the import of `numpy` is taken to succeed");
}

#[test]
fn a_statement_that_may_change_the_side_is_refused_if_it_cannot_run() {
    let program = "import operator\nDATA = []\noperator.iadd(DATA, [1])\ndef f(): return DATA";
    assert_refused(program, 4, "`operator.iadd` is not supported");
    let program =
        "import timeit\nD = [2, 1]\ntimeit.timeit('d.sort()', globals={'d': D})\ndef f(): return D";
    assert_refused(program, 4, "`timeit` is not supported");
}

#[test]
fn common_demonstrations_are_skipped() {
    let sampler = "import collections, functools, timeit\ncalls = 0\nDATA = [1, 2]
@functools.cache\ndef double(n): return 2 * n
def mixed(items):\n    global calls\n    calls += 1\n    items = list(items)
    random.shuffle(items)\n    return items";
    let trials = "for n in range(10**6)";
    for (demonstration, side) in [
        (format!("print([mixed(DATA) {trials}], calls)"), "mixed(DATA)"),
        (format!("print([double(n) {trials}])"), "mixed([1, double(1)])"),
        (format!("{trials}: mixed('ab')\nn = 2"), "mixed([1, n])"),
        ("timeit.timeit(lambda: mixed('ab'))".into(), "mixed([1, 2])"),
        (
            format!(
                "c = collections.defaultdict(collections.Counter)\nfor f in [mixed]:\n  {trials}: c[f][n] += 1"
            ),
            "mixed([1, 2])",
        ),
    ] {
        let program = format!("{sampler}\n{demonstration}");
        compile(&program, side, "None").1.expect(0, "skipped the top-level");
        assert_alike(&program, side, "random.sample([1, 2], 2)");
    }
}

#[test]
fn a_generator_is_not_copied() {
    let program = "import copy\ndef f(): return copy.deepcopy([random.Random()])[0].randrange(2)";
    assert_refused(program, 3, "would repeat its draws");
}
