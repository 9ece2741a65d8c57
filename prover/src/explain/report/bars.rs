//! The two distributions of a sampler's results, as bars.

use super::html::{code, section, shown};
use crate::explain::difference::results::Results;
use maud::{Markup, html};
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

const MOST_RESULTS: usize = 36;

pub fn draw(Results { preamble, chances }: &Results) -> Markup {
    let rest = [0, 1].map(|side| {
        BigRational::one() - chances.iter().map(|each| &each.1[side]).sum::<BigRational>()
    });
    let rest = (!rest.iter().all(Zero::is_zero)).then(|| ("nothing more".to_owned(), rest));
    let mut rows: Vec<&(String, [BigRational; 2])> = chances.iter().chain(&rest).collect();
    let (total, size) = (rows.len(), |chance: &BigRational| chance.to_f64().unwrap_or_default());
    if total > MOST_RESULTS {
        let gap = |[left, right]: &[BigRational; 2]| size(&(left - right)).abs();
        rows.sort_by(|a, b| gap(&b.1).total_cmp(&gap(&a.1)));
        rows.truncate(MOST_RESULTS);
    }
    // The shorter name first puts 9 before 10.
    rows.sort_by_key(|row| (row.0.len(), &row.0));
    let longest = rows.iter().flat_map(|row| &row.1).map(size).fold(f64::MIN_POSITIVE, f64::max);
    let chart = html! {
        p.legend { span.bar.left {} " left " span.bar.right {} " right" }
        div.bars {
            @for (name, chances) in &rows {
                div.result.differs[!(&chances[0] - &chances[1]).is_zero()] {
                    (code(name))
                    div {
                        @for (side, chance) in ["bar left", "bar right"].into_iter().zip(chances) {
                            div {
                                span class=(side) style=(format!("width: {:.1}%", 72.0 * size(chance) / longest)) {}
                                " " (shown(&chance.to_string()))
                            }
                        }
                    }
                }
            }
        }
        @if total > rows.len() { p.omitted { "Showing the " (rows.len()) " of " (total) " results that differ most." } }
    };
    let after = if preamble.is_empty() {
        "first".to_owned()
    } else {
        format!("after {}", shown(&preamble.join(", ")))
    };
    section("Results", &format!("The exact probability of what is seen {after}."), chart)
}
