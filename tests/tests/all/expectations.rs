//! `expected.tsv`, as editors and spreadsheets save it.

use twinstack_tests::binaries::{Desk, Ran};

fn batch(table: impl AsRef<[u8]>) -> Ran {
    let desk = Desk::default();
    desk.write("yes.ppda", "kind lts\ns -a-> s\nt -a-> t\ncheck s ~ t")
        .write("no, never.ppda", "kind lts\ns -a-> s\nt -b-> t\ncheck s ~ t")
        .write("bad.ppda", "kind lts\n\ns -a-> 1/2 s")
        .write("a.aut", "des (0,1,1)\n(0,a,0)")
        .write("b.aut", "des (0,1,1)\n(0,b,0)")
        .write("expected.tsv", table);
    desk.twinstack(&["batch", "."])
}

#[test]
fn each_way_to_save_the_table_gives_the_same_rows() {
    // The second row is wrong on purpose, so a result that is lost or misread shows.
    let utf16 = "\u{feff}yes.ppda\tbisimilar\r\nno, never.ppda\tbisimilar\r\n".encode_utf16();
    let utf16: Vec<u8> = utf16.flat_map(u16::to_le_bytes).collect();
    let tables: [&[u8]; 9] = [
        b"file\tverdict\nyes.ppda\tbisimilar\nno, never.ppda\tbisimilar\n",
        b"\"yes.ppda\"\t\"bisimilar\"\n\"no, never.ppda\"\t\"bisimilar\"\n",
        b"Results, 2026\t\t\n\t\t\nModel\tExpected\tNote\nyes.ppda\tBisimilar\t\"two\nlines\"\nno, never.ppda\tBISIMILAR\t\n\t\t\n",
        b"sep=;\r\nyes.ppda;bisimilar\r\nno, never.ppda;bisimilar\r\n;\r\n",
        b"# a \"comment\nyes.ppda,bisimilar\r\"no, never.ppda\",bisimilar",
        b"\xef\xbb\xbf\tfile\tverdict\n0\tyes.ppda\tbisimilar\n1\tno, never.ppda\tbisimilar\n",
        b"note\tverdict\tfile\nnew\tbisimilar\tyes.ppda\n\tbisimilar\tno, never.ppda\n",
        b"yes.ppda\tbisimilar\tgepr\xfcft\nno, never.ppda\tbisimilar\n",
        &utf16,
    ];
    for table in tables {
        batch(table)
            .expect(1, "1 bisimilar, 1 not bisimilar, 0 unknown, 0 errors, 1 contradictions");
    }
    batch("a.aut\tb.aut\tNot bisimilar\na.aut b.aut\tnot\u{2013}bisimilar")
        .expect(0, "2 not bisimilar");
}

#[test]
fn a_row_that_cannot_be_read_is_never_passed_over() {
    batch("# one\n\nyes.ppda\tbisimlar\n").expect(2, "expected.tsv:3: expected a tab");
    batch("yes.ppda\t!bisimilar\n").expect(2, "expected.tsv:1: expected a tab");
    batch("yes.ppda\topen\nno\tverdict\n").expect(2, "expected.tsv:2: expected a tab");
    batch(b"yes.ppda\topen\nn\xe9.ppda\topen\n")
        .expect(2, "expected.tsv:2: this name is not UTF-8");
}

#[test]
fn an_error_may_be_expected() {
    let ran = batch("bad.ppda\terror\t2,3\tnot a distribution\n");
    assert_eq!(ran.expect(0, "0 errors, 0 contradictions; 1 refused as expected").err, "");
    batch("bad.ppda\terror\t7\n").expect(0, "expects the error at line 7");
    batch("yes.ppda\terror\n").expect(1, "CONTRADICTS");
    batch("misspelt.ppda\terror\n").expect(2, "1 errors");
    batch("bad.ppda\tbisimilar\n").expect(2, "1 errors");
}
