//! `match`. As in CPython, a pattern binds its names only once all of it has matched.

use super::Lowerer;
use crate::program::code::{Label, Op, Slot};
use crate::program::value::Value;
use ruff_python_ast::{self as ast, CmpOp, Pattern, Singleton};

/// The names that a pattern captures, and where their values wait.
type Captures<'a> = Vec<(&'a str, Slot)>;

impl<'a> Lowerer<'a, '_> {
    pub(super) fn select(&mut self, statement: &'a ast::StmtMatch) {
        self.expression(&statement.subject);
        let (subject, end) = (self.set_aside(), self.label());
        for case in &statement.cases {
            let (failed, mut captures) = (self.label(), Captures::new());
            self.at(case, |this| this.pattern(&case.pattern, subject, failed, &mut captures));
            for (name, slot) in captures {
                self.emit(Op::Load(slot));
                self.store(name);
            }
            case.guard.iter().for_each(|guard| self.branch(guard, false, failed));
            self.statements(&case.body);
            self.emit(Op::Jump(end));
            self.place(failed);
        }
        self.place(end);
    }

    fn pattern(
        &mut self,
        pattern: &'a Pattern,
        subject: Slot,
        failed: Label,
        into: &mut Captures<'a>,
    ) {
        match pattern {
            Pattern::MatchValue(it) => {
                self.emit(Op::Load(subject));
                self.expression(&it.value);
                self.emit(Op::Compare(CmpOp::Eq));
                self.emit(Op::JumpIf(false, failed));
            }
            Pattern::MatchSingleton(it) => {
                self.emit(Op::Load(subject));
                self.constant(match it.value {
                    Singleton::None => Value::None,
                    flag => Value::Bool(flag == Singleton::True),
                });
                self.apply("_is");
                self.emit(Op::JumpIf(false, failed));
            }
            Pattern::MatchAs(it) => {
                it.pattern.iter().for_each(|inner| self.pattern(inner, subject, failed, into));
                self.capture(it.name.as_deref(), subject, into);
            }
            Pattern::MatchStar(it) => self.capture(it.name.as_deref(), subject, into),
            Pattern::MatchOr(it) => {
                let matched = self.label();
                for alternative in &it.patterns {
                    let next = self.label();
                    self.pattern(alternative, subject, next, into);
                    self.emit(Op::Jump(matched));
                    self.place(next);
                }
                self.emit(Op::Jump(failed));
                self.place(matched);
            }
            Pattern::MatchSequence(it) => {
                let star = it.patterns.iter().position(Pattern::is_match_star);
                self.emit(Op::Load(subject));
                self.constant(Value::count(it.patterns.len()));
                self.constant(star.map_or(Value::None, Value::count));
                self.parts("_match_sequence", 3, &it.patterns, failed, into);
            }
            Pattern::MatchMapping(it) => {
                self.emit(Op::Load(subject));
                self.tuple(&it.keys);
                let parts = self.parts("_match_mapping", 2, &it.patterns, failed, into);
                if it.rest.is_some() {
                    let rest = self.part(parts, it.patterns.len());
                    self.capture(it.rest.as_deref(), rest, into);
                }
            }
            Pattern::MatchClass(it) => {
                let ast::PatternArguments { patterns, keywords, .. } = &it.arguments;
                self.emit(Op::Load(subject));
                self.expression(&it.cls);
                self.constant(Value::count(patterns.len()));
                self.constant(Value::Tuple(
                    keywords.iter().map(|it| Value::text(&it.attr)).collect(),
                ));
                let inner = patterns.iter().chain(keywords.iter().map(|it| &it.pattern));
                self.parts("_match_class", 4, inner, failed, into);
            }
        }
    }

    /// Calls a function of the library that gives the subject's parts, or `None`, and matches them.
    fn parts(
        &mut self,
        function: &str,
        arguments: usize,
        patterns: impl IntoIterator<Item = &'a Pattern>,
        failed: Label,
        into: &mut Captures<'a>,
    ) -> Slot {
        self.call_builtin(function, arguments);
        let parts = self.set_aside();
        self.emit(Op::Load(parts));
        self.constant(Value::None);
        self.apply("_is");
        self.emit(Op::JumpIf(true, failed));
        for (index, pattern) in patterns.into_iter().enumerate() {
            let part = self.part(parts, index);
            self.pattern(pattern, part, failed, into);
        }
        parts
    }

    fn part(&mut self, parts: Slot, index: usize) -> Slot {
        self.emit(Op::Load(parts));
        self.constant(Value::count(index));
        self.apply("_item");
        self.set_aside()
    }

    fn capture(&mut self, name: Option<&'a str>, subject: Slot, into: &mut Captures<'a>) {
        let Some(name) = name else { return };
        self.emit(Op::Load(subject));
        match into.iter().find(|(known, _)| *known == name) {
            Some(&(_, slot)) => self.emit(Op::Store(slot)),
            None => into.push((name, self.set_aside())),
        }
    }
}
