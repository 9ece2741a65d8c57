//! Imports. One that the library lacks binds a value whose use is refused.

use super::Lowerer;
use crate::program::code::Op;
use crate::program::library::has_module;
use crate::program::names::imported;
use crate::program::value::{ModuleId, Value};
use ruff_python_ast::{StmtImport, StmtImportFrom};

impl<'a> Lowerer<'a, '_> {
    pub(super) fn module_named(&self, name: &str) -> Value {
        match self.program.modules.iter().position(|module| module.name == name) {
            Some(index) => Value::Module(ModuleId(index)),
            None => Value::unsupported(&format!("the module `{name}`")),
        }
    }

    pub(super) fn import(&mut self, import: &'a StmtImport) {
        for alias in &import.names {
            let module = if alias.asname.is_some() { &alias.name } else { imported(alias) };
            self.doubt_import(&alias.name);
            self.constant(self.module_named(module));
            self.store(imported(alias));
        }
    }

    pub(super) fn import_from(&mut self, import: &'a StmtImportFrom) {
        let dots = ".".repeat(import.level as usize);
        let module = dots + import.module.as_deref().unwrap_or_default();
        self.doubt_import(&module);
        for alias in &import.names {
            if alias.name.as_str() == "*" {
                self.import_all(&module);
            } else {
                let op = self.member(&module, &alias.name);
                let missing = || Value::unsupported(&format!("`{module}.{}`", alias.name));
                self.emit(op.unwrap_or_else(|| Op::Const(missing())));
                self.store(imported(alias));
            }
        }
    }

    /// Whether such an import fails depends on what is installed, and a handler could tell.
    fn doubt_import(&mut self, module: &str) {
        if self.unit().handler.is_some() && !has_module(module) {
            self.constant(Value::text(&format!("the import of `{module}` is taken to succeed")));
            self.apply("_warn");
            self.emit(Op::Pop);
        }
    }

    fn member(&self, module: &str, name: &str) -> Option<Op> {
        let module = self.program.modules.iter().find(|it| it.name == module)?;
        let cell = module.globals.get(name).filter(|_| self.in_library() || !name.starts_with('_'));
        cell.copied().map(Op::LoadGlobal)
    }

    /// A module that the library lacks may bind any name at all.
    fn import_all(&mut self, module: &str) {
        let is_known = matches!(self.module_named(module), Value::Module(_));
        let mut globals: Vec<_> =
            self.globals.iter().map(|(it, &cell)| (cell, it.clone())).collect();
        globals.sort_unstable();
        for (cell, name) in globals {
            let doubt = || format!("`{name}`, which `from {module} import *` may have bound,");
            let op = match self.member(module, &name) {
                Some(op) => op,
                None if is_known || name.starts_with('_') => continue,
                None => Op::Const(Value::unsupported(&doubt())),
            };
            self.emit(op);
            self.emit(Op::StoreGlobal(cell));
        }
    }
}
