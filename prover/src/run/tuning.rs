//! Every number that steers a search. None bears on what the checker accepts, but changing one may
//! change which certificate is found. Fuel is counted in steps; see [`Budget`](super::Budget).

/// How the engines share the steps of a run.
pub mod schedule {
    /// The fuel of the first turn, before it is multiplied by an engine's share.
    pub const FIRST_FUEL: u64 = 1 << 15;
    /// More of it, for each target of the model and each symbol of the question.
    pub const FUEL_PER_TARGET: u64 = 8;
    /// Each turn has this many times the fuel of the one before.
    pub const FUEL_GROWTH: u64 = 2;
    /// The share of an engine that decides the class, or is the best hope where none does.
    pub const FULL_SHARE: u64 = 8;
    /// The share of a second hope starts at 1, and doubles with each turn up to this.
    pub const MOST_SECOND_SHARE: u64 = 4;
    /// How many turns a spare core may run ahead. It bounds the memory that is taken in vain.
    pub const MOST_TURNS_AHEAD: u32 = 3;
    /// Once the deciding engines have all refused the input, the others stop at a turn this long.
    pub const FUEL_AFTER_REFUSAL: u64 = 1 << 21;
    /// Past this many symbols, the one engine that keeps a power in binary goes first.
    pub const LONG_QUESTION: usize = 256;
    /// A question is written out up to this many symbols a side, so that format 1 can state it.
    pub const LONGEST_WRITTEN: usize = 1 << 13;
    /// The symbols that are spent on bringing two powers into step, and the most in a block.
    pub const MOST_TO_ALIGN: u64 = 64;
    /// Enough to find a difference that is near, and too little to be noticed.
    pub const FUEL_FOR_PLAIN_TREE: u64 = 1 << 15;
}

/// The store of terms, and the hints for one round.
pub mod terms {
    /// A side that is too long to write out is refused unless a symbol this near the top never pops.
    pub const PATIENCE_WITH_LONG_WORDS: u32 = 1 << 12;
    /// Colour refinement stops here at the latest, since a chain takes one round for each link.
    pub const MOST_COLOUR_ROUNDS: usize = 24;
}

/// The engine for any pPDA.
pub mod general {
    /// The fuel of the first pass over the tactics.
    pub const FIRST_FUEL: u64 = 1 << 16;
    /// Each pass has this many times the fuel of the one before.
    pub const FUEL_GROWTH: u64 = 4;
    /// A tactic joins the pass once its share comes to this many steps.
    pub const LEAST_SHARE: u64 = 1 << 11;
    /// By how much an equation's premises may outgrow it in the first attempt, besides the cut.
    pub const FIRST_GROWTH: u32 = 5;
    /// The goals that a fingerprint measures the paths to: the dead terms, and the rarest actions.
    pub const MOST_GOALS: usize = 8;
    /// The wrong guesses after which earnings are worth their cost.
    pub const WITHDRAWALS_BEFORE_EARNINGS: usize = 8;
    /// Earnings are worked out until a pass changes no head's by more than one part in 2^this.
    pub const EARNINGS_SETTLED_BITS: u32 = 50;
    /// They differ if by more than one part in 2^this, which leaves room for the passes not made.
    pub const EARNINGS_TOLERANCE_BITS: u32 = 42;
    /// A wrong guess makes the oracle look a round further, unless one step in this many goes there.
    pub const STEPS_PER_STEP_ON_ROUNDS: u64 = 3;
}

/// The engine for grammars.
pub mod grammar {
    /// The steps of the search without prime factors.
    pub const FIRST_FUEL: u64 = 1 << 15;
    /// More of them, for each target of the model and each symbol of the question.
    pub const FUEL_PER_ITEM: u64 = 1 << 8;
    /// The search with primes gets this many times as much. The other keeps a share only so that
    /// no collision of fingerprints can keep the engine from ending.
    pub const SHARE_OF_PRIMES: u64 = 1 << 12;
    /// Each pass over the two searches has this many times the fuel of the one before.
    pub const FUEL_GROWTH: u64 = 16;
    /// The steps before the first look ahead from the question. They double with each look.
    pub const FUEL_BEFORE_LOOKING: u64 = 1 << 14;
    /// How far that look goes. Plain strategies may grow exponentially with their depth.
    pub const MOST_QUESTION_ROUNDS: u32 = 64;

    /// The steps that each turn of a goal earns for a finer sieve.
    pub const CREDIT_PER_TURN: u64 = 2;
    /// The same, for each goal that was assumed in vain.
    pub const CREDIT_PER_MISTAKE: u64 = 200;
    /// The credit at which the sieve is first refined.
    pub const FIRST_CREDIT: u64 = 1 << 10;
    /// The sieve never looks further ahead.
    pub const MOST_SIEVE_ROUNDS: u32 = 16;
    /// A pair that takes longer to sift shows that the sieve looks too many rounds ahead.
    pub const FUEL_PER_PAIR: u64 = 1 << 14;
    /// Words that agree for fewer rounds are too often apart to stand for one another.
    pub const ROUNDS_TO_LOOK_ALIKE: u32 = 3;

    /// Tails are spelt afresh once one in this many has the factors of an earlier one.
    pub const WORDS_PER_REPEAT: usize = 4;
    /// Tails are worth replacing by a guess once a word has more symbols than this.
    pub const LONG_WORD: u32 = 8;
    /// The pairs that are played through for a guess. The search ends without any guess.
    pub const MOST_GUESS_POSITIONS: usize = 32;
    /// The equations that are tried for each tail.
    pub const MOST_EQUATIONS: usize = 4;

    /// Defender may have exponentially many ways through a symbol; past this there is no lemma.
    pub const MOST_LEAVES: usize = 8;
    /// The pairs that one lemma may pass through.
    pub const MOST_LEMMA_POSITIONS: usize = 128;
    /// Within a lemma, a pair that differs within so many rounds is refuted on the spot.
    pub const OUTRIGHT_ROUNDS: u32 = 4;

    /// People play against strategies, so plain rounds are preferred up to this depth.
    pub const PLAIN_ROUNDS: u32 = 12;
    /// The steps for finding them.
    pub const PLAIN_FUEL: u64 = 1 << 15;
}

/// The engine for one-counter automata.
pub mod counter {
    /// The steps that each choice of charted modes gets at first.
    pub const FIRST_FUEL: u64 = 1 << 18;
    /// Each pass over the choices has this many times the fuel of the one before.
    pub const FUEL_GROWTH: u64 = 4;
    /// The counter values on which distances are first measured.
    pub const FIRST_SAMPLE: u64 = 16;
    /// The engine gives up rather than fill a larger table.
    pub const MOST_ENTRIES: u64 = 1 << 28;
    /// A longer lap would put billions of strands side by side.
    pub const LONGEST_STRIDE: u64 = 1 << 32;
}

/// Refutations of finite systems.
pub mod finite {
    /// How many winning moves, and how many classes against each answer, are priced in full.
    pub const MOST_CANDIDATES: usize = 8;
    /// A table of distances costs about as much to check as a round for each state, so tables are
    /// looked for only once the rounds outnumber both the states and this.
    pub const LEAST_ROUNDS_FOR_TABLES: usize = 1 << 10;
    /// A strategy of format 1 lists every reachable state. Past this many, it takes format 2.
    pub const MOST_LISTED_STATES: usize = 1 << 13;
    /// The goals that are tried for a table. Each costs a search of the whole system.
    pub const MOST_GOALS: usize = 16;
    /// A table is kept if it separates one in this many of the pairs that it is tried on.
    pub const LEAST_SHARE: usize = 8;
}

/// Folding silent steps away.
pub mod silent {
    /// A side's first move settles with at most this many symbols, since the cost is quadratic.
    pub const LONGEST_START: u32 = 1 << 10;
    /// The lots of one state. Draws that follow each other down the stack would need ever more.
    pub const MOST_LOTS: usize = 1 << 10;
    /// A run with at most this many outcomes is cheap to keep for each head that it passes.
    pub const FEW_OUTCOMES: usize = 16;
    /// Such a head gets a shortcut once this many runs have passed it.
    pub const PASSES_BEFORE_SHORTCUT: u32 = 3;
}
