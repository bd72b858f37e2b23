"""What mibench does with the settings under `hydra`: it follows those for sweeps and folders, and names the others."""

from collections.abc import Collection
from dataclasses import dataclass

from mibench.config.overrides import key_of
from mibench.config.resolving import interpolate
from mibench.config.sources import Composed
from mibench.core.components import Section
from mibench.core.errors import InputError, listing
from mibench.core.sections import value_at

_DEFAULT_FOLDER_END = "/${now:%Y-%m-%d}/${now:%H-%M-%S}"
_NO_LOGGING = "mibench does not set up Python's logging"
# Each of these keys has its default, and the reason why another value has no effect.
_WITHOUT_EFFECT: dict[str, tuple[object, str]] = {
    "job.chdir": (None, "mibench never changes the working folder, since several folds and jobs share a process"),
    "sweep.subdir": ("${hydra.job.num}", "a job's folder is named after its number and its swept values"),
    "output_subdir": (".hydra", "the resolved configuration is the config.yaml in the run's folder"),
    "callbacks": ({}, "Hydra's callbacks are not called. Lightning's go under callbacks"),
    "verbose": (False, _NO_LOGGING),
}
# Hydra applies these to the jobs of a launcher or sweeper.
_ONLY_UNDER_PLUGINS = ("job.env_set", "job.env_copy")


@dataclass(frozen=True)
class SweepSettings:
    """How Hydra's settings say that a sweep is to be run."""

    is_multirun: bool = False  # Whether `hydra.mode` asks for a sweep.
    params: tuple[str, ...] = ()  # `hydra.sweeper.params`, as overrides.
    launcher: str = "basic"
    sweeper: str = "basic"

    @property
    def uses_plugins(self) -> bool:
        return (self.launcher, self.sweeper) != ("basic", "basic")


def sweep_settings(composed: Composed) -> SweepSettings:
    sweeper, choices = composed.hydra["sweeper"], composed.choices
    for key in ("search_space", "custom_search_space"):
        if sweeper.get(key):
            raise InputError(f"mibench reads what to search from hydra.sweeper.params. Move hydra.sweeper.{key} there.")
    params = interpolate(sweeper.get("params") or {}, composed)
    return SweepSettings(
        is_multirun=composed.hydra["mode"] == "MULTIRUN",
        params=tuple(f"{key}={value}" for key, value in params.items()),
        launcher=choices.get("hydra/launcher", "basic"),
        sweeper=choices.get("hydra/sweeper", "basic"),
    )


def with_output_dir(composed: Composed, *, is_sweep: bool) -> Section:
    """Return the sections with `hydra.run.dir` or `hydra.sweep.dir` as `output_dir`, unless that is set itself."""
    folder = composed.hydra["sweep" if is_sweep else "run"]["dir"]
    is_default = folder in (f"outputs{_DEFAULT_FOLDER_END}", f"multirun{_DEFAULT_FOLDER_END}")
    return composed.sections | ({} if is_default or composed.sections.get("output_dir") else {"output_dir": folder})


def notices(composed: Composed, typed: Collection[str], *, is_sweep: bool) -> list[str]:
    """Return a sentence for each of Hydra's settings that has no effect. `typed` has the keys of the overrides."""
    node, choices = composed.hydra, composed.choices
    reasons = {
        f"hydra.{key}": why
        for key, (default, why) in _WITHOUT_EFFECT.items()
        if (value := value_at(node, key)) and value != default
    }
    for group in ("hydra/job_logging", "hydra/hydra_logging"):
        if choices.get(group, "default") not in ("default", "none", "disabled"):
            reasons[group] = _NO_LOGGING
    if not (is_sweep and {choices.get("hydra/launcher"), choices.get("hydra/sweeper")} != {"basic"}):
        why = "only a launcher's jobs get it. Set the variable in your shell"
        reasons |= {f"hydra.{key}": why for key in _ONLY_UNDER_PLUGINS if value_at(node, key)}
    if unswept := [key for key in map(key_of, node["sweeper"].get("params") or ()) if key not in typed]:
        reasons[f"hydra.sweeper.params ({listing(unswept)})"] = (
            "it comes from a choice that is itself swept"
            if is_sweep
            else "it applies only to a sweep. Use `mibench run -m`, or `mibench.sweep` in Python"
        )
    return [f"{key} is ignored: {why}." for key, why in reasons.items()]
