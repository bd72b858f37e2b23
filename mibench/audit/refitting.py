"""The controls that fit the user's own model again: on shuffled labels, under other splits, and later in the trial."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from mibench.audit import controls, variants
from mibench.audit.controls import Control
from mibench.audit.time_order import runs_to_hold_out
from mibench.audit.variants import POOLED, SPLITS, UNSEEN, WINDOWS, FittedVariant, Variant
from mibench.data.blocks import has_ties
from mibench.evaluation.folds import Tables
from mibench.evaluation.judge.judging import Judgement
from mibench.evaluation.predictions import Predictions
from mibench.runs.design import Design
from mibench.runs.engines.engine import Engine

_SHUFFLED, _IN_ORDER, _AT_RANDOM, _LATE = "shuffled_labels", "time_order", "shuffled_folds", "late"
_STRICTER = {WINDOWS: POOLED, POOLED: UNSEEN}
_SCORE = ("accuracy", "accuracy_low", "accuracy_high", "chance", "n_trials", "subjects")


def _score(variant: FittedVariant) -> Control:
    tables = variant.tables
    score = controls.scored(tables.test, controls.least_chance(variant.design))
    score["n_folds"] = len(set(tables.test.columns["fold"]))
    if tables.windows:
        score |= {"window": variant.design.job.config.preprocessing.window, "window_accuracy": tables.windows.accuracy}
    return score


def _split_gap(run_split: str, fitted: dict[str, FittedVariant], reasons: dict[str, str]) -> Control:
    """Flag a run that splits windows or pools subjects, if its score falls under the next stricter kind of split."""
    kinds, stricter = dict.fromkeys([*SPLITS, run_split]), _STRICTER.get(run_split, UNSEEN)
    scores = {kind: _score(fitted[kind]) if kind in fitted else {"skipped": reasons[kind]} for kind in kinds}
    shown = stricter if stricter in fitted else run_split
    control = {key: scores[shown][key] for key in _SCORE}
    control |= {"flagged": False, "split": shown, "run_split": run_split, "splits": scores}
    if shown != run_split:
        # A leaky run's rows are single windows, so the stricter split is scored by window too.
        lower = (fitted[shown].tables.windows if run_split == WINDOWS else None) or fitted[shown].tables.test
        control |= controls.gap(fitted[run_split].tables.test, lower)
        control["flagged"] = run_split in _STRICTER and controls.is_clear_gap(control)
    if run_split == variants.PERSONAL:
        control["untested"] = "A model per subject or session makes no claim about new subjects."
    elif shown == run_split != UNSEEN:
        control["untested"] = reasons[stricter]
    return control


def _shuffled_labels(judgement: Judgement, shuffled: FittedVariant) -> Control:
    if not controls.design_faults(judgement):
        return controls.negative_control(shuffled.tables.test, controls.least_chance(shuffled.design))
    # The design itself reveals the class, and this control should show that. So the chance level is not raised.
    control = controls.negative_control(shuffled.tables.test, 0.0)
    return control | {
        "flagged": control["flagged"] or control["accuracy_low"] > control["chance"],
        "untested": controls.CONFOUNDED_BY_DRIFT,
    }


def _unknown_order(main: Design, *, has_runs: bool) -> str | None:
    """Return the reason why trials cannot be held out in time order, or None if they can."""
    trials = main.trials
    is_known = trials.in_order.all() and (not main.recording_facts.has_unplaced_epochs or has_ties(trials))
    return None if has_runs or is_known else "The epochs have no times, and there are no runs to hold out."


def _time_order(
    main: Design, in_order: FittedVariant, at_random: FittedVariant, units: set[str], *, has_runs: bool
) -> Control:
    """Flag a run that splits within recordings, if holding trials out in time order scores lower than at random."""
    control = _score(in_order) | controls.gap(at_random.tables.test, in_order.tables.test)
    control |= {"held_out": "runs" if has_runs else "stretches", "shuffled": _score(at_random)}
    splits_runs = bool(units & {"block", "trial"})
    return control | {"flagged": splits_runs and controls.is_clear_gap(control), "keeps_ties": has_ties(main.trials)}


def refitted_controls(
    main: Design, judgement: Judgement, run: Tables, epochs: int, cue: Control, engine: Engine
) -> tuple[dict[str, Control], dict[str, Predictions]]:
    """Return these controls, and the predictions behind them.

    `epochs` is the longest training in any fold of the run, and no network trains longer here. `cue` is the probes'
    control of the response to the cue.
    """
    config = main.job.config
    units = variants.held_out_units(main)
    run_split, model = variants.kind_of_split(main, units), {"model": config.choices.get("model", "the run's model")}
    if (trainer := config.trainer) and epochs:
        capped = replace(trainer, max_epochs=min(epochs, trainer.max_epochs))
        main = replace(main, job=replace(main.job, config=replace(config, trainer=capped)))
    planners: dict[str, Callable[[], Variant]] = {_SHUFFLED: partial(variants.relabelled, main, judgement)}
    planners |= {kind: partial(variants.resplit, main, run_split, kind) for kind in SPLITS if kind != run_split}
    # `time_order` compares a random split with one in time order. A fit that is planned anyway may serve as either.
    no_ties = not has_ties(main.trials)
    has_runs = all(runs_to_hold_out(main.trials, rows) for rows in main.trials.groups("subject"))
    is_random = units == {"trial"} and no_ties and run_split != WINDOWS
    at_random = run_split if is_random else POOLED if no_ties and run_split == UNSEEN else _AT_RANDOM
    in_order = run_split if units <= {"session", "run"} else _IN_ORDER
    if not (unknown_order := _unknown_order(main, has_runs=has_runs)):
        sides = {at_random, in_order} & {_AT_RANDOM, _IN_ORDER}
        planners |= {
            name: partial(variants.reordered, main, run_split, in_order=name == _IN_ORDER) for name in sorted(sides)
        }
    if cue["flagged"]:
        planners[_LATE] = partial(variants.late, main)
    fitted, reasons = variants.fit_variants(planners, engine)
    predictions = {name: variant.tables.test for name, variant in fitted.items()}
    fitted[run_split] = FittedVariant(main, run)

    found = {"split_gap": _split_gap(run_split, fitted, reasons) | model, "cue_response": cue}
    if shuffled := fitted.get(_SHUFFLED):
        found[_SHUFFLED] = _shuffled_labels(judgement, shuffled) | model
    else:
        found[_SHUFFLED] = controls.skipped(reasons[_SHUFFLED])
    if why_not := unknown_order or reasons.get(in_order) or reasons.get(at_random):
        found[_IN_ORDER] = controls.skipped(why_not)
    else:
        found[_IN_ORDER] = _time_order(main, fitted[in_order], fitted[at_random], units, has_runs=has_runs) | model
        predictions[_IN_ORDER] = fitted[in_order].tables.test
    if late := fitted.get(_LATE):
        found["cue_response"] = controls.cue_control(cue, _score(late) | controls.gap(run.test, late.tables.test))
    elif _LATE in reasons:
        found["cue_response"] = cue | {"late": {"skipped": reasons[_LATE]}}
    return found, predictions
