"""`exactnc check`."""

import argparse
from functools import partial
from pathlib import Path

from exactnc.checker import CertificateRejected, CertificateUndecided
from exactnc.cli.inputs import add_scenario_flags, in_background, input_paths, read_scenario
from exactnc.cli.terminal import complain
from exactnc.errors import InputError
from exactnc.reading.certificates import Contents
from exactnc.scenario import Scenario
from exactnc.showing.plain import printable
from exactnc.supervision import Stopped
from exactnc.verifying import accepted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificates", nargs="+", metavar="CERTIFICATE", help="a file, or a folder of .json files")
    parser.add_argument("--scenario", metavar="FILE-OR-NAME", help="also require that it is about this scenario")
    add_scenario_flags(parser)


def run(options: argparse.Namespace) -> int:
    wants_scenario = any(path is not None for path in input_paths(options))
    if not wants_scenario and (options.noise or options.as_given or options.tolerance or options.set or options.layout):
        raise InputError("the flags for reading a scenario need --scenario")
    scenario = read_scenario(options) if wants_scenario else None
    faults = {_check(path, scenario) for name in options.certificates for path in _files(name)} - {0}
    return min(faults, default=0)


def _files(name: str) -> list[str]:
    """A folder with no certificates stands for itself, so that it fails to open and is not passed in silence."""
    return sorted(str(path) for path in Path(name).glob("*.[jJ][sS][oO][nN]") if path.is_file()) or [name]


def _check(path: str, scenario: Scenario | None) -> int:
    try:
        if Path(path).is_dir():
            raise InputError(f"{path} is a folder with no .json files")
        account = in_background(partial(_account, path, scenario))
    except CertificateRejected as rejection:
        complain(f"{printable(path)}: rejected", str(rejection))
        return 1
    except InputError as error:
        complain("error", str(error))
        return 2
    except (CertificateUndecided, Stopped) as limit:
        complain(f"{printable(path)}: undecided", str(limit))
        return 3
    print(f"{printable(path)}: accepted: {account}")
    return 0


def _account(path: str, scenario: Scenario | None) -> str:
    claim = accepted(path)
    if scenario is None:
        return str(claim)
    Contents(claim.document).require_about(scenario)
    return f"{claim}\n  It is about the given scenario, noise included."
