"""The project's own JSON: instances, results and traces."""

from packviz.formats.native.instance import instance_json
from packviz.formats.native.reported import CheckedResult, check_results, read_results
from packviz.formats.native.result import results_json, trace_lines

__all__ = ["CheckedResult", "check_results", "instance_json", "read_results", "results_json", "trace_lines"]
