"""Abstract base classes."""


def abstractmethod(funcobj):
    _put_attribute(funcobj, "_is_abstract_", True)
    return funcobj


def _is_abstract(value):
    own = _attributes(value)
    return "_is_abstract_" in own or any(_is_abstract(own[it]) for it in own if it in _WRAPPED)


_WRAPPED = ("__func__", "fget")


class ABC:
    def __init_subclass__(cls):
        attributes = {}
        for ancestor in reversed(_lineage(cls)):
            attributes |= _attributes(ancestor)
        cls._abstract_ = tuple(name for name, it in attributes.items() if _is_abstract(it))
