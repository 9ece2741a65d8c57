//! The compiler's doubts, which a compiled model carries as comments to wherever it is shown.

use crate::api::doubt::Doubt;
use crate::explain::source::Sources;
use crate::program::is_compiled;
use std::path::Path;
use twinstack_certs::printable;

const MARK: &str = "# warning: ";

/// The line that carries a doubt. It names no folder, so the model is the same from everywhere.
pub fn as_comment(doubt: &Doubt) -> String {
    let file = Path::new(&doubt.file).file_name().unwrap_or_default().to_string_lossy();
    let doubt = Doubt { file: file.replace(": ", "_ "), ..doubt.clone() };
    printable(&format!("{MARK}{doubt}")) + "\n"
}

/// The doubts of a compiled model, or `None` for any other.
pub fn doubts(sources: &Sources) -> Option<Vec<Doubt>> {
    let [file] = sources.files() else { return None };
    let text = file.text().filter(|text| is_compiled(text))?;
    let comments = text.lines().rev().map_while(|line| line.strip_prefix(MARK)?.split_once(": "));
    let doubts = comments.map(|(place, message)| {
        let numbered = place.rsplit_once(':').and_then(|(file, n)| Some((file, n.parse().ok()?)));
        let (file, line) = numbered.map_or((place, None), |(file, line)| (file, Some(line)));
        Doubt { file: file.to_owned(), line, message: message.to_owned() }
    });
    let mut doubts: Vec<Doubt> = doubts.collect();
    doubts.reverse();
    Some(doubts)
}
