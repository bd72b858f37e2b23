import os
import subprocess

import pytest


@pytest.fixture
def only_loopback():
    """A prefix that runs a command in a network namespace with only loopback, because LSL broadcasts."""
    as_root = [] if os.name != "posix" or os.geteuid() == 0 else ["--map-root-user"]
    namespace = ["unshare", "--net", *as_root, "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    try:
        subprocess.run([*namespace, "true"], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError) as error:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no network namespace can be made: {error}")
    return namespace
