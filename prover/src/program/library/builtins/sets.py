"""Sets. A loop over one takes its members in every order, and the compiler compares the results."""


def _is_set(value):
    return _type(value) in (set, frozenset)


def _members(iterable):
    """For a use that is blind to order."""
    return _keys(iterable) if _is_set(iterable) else iterable


def _as_member(value):
    return _frozen(value) if _type(value) is set else value


def _make_set(iterable=(), /):
    members = _new_set()
    for member in _members(iterable):
        _add(members, member)
    return members


def _make_frozenset(iterable=(), /):
    return _frozen(_make_set(iterable))


def _in_any_order(members, before, left):
    while members == before:
        if not left:
            return
        yield left.pop(_any_below(len(left)))
    if len(members) == len(before):
        _cannot("changing a set in a loop over it")
    raise RuntimeError("Set changed size during iteration")


def _between_sets(method):
    return lambda self, other: method(self, other) if _is_set(other) else NotImplemented


def _in_place(method):
    def operate(self, other):
        if not _is_set(other):
            return NotImplemented
        _replace(self, method(self, other))
        return self

    return operate


def _replace(members, others):
    _remove(members, 0, len(members))
    members.update(others)


class frozenset:
    _convert_ = _make_frozenset
    __new__, __repr__ = _not_constructed, _by_parts
    __len__, __contains__, __ne__ = _Builtin.length, _Builtin.contains, _Builtin.differs

    def __iter__(self):
        return _in_any_order(self, _frozen(self), _keys(self))

    def __hash__(self):
        return _Hash((frozenset, len(self)))

    def _show_(self, show):
        name, members = _name(_type(self)), _keys(self)
        if not members:
            return name + "()"
        if show is _canonical:
            members = _in_canonical_order(members, members)
        elif len(members) > 1:
            return _unknown_text("this text depends on the order of a set; show `sorted(...)`")
        text = _listed("{", members, "}", show)
        return text if name == "set" else f"{name}({text})"

    def copy(self):
        return _type(self)(self)

    def union(self, *others):
        members = set(self)
        members.update(*others)
        return _type(self)(members)

    def intersection(self, *others):
        members = self
        for other in others:
            # Of two equal members, such as 1 and True, CPython keeps that of the smaller set.
            if _is_set(other) and len(other) > len(members):
                members, other = other, members
            members = {member for member in _members(other) if member in members}
        return _type(self)(members)

    def difference(self, *others):
        removed = set().union(*others)
        return _type(self)([member for member in _keys(self) if member not in removed])

    def symmetric_difference(self, other, /):
        other = set(other)
        return (self - other) | (other - self)

    def issubset(self, other, /):
        return not self.difference(other)

    def issuperset(self, other, /):
        return all(member in self for member in _members(other))

    def isdisjoint(self, other, /):
        return not any(member in self for member in _members(other))

    __or__, __and__ = _between_sets(union), _between_sets(intersection)
    __sub__, __xor__ = _between_sets(difference), _between_sets(symmetric_difference)
    __le__, __ge__ = _between_sets(issubset), _between_sets(issuperset)
    __eq__ = _between_sets(lambda self, other: len(self) == len(other) and self <= other)
    __lt__ = _between_sets(lambda self, other: len(self) < len(other) and self <= other)
    __gt__ = _between_sets(lambda self, other: len(self) > len(other) and self >= other)


class set:
    _convert_, __hash__ = _make_set, None
    __ior__, __iand__ = _in_place(frozenset.union), _in_place(frozenset.intersection)
    __isub__, __ixor__ = _in_place(frozenset.difference), _in_place(frozenset.symmetric_difference)

    def add(self, member, /):
        _add(self, member)

    def update(self, *others):
        for other in others:
            for member in _members(other):
                _add(self, member)

    def discard(self, member, /):
        place = _locate(self, _as_member(member))
        if place is not None:
            _remove(self, place, place + 1)

    def remove(self, member, /):
        if member not in self:
            raise KeyError(member)
        self.discard(member)

    def pop(self):
        if not self:
            raise KeyError("pop from an empty set")
        # A set has no order from one state to the next, so the choice is made in a list.
        member = _keys(self)[_any_below(len(self))]
        self.discard(member)
        return member

    def clear(self):
        _replace(self, ())

    def intersection_update(self, *others):
        _replace(self, self.intersection(*others))

    def difference_update(self, *others):
        _replace(self, self.difference(*others))

    def symmetric_difference_update(self, other, /):
        _replace(self, self.symmetric_difference(other))


def _share_methods(source, target):
    """Neither kind of set is a subclass of the other."""
    own, shared = _attributes(target), _attributes(source)
    for name in _keys(shared):
        if name not in own:
            _put_attribute(target, name, shared[name])


_share_methods(frozenset, set)
