"""Tidies the `protocol` section when its `_target_` has been replaced by a splitter."""

from dataclasses import replace

import yaml

from mibench.config import catalog
from mibench.config.schema import Config
from mibench.core.components import TARGET, is_builtin

# mibench itself reads these keys of a splitter's section. The others are the splitter's arguments.
PROTOCOL_KEYS = ("groups", "validation", "split_windows")


def without_replaced_protocol(config: Config) -> Config:
    """Remove the name and the keys of the built-in protocol into whose section another `_target_` was written.

    Otherwise a splitter would be given that protocol's `folds`, and every table would show that protocol's name.
    """
    protocol, path = config.protocol, catalog.files("protocol").get(config.choices.get("protocol", ""))
    if is_builtin(protocol.target) or path is None:
        return config
    left_over = [
        key
        for key, value in yaml.safe_load(path.read_bytes()).items()
        if key not in (TARGET, *PROTOCOL_KEYS)
        and protocol.settings.get(key) == value
        and f"protocol.{key}" not in config.typed
        and not protocol.accepts(key)
    ]
    choices = config.choices | {"protocol": protocol.class_name}
    return replace(config, protocol=protocol.without(*left_over), choices=choices)
