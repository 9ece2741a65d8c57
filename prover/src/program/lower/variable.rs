//! Where each name lives, and the instructions that read and write it.

use super::Lowerer;
use crate::program::code::{Global, Kind, Line, Need, Op, Slot};
use crate::program::library::PYTHON_BUILTINS;
use crate::program::machine::Native;
use crate::program::names::{CLASS_CELL, Names};
use crate::program::value::{ObjectId, Value};
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variable {
    Local(Slot),
    /// The slot holds a cell, which closures share.
    Cell(Slot),
    /// Of the module, or else a builtin.
    Global,
}

impl<'a> Lowerer<'a, '_> {
    /// Gives slots to the variables of the scope just opened, its parameters first.
    pub(super) fn declare(&mut self, parameters: &[&'a str], names: &Names<'a>) {
        let others = names.bound.iter().filter(|it| names.is_local(it) && !parameters.contains(it));
        for &name in parameters.iter().chain(others) {
            let is_shared = names.captured.contains(name) && self.unit().code.kind != Kind::Class;
            let variable = self.variable(name, is_shared);
            self.unit().variables.insert(name, variable);
        }
        self.unit().variables.extend(names.global.iter().map(|&name| (name, Variable::Global)));
    }

    pub(super) fn variable(&mut self, name: &str, is_shared: bool) -> Variable {
        let name = self.mangled(name);
        let slot = self.unit().slot(Some(&name));
        if !is_shared {
            return Variable::Local(slot);
        }
        self.emit(Op::MakeCell(slot));
        Variable::Cell(slot)
    }

    /// The name as CPython spells it: `__x` within the class `C` is `_C__x`.
    pub(super) fn mangled<'n>(&self, name: &'n str) -> Cow<'n, str> {
        let class = self.units.iter().rev().find(|unit| unit.code.kind == Kind::Class);
        match class.map(|unit| unit.code.name.trim_start_matches('_')) {
            Some(class) if name.starts_with("__") && !name.ends_with("__") && !class.is_empty() => {
                format!("_{class}{name}").into()
            }
            _ => name.into(),
        }
    }

    pub(super) fn resolve(&mut self, name: &'a str) -> Variable {
        self.resolve_in(self.units.len() - 1, name, false)
    }

    /// Finds a name in the scope at `depth`, for itself or for a scope within it.
    pub(super) fn resolve_in(&mut self, depth: usize, name: &'a str, is_nested: bool) -> Variable {
        let unit = &self.units[depth];
        if let Some(&variable) = unit.comprehensions.iter().rev().find_map(|it| it.get(name)) {
            return variable;
        }
        if let Some(slot) = unit.class_cell.filter(|_| name == CLASS_CELL) {
            return Variable::Cell(slot);
        }
        let hides_own =
            unit.code.kind == Kind::Class && (is_nested || !unit.comprehensions.is_empty());
        if let Some(&variable) = unit.variables.get(name).filter(|_| !hides_own) {
            return variable;
        }
        if let Some(index) = unit.captured.iter().position(|&captured| captured == name) {
            return Variable::Cell(unit.code.captures[index]);
        }
        if depth == 0 || self.resolve_in(depth - 1, name, true) == Variable::Global {
            return Variable::Global;
        }
        let unit = &mut self.units[depth];
        let slot = unit.slot((unit.code.kind != Kind::Class).then_some(name));
        unit.code.captures.push(slot);
        unit.captured.push(name);
        Variable::Cell(slot)
    }

    pub(super) fn builtin(&self, name: &str) -> Option<ObjectId> {
        let builtins = self.program.modules.first().map_or(&self.globals, |it| &it.globals);
        builtins.get(name).copied()
    }

    /// The cell of a variable of this module.
    pub(super) fn global(&mut self, name: &str) -> ObjectId {
        let (in_library, globals) = (self.in_library(), &mut self.program.globals);
        *self.globals.entry(name.into()).or_insert_with(|| {
            let need = if in_library { Need::Content } else { Need::Nothing };
            globals.push(Global { name: name.into(), in_library, need });
            ObjectId(globals.len() as u32 - 1)
        })
    }

    pub(super) fn needed(&mut self, cell: ObjectId, need: Need) -> ObjectId {
        let global = &mut self.program.globals[cell.index()];
        global.need = global.need.max(need);
        cell
    }

    pub(super) fn load(&mut self, name: &'a str) {
        let may_be_global = !self.in_library() || self.globals.contains_key(name);
        match self.resolve(name) {
            Variable::Local(slot) if self.unit().code.kind == Kind::Class && may_be_global => {
                let found = self.label();
                self.emit(Op::LoadIfBound(slot, found));
                self.load_global(name);
                self.place(found);
            }
            Variable::Local(slot) => self.emit(Op::Load(slot)),
            Variable::Cell(slot) => self.emit(Op::LoadCell(slot)),
            Variable::Global => self.load_global(name),
        }
    }

    fn load_global(&mut self, name: &str) {
        if self.mangled(name) != name {
            self.unsupported("a global whose name begins with `__`, within a class,");
        } else if let Some(&cell) = self.globals.get(name) {
            let cell = self.needed(cell, Need::Content);
            self.emit(Op::LoadGlobal(cell));
        } else if !self.load_builtin(name) {
            if self.line == Line::Side {
                return self.refuse(&format!("the file defines no `{name}`{}", self.hint(name)));
            }
            assert!(!self.in_library(), "the library reads `{name}`, which it does not define");
            let cell = self.global(name);
            self.load_global(&self.program.globals[cell.index()].name.clone());
        }
    }

    /// Loads what the name means if the module does not bind it, if anything.
    pub(super) fn load_builtin(&mut self, name: &str) -> bool {
        let is_visible = self.in_library() || !name.starts_with('_');
        if let Some(cell) = self.builtin(name).filter(|_| is_visible) {
            self.emit(Op::LoadGlobal(cell));
        } else if let Some(native) = Native::named(name).filter(|_| is_visible) {
            self.constant(Value::Native(native));
        } else if PYTHON_BUILTINS.split_whitespace().any(|builtin| builtin == name) {
            self.constant(Value::unsupported(&format!("`{name}`")));
        } else {
            return false;
        }
        true
    }

    fn hint(&self, name: &str) -> String {
        let distances =
            Names::of(self.whole).bound.into_iter().map(|it| (strsim::osa_distance(name, it), it));
        match distances.min().filter(|&(distance, _)| distance <= 2) {
            Some((0, _)) => "; it is bound only when the file is run as a script".to_owned(),
            Some((_, near)) => format!("; did you mean `{near}`?"),
            None => "; define or import it there".to_owned(),
        }
    }

    pub(super) fn store(&mut self, name: &'a str) {
        match self.resolve(name) {
            Variable::Local(slot) => self.emit(Op::Store(slot)),
            Variable::Cell(slot) => self.emit(Op::StoreCell(slot)),
            Variable::Global if self.mangled(name) != name => self.load_global(name),
            Variable::Global => {
                let cell = self.global(name);
                self.emit(Op::StoreGlobal(cell));
            }
        }
    }

    pub(super) fn unbind(&mut self, name: &'a str) {
        let is_global = self.resolve(name) == Variable::Global || self.units.len() == 1;
        if !(is_global && self.load_builtin(name)) {
            self.constant(Value::Unbound);
        }
        self.store(name);
    }
}
