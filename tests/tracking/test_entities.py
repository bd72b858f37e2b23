from mibench.evaluation.result import Caveat
from mibench.tracking.entities import caveat_tags


def test_caveats_with_the_same_code_keep_all_their_texts():
    texts = ["The network of eegnet did not learn.", "The network of convnet did not learn."]
    tags = caveat_tags([Caveat("untrained", "caution", text) for text in texts])
    assert tags["caveats"] == "untrained"
    assert tags["caveat.untrained"].splitlines() == [f"caution: {text}" for text in texts]
