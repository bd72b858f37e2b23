"""Writes a methods paragraph from a configuration and the record of its run."""

from collections.abc import Sequence
from pathlib import Path

from mibench.augmentation.chain import NO_AUGMENTATION, chained
from mibench.config.part_sections import LIMIT_KEYS
from mibench.config.schema import Config
from mibench.core.components import TARGET, Component, is_builtin, is_own_class
from mibench.core.errors import counted, listing
from mibench.data.members import members_of, own_ids
from mibench.evaluation.metrics import INTERVAL_INFLATION
from mibench.evaluation.protocols import CrossDataset
from mibench.evaluation.result import Record
from mibench.evaluation.run_data import dataset_name
from mibench.evaluation.stored import StoredRun
from mibench.models.pipeline_config import PipelineConfig
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from mibench.training.trainer_config import Training


def _join_with_and(items: Sequence[object]) -> str:
    """Join the items as in "a, b and c", leaving out those that are empty or false."""
    *others, last = (str(item) for item in items if item)
    return f"{', '.join(others)} and {last}" if others else last


def _with_settings(component: Component, name: str | None = None) -> str:
    """Return the component's name with its settings in brackets. Unset settings and plain mappings are left out."""
    settings = []
    for key, value in component.without("_partial_").settings.items():
        if isinstance(value, dict) and TARGET in value:
            settings.append(f"{key} {_with_settings(Component.parse(value, key))}")
        elif value is not None and not isinstance(value, dict):
            settings.append(f"{key} {value}")
    name = name or component.class_name
    return f"{name} ({', '.join(settings)})" if settings else name


def _describe_pool(pool: Component, record: Record) -> str:
    members = []
    for name, member in members_of(pool).items():
        kind = "simulated, " if member.class_name == "Simulated" else ""
        if subjects := own_ids(record.data.subjects, name):
            members.append(f"'{name}' ({kind}{counted(len(subjects), 'subject')})")
    is_unlabelled = record.data.simulated and not any("(simulated, " in text for text in members)
    return f"a pool of the datasets {_join_with_and(members)}{', which holds simulated EEG' * is_unlabelled}"


def _describe_data(config: Config, record: Record) -> str:
    data = record.data
    origin = "simulated EEG" if data.simulated else f"the dataset '{dataset_name(config.dataset, str(data.dataset))}'"
    origin = _describe_pool(config.dataset, record) if data.members else origin
    return (
        f"We classified {_join_with_and(record.classes)} in {origin}, using "
        f"{counted(len(data.channels), 'channel')} at {data.sfreq:g} Hz from {data.tmin:g} to "
        f"{data.tmax:.3g} s after the cue."
    )


def _describe_filter(preprocessing: PreprocessingConfig) -> str:
    """Describe the band-pass, high-pass or low-pass filter. Return an empty string if there is none."""
    low, high = preprocessing.l_freq, preprocessing.h_freq
    if not low and not high:
        return ""
    edges = (
        f"band-passed at {low:g}-{high:g}" if low and high else f"{'high' if low else 'low'}-passed at {low or high:g}"
    )
    return (
        f"{edges} Hz (Butterworth of order {preprocessing.order}, {'causal' if preprocessing.causal else 'zero phase'})"
    )


def _describe_preprocessing(preprocessing: PreprocessingConfig) -> list[str]:
    fixed = [
        preprocessing.sfreq and f"resampled to {preprocessing.sfreq:g} Hz",
        preprocessing.reference and "re-referenced to the average",
        preprocessing.notch and f"notch-filtered at {preprocessing.notch:g} Hz",
        _describe_filter(preprocessing) or f"left without a {'further ' * bool(preprocessing.signal_steps)}band-pass",
        preprocessing.normalise and f"normalised per {preprocessing.normalise}",
        preprocessing.baseline == "mean" and "centred on each trial's mean",
        preprocessing.baseline == "start" and "referred to each trial's first 0.1 s",
        preprocessing.align == "running" and "aligned by a running mean of each subject's earlier signal",
        preprocessing.align in ("euclidean", "riemann")
        and f"aligned per session ({str(preprocessing.align).capitalize()} mean)",
    ]
    fitted = [
        *map(_with_settings, preprocessing.fitted_steps.values()),
        preprocessing.balance and "class balancing",
        preprocessing.standardise and "standardisation",
        preprocessing.pca and f"PCA to {preprocessing.pca} components",
        preprocessing.ica and "Infomax ICA",
    ]
    sentences = [f"Signals were {_join_with_and(fixed)}."]
    if signal_steps := list(map(_with_settings, preprocessing.signal_steps.values())):
        sentences.insert(0, f"Each recording first passed through {_join_with_and(signal_steps)}, without its labels.")
    if preprocessing.window:
        stride = preprocessing.stride or preprocessing.window
        sentences.append(f"Trials were cut into windows of {preprocessing.window:g} s, {stride:g} s apart.")
    if any(fitted):
        sentences.append(f"Fitted on each fold's training trials alone: {_join_with_and(fitted)}.")
    return sentences


def _describe_model(config: Config) -> list[str]:
    choices = config.choices
    model = config.model_without_members.without("features") if config.features else config.model_without_members
    name = _with_settings(model, choices.get("model") if is_builtin(model.target) else model.target)
    if config.features:
        name += f" on {_with_settings(config.features)} features"
    if config.members:
        name += f" of {listing(member.choices.get('model', 'a model') for member in config.members)}"
    sentences = [f"The model was {name}."]
    if augmentations := [one for one in chained(config.augmentation) if one.target != NO_AUGMENTATION.target]:
        is_chosen = augmentations == [config.augmentation] and choices.get("augmentation", "none") != "none"
        names = [_with_settings(one, choices["augmentation"] if is_chosen else None) for one in augmentations]
        sentences.append(f"Training trials were augmented by {_join_with_and(names)}.")
    return [*sentences, *(_describe_training(config.training) if config.training else ())]


def _describe_training(training: Training) -> list[str]:
    trainer, optimizer = training.trainer, training.optimizer
    text = f"It was trained by {_with_settings(optimizer) if optimizer else 'its own optimizer'}"
    if training.loss:
        text += f" on {_with_settings(training.loss)}"
    if not training.is_full_batch:
        text += f" in batches of {trainer.batch_size}"
    if optimizer and not training.is_full_batch:
        schedule = (
            _with_settings(training.scheduler) if training.scheduler else f"a {trainer.schedule or 'constant'} schedule"
        )
        warmup = f" after a warm-up of {counted(trainer.warmup_epochs, 'epoch')}" if trainer.warmup_epochs else ""
        text += f" with {schedule}{warmup}"
    callbacks = [Component.parse(section, "callbacks") for section in (training.callbacks or {}).values() if section]
    epochs = counted(trainer.max_epochs, "epoch")
    averages_weights = any(one.class_name == "StochasticWeightAveraging" for one in callbacks)
    if trainer.patience and trainer.validates and not averages_weights:
        epochs = f"up to {epochs}, stopping after {trainer.patience} without a better validation loss"
    sentences = [f"{text}, for {epochs}{', and then again with the validation trials' if trainer.refit else ''}."]
    if trainer.channel_dropout:
        sentences.append(f"In training, each channel was dropped with a probability of {trainer.channel_dropout:g}.")
    if trainer.init:
        sentences.append(f"It started from the weights of {Path(trainer.init).name}.")
    if callbacks:
        sentences.append(f"Its callbacks were {_join_with_and(list(map(_with_settings, callbacks)))}.")
    if arguments := trainer.lightning_arguments:
        settings = [f"{key} {value}" for key, value in arguments.items() if key != "logger" and value is not None]
        sentences += [f"Lightning's Trainer had {_join_with_and(settings)}."] if settings else []
    return sentences


def _describe_members(config: PipelineConfig) -> list[str]:
    """Return a sentence for each member of an ensemble that has its own channels, filter, time span or steps."""
    sentences = []
    for member in config.members:
        preprocessing = member.preprocessing
        facts = [
            preprocessing.channels and f"took {listing(preprocessing.channels)}",
            _describe_filter(preprocessing) and f"was {_describe_filter(preprocessing)}",
            preprocessing.tmin and f"started at {preprocessing.tmin:g} s",
            preprocessing.tmax and f"ended by {preprocessing.tmax:g} s",
            *(f"passed through {_with_settings(step)}" for step in preprocessing.fitted_steps.values()),
        ]
        if any(facts):
            sentences.append(f"The input of {member.choices.get('model', 'one member')} {_join_with_and(facts)}.")
        sentences += _describe_members(member)
    return sentences


def _describe_limits(protocol: Component) -> str:
    limits = zip((protocol.settings.get(key) for key in LIMIT_KEYS), ("subject", "trial"), strict=True)
    if not (amounts := [counted(limit, noun) for limit, noun in limits if isinstance(limit, int)]):
        return ""
    return f"; the training side was limited to a random sample of at most {_join_with_and(amounts)}"


def _describe_shared_people(record: Record) -> str:
    if not (codes := {"same_people", "same_recordings"} & {caveat.code for caveat in record.caveats}):
        return ""
    return f". Some {'recordings' if 'same_recordings' in codes else 'people'} were in more than one of the datasets"


def _describe_protocol(protocol: Component, record: Record, n_folds: int) -> str:
    limits, protocol = _describe_limits(protocol), protocol.without(*LIMIT_KEYS)
    # The folder may come from anybody, and building a protocol runs its code, so only built-in protocols are built.
    if is_own_class(protocol.target, ("mibench.evaluation.prediction_only.",)):
        return f"It was evaluated by {protocol.build().describe(n_folds, record.n_subjects)}."
    if is_own_class(protocol.target, ("mibench.evaluation.protocols.", "mibench.evaluation.calibration.")):
        how = (built := protocol.build()).describe(n_folds, record.n_subjects)
        if isinstance(built, CrossDataset) and (tested := built.tested_members(record.data.members)):
            how = f"testing on {_join_with_and(list(map(repr, tested)))} after training on the other datasets"
    else:
        how = f"{_with_settings(protocol.without('validation', 'split_windows'))} in {counted(n_folds, 'fold')}"
    how += limits
    if split := record.split:
        units = " or ".join(f"whole {unit}s" if unit != "trial" else "single trials" for unit in split.validation_units)
        units = "single windows" if record.scores_windows else units
        how += f"; {split.validation_share:.0%} of the training side, in {units}, served for validation"
    elif share := protocol.settings.get("validation"):
        how += f"; the share asked for as validation was {share:.0%}, before rounding to whole units"
    if any(caveat.code == "kept_together" for caveat in record.caveats):
        how += ". Trials that shared samples or lay in one block of a class were kept on one side"
    return f"It was evaluated by {how}{_describe_shared_people(record)}."


def _describe_refit(config: Config, record: Record) -> list[str]:
    fitted = "each member that makes no choice on them" if config.members else "the model"
    sentence = f"After the validation trials had been scored, {fitted} was fitted again with them included."
    return [sentence] if record.split and record.split.is_refitted else []


def _describe_interval(record: Record, n_folds: int) -> str:
    if record.n_subjects > 1:
        return "Its 95% interval is Korn and Graubard's, with subjects as the units;"
    has_ties = any(caveat.code in ("kept_together", "block_split") for caveat in record.caveats)
    inflated = f" and {INTERVAL_INFLATION} times their variance" if record.is_judged and n_folds > 1 else ""
    return f"Its 95% interval is Korn and Graubard's, with {'blocks' if has_ties else 'trials'} as the units{inflated};"


def _describe_chance(record: Record) -> str:
    if any(caveat.code.startswith("class_follows") or caveat.code == "block_split" for caveat in record.caveats):
        groupings = f"{'dataset, ' * bool(record.data.members)}subject, session, run or time"
        return f"chance is what guessing from a trial's {groupings} would give under these folds."
    return "chance is the share of the commonest class."


def methods_paragraph(config: Config, record: Record, *, n_trials: int, n_folds: int, seeds: Sequence[int] = ()) -> str:
    """Describe a run. If the scores are means over several runs, `seeds` are those of all."""
    seed = f"Scores are means over the seeds {_join_with_and(list(map(str, seeds)))}" if len(seeds) > 1 else ""
    scored = f"{counted(n_trials, 'test trial')} of {counted(record.n_subjects, 'subject')}"
    if record.scores_windows:
        scored = f"the single windows of {scored}; windows of one trial were on both sides of the split"
    elif config.preprocessing.window:
        scored += ", averaging the probabilities of each trial's windows"
    sentences = [
        _describe_data(config, record),
        *_describe_preprocessing(config.preprocessing),
        *_describe_model(config),
        *_describe_members(config),
        _describe_protocol(config.protocol, record, n_folds),
        *_describe_refit(config, record),
        f"Accuracy is pooled over {scored}.",
        _describe_interval(record, n_folds),
        _describe_chance(record),
        f"{seed or f'The seed was {config.seed}'}, and the software was mibench {record.versions['mibench']}.",
    ]
    return " ".join(sentences)


def run_methods(run: StoredRun) -> str:
    return methods_paragraph(run.config, run.result, n_trials=run.result.n_trials, n_folds=len(run.result.folds))
