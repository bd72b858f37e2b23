"""Opens what `--config-path` names. For a stored folder, it checks that the code and the data are at hand."""

import sys
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from mibench.config.overrides import key_of
from mibench.config.request import Request
from mibench.config.schema import CONFIG, read_sections
from mibench.config.sources import user_folder
from mibench.core import progress
from mibench.core.components import TARGET, Section, is_builtin
from mibench.core.directories import with_home
from mibench.core.errors import InputError, listing
from mibench.core.modules import find_module, name_and_parents
from mibench.core.provenance import CODE, Provenance
from mibench.core.shell import word
from mibench.core.stored_code import use_stored_code
from mibench.core.users_code import dotted_names_in
from mibench.evaluation.stored import SWEEP, SweepRecord
from mibench.runs.differences import say_code_differences, say_version_differences
from mibench.runs.folders import stored_folder_of
from mibench.runs.planning import job_folders


def is_of_sweep(config_file: Path) -> bool:
    """Return whether the path stands for a sweep's folder, which has no `config.yaml` unless the user put one there."""
    is_absent = config_file.name == CONFIG and not config_file.exists()
    return (is_absent or config_file.name == SWEEP) and config_file.with_name(SWEEP).is_file()


def starting_from(request: Request, config_file: Path, *, trust: bool, needs_data: bool) -> Request:
    """Return the request with this primary config. A sweep's folder stands for the configs of all its jobs."""
    parent = config_file.parent
    if is_of_sweep(config_file):
        folder: Path | None = parent
        folders = job_folders(parent)
        request = replace(request, config_file=folders[0] / CONFIG, stored_sweep=parent)
    elif config_file.is_file():
        folder, folders, request = stored_folder_of(config_file), [parent], replace(request, config_file=config_file)
    else:
        raise InputError(f"{config_file} does not exist. Give --config-path the folder of a run or a sweep.")
    if folder is None:
        if trust:
            progress.say(f"--trust is ignored: {config_file} is not that of a stored run, so it comes with no code.")
        return request

    provenance, overridden = Provenance.read(folder), set(map(key_of, request.overrides))
    configs = [_without(sections, overridden) for sections in _readable_configs(folders)]
    use_stored_code(None)
    user_folder(request.config_dir)
    if trust:
        _check_is_whole(folder, provenance)
        request = replace(request, trusted_code=folder / CODE)
    else:
        _check_needs_no_trust(folder, provenance, set(dotted_names_in(configs)), request.config_dir)
    say_code_differences(folder, provenance, trust=trust)
    say_version_differences(folder, provenance, folders[0])
    if needs_data:
        swept = SweepRecord.read(folder).swept if request.stored_sweep else []
        _check_has_data([config.get("dataset") for config in configs], swept)
    return request


def _readable_configs(folders: list[Path]) -> Iterator[Section]:
    for folder in folders:
        with suppress(InputError):  # Hydra's message for a damaged file says more.
            yield read_sections(folder)


def _children(tree: Any, key: str) -> Iterator[tuple[str, Any, Any]]:
    """Yield the dotted key, the name or index, and the value of each entry of a mapping or a list."""
    entries = tree.items() if isinstance(tree, dict) else enumerate(tree) if isinstance(tree, list) else ()
    return ((f"{key}.{name}".removeprefix("."), name, value) for name, value in entries)


def _without(tree: Any, keys: Collection[str], key: str = "") -> Any:
    """Return a copy of `tree` without the values at these dotted keys. A list becomes a mapping by index."""
    if not isinstance(tree, dict | list):
        return tree
    return {name: _without(value, keys, inner) for inner, name, value in _children(tree, key) if inner not in keys}


def _check_is_whole(folder: Path, provenance: Provenance | None) -> None:
    names = provenance.modules.values() if provenance else ()
    if missing := [name for name in names if not (folder / CODE / name).is_file()]:
        raise InputError(
            f"{folder / CODE} lacks {listing(missing)}. Copy the whole folder again. "
            "If you have these modules yourself, give their folder as --config-dir, and leave out --trust."
        )


def _check_needs_no_trust(folder: Path, provenance: Provenance | None, targets: set[str], own: Path | None) -> None:
    """Refuse targets that only the folder has a module for, or whose import would lead into the folder."""
    stored, needed = provenance.modules if provenance else {}, list[str]()
    # The user may have named a place within the folder, or have made their environment there.
    chosen = [place for place in (own and with_home(own), Path(sys.prefix)) if place and _is_in(place, folder)]
    for name in sorted({part for target in targets if not is_builtin(target) for part in name_and_parents(target)}):
        if not (module := find_module(name)) or not module.file:
            needed += [f"{CODE}/{stored[name]}"] if name in stored else []
        elif provenance and _is_in(module.file, folder) and not any(_is_in(module.file, place) for place in chosen):
            needed.append(module.file.resolve().relative_to(folder.resolve()).as_posix())
    if needed:
        files = dict.fromkeys([*needed, *(f"{CODE}/{name}" for name in stored.values())])
        raise InputError(
            f"{folder} needs the code that is stored in it: {listing(files)}. If you trust where it came from, add "
            "--trust. To run modules of your own in their place, give their folder as --config-dir."
        )


def _is_in(path: Path, folder: Path) -> bool:
    return path.resolve().is_relative_to(folder.resolve())


def _check_has_data(datasets: list[Any], swept: Collection[str]) -> None:
    roots = dict.fromkeys(found for dataset in datasets for found in _roots(dataset, "dataset"))
    if not (missing := [(key, root) for key, root in roots if not with_home(root).exists()]):
        return
    keys = dict.fromkeys(key for key, _ in missing)
    advice = f"Add {' '.join(word(f'{key}=FOLDER') for key in keys)}, with the path of your copy."
    if several := next((key for key in keys if sum(other == key for other, _ in roots) > 1), None):
        values = "FOLDER1,FOLDER2,..." if several in swept else "FOLDER/${choices.dataset}"
        advice = f"The jobs read different folders. Name your copies with {word(f'{several}={values}')}."
    raise InputError(
        f"{listing(f'{key}={root}' for key, root in missing)} does not exist here, and a stored folder holds no "
        f"recordings. {advice}"
    )


def _roots(tree: Any, key: str) -> Iterator[tuple[str, str]]:
    """Yield the key and the value of the `root` of each built-in dataset, at any depth."""
    if isinstance(tree, dict) and is_builtin(str(tree.get(TARGET))) and isinstance(tree.get("root"), str):
        yield f"{key}.root", tree["root"]
    for inner, _, value in _children(tree, key):
        yield from _roots(value, inner)
