"""Python values as TOML, so that the one reader of cases checks them."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from numbers import Integral, Real

import numpy as np

# Far beyond any key of a case. It ends a dict that holds itself.
DEEPEST = 16


def document(case: Mapping[str, object]) -> str:
    """With a line for each key of a table, since an error repeats its line."""
    loose: list[str] = []
    tables: list[str] = []
    for name, item in case.items():
        if isinstance(item, Mapping):
            tables += [f"[{_key(name)}]", *_entries(item, name)]
        elif isinstance(item, list) and item and all(isinstance(entry, Mapping) for entry in item):
            for n, entry in enumerate(item):
                tables += [f"[[{_key(name)}]]", *_entries(entry, f"{name}.{n}")]
        elif item is not None:
            loose.append(f"{_key(name)} = {value(item, name)}")
    return "\n".join(loose + tables)


def value(item: object, key: str) -> str:
    if isinstance(item, np.ndarray) and item.ndim <= 2 and item.size <= 4096:
        item = item.tolist()
    if isinstance(item, bool | np.bool_):
        return "true" if item else "false"
    if isinstance(item, Integral):
        return str(int(item))
    if isinstance(item, Real):
        return repr(float(item))
    if isinstance(item, str | os.PathLike):
        return _text(os.fsdecode(item))
    if key.count(".") > DEEPEST:
        raise ValueError(f"`{key}` is nested too deeply")
    if isinstance(item, Mapping):
        return "{ " + ", ".join(_entries(item, key)) + " }"
    if isinstance(item, Sequence) and not isinstance(item, bytes):
        return "[" + ", ".join(value(entry, f"{key}.{n}") for n, entry in enumerate(item)) + "]"
    what = f"an array of shape {item.shape}" if isinstance(item, np.ndarray) else f"of type {type(item).__name__}"
    raise ValueError(f"`{key}` cannot be {what}")


def _entries(table: Mapping[str, object], key: str) -> list[str]:
    return [f"{_key(name)} = {value(item, f'{key}.{name}')}" for name, item in table.items() if item is not None]


def _key(name: object) -> str:
    return str(name) if re.fullmatch(r"[A-Za-z0-9_-]+", str(name)) else _text(str(name))


def _text(text: str) -> str:
    # In single quotes a backslash is itself, as in a Windows path.
    return f"'{text}'" if text.isprintable() and "'" not in text else json.dumps(text, ensure_ascii=False)
