//! Models of any size whose verdict is known by construction.

use crate::random::Dice;
use std::fmt::Write;

/// A pvPDA in which two towers of calls each make 2^height tosses. With `biased`, only the very
/// last toss of the right tower differs.
pub fn towers(height: usize, biased: bool) -> String {
    let mut text = String::new();
    for level in 1..=height {
        let below = level - 1;
        writeln!(text, "p X{level} -call-> p X{below} X{below}").unwrap();
        writeln!(text, "p Y{level} -call-> p Y{below} Y{below}").unwrap();
        writeln!(text, "p W{level} -call-> p Y{below} W{below}").unwrap();
    }
    let last = if biased { "1/2 p H + 1/2 q H" } else { "1/3 p H + 2/3 q H" };
    text += "p X0 -toss-> 1/3 p H + 2/3 q H\np Y0 -toss-> 1/3 p H + 2/3 q H\n";
    text + &format!(
        "p W0 -toss-> {last}\np H -heads-> p\nq H -tails-> p\ncheck p X{height} ~ p W{height}\n"
    )
}

/// A pvPDA that calls itself with one of `support` return values, each of a different weight.
/// The right side lists them in the opposite order; with `swapped`, two weights change places.
pub fn wide_calls(support: usize, swapped: bool) -> String {
    let total = support * (support + 1) / 2;
    let mut text = String::new();
    for (side, values) in
        [("l", (1..=support).collect::<Vec<_>>()), ("r", (1..=support).rev().collect())]
    {
        let weight =
            |value: usize| if swapped && side == "r" && value <= 2 { 3 - value } else { value };
        let calls = values.iter().map(|&v| format!("{}/{total} {side} X V{v}", weight(v)));
        writeln!(text, "{side} X -call-> {}", calls.collect::<Vec<_>>().join(" + ")).unwrap();
        writeln!(text, "{side} X -return-> {side}").unwrap();
        for value in values {
            writeln!(text, "{side} V{value} -show{value}-> {side} X").unwrap();
        }
    }
    text + "check l X ~ r X\n"
}

/// A recursive program over a global value below `values`, against a version in which each procedure
/// adds an offset of its own to the value before it returns, and takes it off at the end. Only the outermost
/// level shows the value, and most choices are between outcomes of equal weight. With `slipped`,
/// one procedure of the right side returns a value that is one too high.
pub fn offset_program(values: usize, procedures: usize, slipped: bool) -> String {
    let dice = &mut Dice::new(values as u64);
    let mut text = String::new();
    for procedure in 0..procedures {
        let (callee, next) = (dice.below(procedures), (procedure + 1) % procedures);
        let (offset, results) = (dice.below(values), [dice.below(values), dice.below(values)]);
        for value in 0..values {
            let (step, after) = ((value + 1) % values, (value + offset) % values);
            let slip = usize::from(slipped && procedure + 1 == procedures);
            for (side, shift, slip) in [("p", 0, 0), ("q", offset, slip)] {
                let [own, other] = results.map(|result| (result + shift) % values);
                let (first, second) = if side == "p" { (own, other) } else { (other, own) };
                let inner = (value + shift) % values;
                let lines = [
                    format!(
                        "{side}{value} F{procedure} -t-> 1/2 {side}{step} F{callee} K{procedure} + 1/2 {side}{inner} L{procedure}"
                    ),
                    format!(
                        "{side}{value} K{procedure} -t-> 1/3 {side}{after} F{next} + 1/3 {side}{first} L{procedure} + 1/3 {side}{second} L{procedure}"
                    ),
                    format!("{side}{inner} L{procedure} -t-> {side}{}", (value + slip) % values),
                ];
                lines.iter().for_each(|line| writeln!(text, "{line}").unwrap());
            }
        }
    }
    for (side, value) in ["p", "q"].into_iter().flat_map(|side| (0..values).map(move |v| (side, v)))
    {
        writeln!(text, "{side}{value} Main -show{}-> {side}0 F0 Main", value.min(1)).unwrap();
    }
    text + "check p0 Main ~ q0 Main\n"
}

/// A recursive program over `values` values, against a refactoring in which each procedure returns
/// in states of its own. Every coin is fair, the two sides list its outcomes in any order, and only
/// the outermost level shows a result. With `slipped`, one procedure adds up wrongly on the right.
pub fn refactored_program(values: usize, procedures: usize, slipped: bool) -> String {
    let dice = &mut Dice::new(procedures as u64);
    let mut text = String::new();
    for own in 0..procedures {
        let callee = (own + 1) % procedures;
        let other = dice.below(procedures);
        let [argument, leaf] =
            [(); 2].map(|()| Vec::from_iter((0..values).map(|_| dice.below(values))));
        for side in ["p", "q"] {
            let result = |procedure: usize, value: usize| match side {
                "p" => format!("p{value}"),
                _ => format!("r{procedure}_{value}"),
            };
            let mut coin = |head: String, mut outcomes: [String; 2]| {
                outcomes.swap(0, dice.below(2));
                writeln!(text, "{head} -t-> 1/2 {} + 1/2 {}", outcomes[0], outcomes[1]).unwrap();
            };
            for value in 0..values {
                let call = format!("{side}{} F{callee} Saved{own}_{value}", argument[value]);
                coin(format!("{side}{value} F{own}"), [call, result(own, leaf[value])]);
                let again = format!("{side}{value} F{other} Last{own}");
                coin(
                    format!("{} Last{own}", result(other, value)),
                    [value, 0].map(|v| result(own, v)),
                );
                for saved in 0..values {
                    let slip = usize::from(slipped && side == "q" && own == procedures / 2);
                    let sum = result(own, (saved + value + slip) % values);
                    coin(
                        format!("{} Saved{own}_{saved}", result(callee, value)),
                        [again.clone(), sum],
                    );
                }
            }
        }
    }
    for value in 0..values {
        writeln!(text, "p{value} Main -show{}-> p{value} F0 Main", value % 2).unwrap();
        writeln!(text, "r0_{value} Main -show{}-> q{value} F0 Main", value % 2).unwrap();
    }
    text + "check p0 Main ~ r0_0 Main\n"
}
