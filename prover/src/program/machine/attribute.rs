//! Classes and attributes.
//!
//! A builtin type is a class of the library with a `_convert_` function, which a call of the class
//! runs. The methods of such a class receive the raw value, even from an instance of a subclass.

use super::heap::{Attributes, Class, Instance, Object, TableKind};
use super::{Machine, Signal, Step, error, known};
use crate::program::code::Name;
use crate::program::value::{ObjectId, Value, unsupported};
use std::rc::Rc;

/// An attribute of a class, and the ancestor that has it.
type Found<'m> = (&'m Value, &'m Class);

impl Machine<'_> {
    pub(super) fn builtin_class(&self, name: &str) -> ObjectId {
        let &Value::Object(class) = self.builtin(name) else { unreachable!("`{name}` is a class") };
        class
    }

    pub(super) fn class_of(&self, value: &Value) -> Step<ObjectId> {
        Ok(self.builtin_class(match value {
            Value::None | Value::Unbound => "_NoneType",
            Value::Bool(_) => "bool",
            Value::Int(_) | Value::Big(_) => "int",
            Value::Float(_) => "float",
            Value::Fraction(_) => "_Fraction",
            Value::Unknown(unknown) if !unknown.is_text => return Err((&**unknown).into()),
            Value::Str(_) | Value::Unknown(_) => "str",
            Value::Tuple(_) => "tuple",
            Value::Range(_) => "range",
            Value::Slice(_) => "slice",
            Value::Method(_) | Value::Native(_) => "_Function",
            Value::Module(_) => "_Module",
            Value::Object(id) => match self.heap.get(*id) {
                Object::Instance(instance) => return Ok(instance.class),
                Object::List(_) => "list",
                Object::Table(TableKind::Dict, _) => "dict",
                Object::Table(TableKind::Set, _) => "set",
                Object::Table(TableKind::FrozenSet, _) => "frozenset",
                Object::Class(_) => "type",
                Object::Function(_) => "_Function",
                Object::Cell(_) | Object::Cursor(..) | Object::Generator(_) => "_Iterator",
            },
        }))
    }

    pub fn class_name(&self, value: &Value) -> Rc<str> {
        self.class_of(value)
            .map_or_else(|_| "?".into(), |class| self.heap.class(class).name.clone())
    }

    pub(super) fn lineage(&self, class: ObjectId) -> impl Iterator<Item = ObjectId> {
        [class].into_iter().chain(self.heap.class(class).ancestors.iter().copied())
    }

    pub(super) fn is_instance(&self, value: &Value, class: ObjectId) -> bool {
        self.class_of(value).is_ok_and(|own| self.lineage(own).any(|it| it == class))
    }

    pub(super) fn converter<'c>(&self, class: &'c Class) -> Option<&'c Value> {
        class.in_library.then(|| class.attributes.get(self.program.name("_convert_")))?
    }

    /// The value of a builtin type that an instance of its subclass holds; else the value itself.
    pub(super) fn raw<'v>(&'v self, value: &'v Value) -> &'v Value {
        match self.heap.object(value) {
            Some(Object::Instance(Instance { raw, .. })) if *raw != Value::Unbound => raw,
            _ => value,
        }
    }

    fn seek(&self, classes: impl Iterator<Item = ObjectId>, name: Name) -> Option<Found<'_>> {
        let mut classes = classes.map(|class| self.heap.class(class));
        classes.find_map(|class| Some((class.attributes.get(name)?, class)))
    }

    pub(super) fn class_attribute(&self, class: ObjectId, name: &str) -> Option<Found<'_>> {
        self.seek(self.lineage(class), self.program.name(name))
    }

    /// The method `name` of the class of an instance.
    fn hook(&self, value: &Value, name: &str) -> Option<Found<'_>> {
        let Some(Object::Instance(instance)) = self.heap.object(value) else { return None };
        self.class_attribute(instance.class, name)
    }

    /// An attribute of a class as an instance sees it, or as the class does if there is none.
    fn bound(&self, found: Found, instance: Option<&Value>, class: ObjectId) -> Step<Value> {
        let (attribute, owner) = found;
        if let Some((getter, _)) = self.hook(attribute, "__get__") {
            let instance = instance.cloned().unwrap_or(Value::None);
            let arguments = vec![attribute.clone(), instance, Value::Object(class)];
            return Err(Signal::Instead(getter.clone(), arguments));
        }
        let binds = match (attribute, self.heap.object(attribute)) {
            (_, Some(Object::Function(it))) => {
                owner.in_library || !self.program.code(it.code).is_builtin
            }
            (Value::Native(_), _) => owner.in_library,
            _ => false,
        };
        let Some(instance) = instance.filter(|_| binds) else { return Ok(attribute.clone()) };
        let raw = self.raw(instance);
        let wants_raw = !std::ptr::eq(raw, instance) && self.converter(owner).is_some();
        let first = if wants_raw { raw } else { instance };
        Ok(Value::Method(Rc::new([attribute.clone(), first.clone()])))
    }

    /// A special method, which is sought in the class alone. `None` if there is none.
    pub(super) fn special(&self, value: &Value, name: &str) -> Step<Value> {
        let class = self.class_of(known(value)?)?;
        let found = self.class_attribute(class, name);
        found.map_or(Ok(Value::None), |found| self.bound(found, Some(value), class))
    }

    pub(super) fn attribute(&self, owner: &Value, name: Name) -> Step<Value> {
        if let Value::Module(module) = known(owner)? {
            let (module, name) = (&self.program.modules[module.0], self.program.spelling(name));
            let cell = module.globals.get(&name).filter(|_| !name.starts_with('_'));
            let missing = || Value::unsupported(&format!("`{}.{name}`", module.name));
            return Ok(cell.map_or_else(missing, |&cell| self.heap.cell(cell).clone()));
        }
        let object = self.heap.object(owner);
        let mut class = self.class_of(owner)?;
        let (mut instance, mut skipped) = (owner, 0);
        match (owner, object) {
            (&Value::Object(id), Some(Object::Class(_))) => {
                if let Some(found) = self.seek(self.lineage(id), name) {
                    return self.bound(found, None, id);
                }
            }
            (_, Some(Object::Instance(Instance { raw: Value::Tuple(parts), .. })))
                if class == self.builtin_class("super") =>
            {
                let [Value::Object(after), receiver, Value::Object(start)] = &**parts else {
                    unreachable!("`super` checks its arguments");
                };
                (instance, class) = (receiver, *start);
                skipped = self.lineage(class).take_while(|it| it != after).count() + 1;
            }
            _ => {
                if let Some(value) = object.and_then(Object::attributes).and_then(|it| it.get(name))
                {
                    return Ok(value.clone());
                }
            }
        }
        match self.seek(self.lineage(class).skip(skipped), name) {
            Some(found) => {
                self.bound(found, Some(instance).filter(|it| **it != Value::Object(class)), class)
            }
            None => {
                Err(self.instead("_missing_attribute", vec![owner.clone(), self.spelled(name)]))
            }
        }
    }

    pub(super) fn spelled(&self, name: Name) -> Value {
        Value::Str(self.program.spelling(name))
    }

    pub(super) fn set_attribute(&mut self, owner: &Value, name: Name, value: Value) -> Step<()> {
        match self.hook(owner, "__setattr__").filter(|(_, class)| !class.ancestors.is_empty()) {
            Some((setter, _)) => {
                Err(Signal::Instead(setter.clone(), vec![owner.clone(), self.spelled(name), value]))
            }
            None => self.store_attribute(owner, name, value),
        }
    }

    /// `object.__setattr__`.
    pub(super) fn store_attribute(&mut self, owner: &Value, name: Name, value: Value) -> Step<()> {
        let found = self.seek(self.lineage(self.class_of(owner)?), name);
        if let Some((descriptor, _)) = found
            && let Some((setter, _)) = self.hook(descriptor, "__set__")
        {
            return Err(Signal::Instead(
                setter.clone(),
                vec![descriptor.clone(), owner.clone(), value],
            ));
        }
        let is_open = match self.heap.object(owner) {
            Some(Object::Instance(it)) => !self.heap.class(it.class).ancestors.is_empty(),
            Some(Object::Class(class)) => !class.in_library,
            Some(Object::Function(function)) => !self.program.code(function.code).is_builtin,
            _ => false,
        };
        if !is_open {
            return Err(Signal::Refuse(unsupported(
                "setting an attribute of a module or a builtin",
            )));
        }
        self.put_attribute(owner, name, value);
        Ok(())
    }

    /// Sets an attribute, or removes it if the value is unbound, and asks nobody.
    pub(super) fn put_attribute(&mut self, owner: &Value, name: Name, value: Value) {
        match self.heap.object_mut(owner).and_then(Object::attributes_mut) {
            Some(attributes) if value == Value::Unbound => attributes.0.retain(|it| it.0 != name),
            Some(attributes) => attributes.set(name, value),
            None => {}
        }
    }

    pub(super) fn class_from_frame(&mut self) -> Step<Value> {
        let bases = self.pop();
        let frame = self.frames.last().expect("a frame is running");
        let code = self.code(frame);
        let bound = code.slots.iter().zip(&frame.slots).filter(|(_, it)| **it != Value::Unbound);
        let named =
            bound.filter_map(|(name, it)| Some((self.program.name(name.as_ref()?), it.clone())));
        let attributes = Attributes(named.collect());
        self.new_class(code.name.clone(), code.in_library, &bases, attributes)
    }

    pub(super) fn new_class(
        &mut self,
        name: Rc<str>,
        in_library: bool,
        bases: &Value,
        attributes: Attributes,
    ) -> Step<Value> {
        let mut direct = Vec::new();
        for base in self.items(bases).unwrap_or_default() {
            match (known(base)?, self.heap.object(base)) {
                (&Value::Object(id), Some(Object::Class(_))) => direct.push(id),
                _ => return Err(Signal::Refuse(unsupported("a class with this base"))),
            }
        }
        if let (&Value::Object(root), true) = (self.builtin("object"), direct.is_empty()) {
            direct.push(root);
        }
        let mut orders: Vec<Vec<_>> = direct.iter().map(|&it| self.lineage(it).collect()).collect();
        orders.push(direct);
        let ancestors = linearise(orders).ok_or_else(|| error("TypeError"))?;
        let name = if in_library { name.trim_start_matches('_').into() } else { name };
        Ok(self.heap.add(Object::Class(Class { name, in_library, ancestors, attributes })))
    }
}

/// The C3 merge, which gives Python's order of method resolution.
fn linearise(mut orders: Vec<Vec<ObjectId>>) -> Option<Vec<ObjectId>> {
    let mut merged = Vec::new();
    loop {
        orders.retain(|order| !order.is_empty());
        if orders.is_empty() {
            return Some(merged);
        }
        let is_free = |head: &ObjectId| orders.iter().all(|order| !order[1..].contains(head));
        let next = orders.iter().map(|order| order[0]).find(is_free)?;
        orders.iter_mut().for_each(|order| order.retain(|&class| class != next));
        merged.push(next);
    }
}
